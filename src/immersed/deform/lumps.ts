import type { BodyShape } from "../shape/bodyShape.js";
import { addScaled, cross, length, scale, subtract } from "../shape/vectors.js";
import type { ReadonlyVector, Vector } from "../shape/vectors.js";
import { attachmentStruct, influenceStruct, morphStruct, vertexStruct } from "./records.js";
import type { RigLayout } from "./rig.js";

/** A body's mass is gathered into at most this many lumps, which the CPU moves at every step. */
const MOST_LUMPS = 600;

interface Lump {
  /** Its place among the rig's attachments. */
  readonly attachment: number;
  readonly position: ReadonlyVector;
  readonly weight: number;
}

/** Merges the points of each cube of a lattice into the one nearest their centre. */
function gather(points: readonly Lump[], side: number): Lump[] {
  const cubes = new Map<string, Lump[]>();
  for (const point of points) {
    const key = point.position.map((part) => Math.floor(part / side)).join();
    const cube = cubes.get(key) ?? [];
    cubes.set(key, cube);
    cube.push(point);
  }
  return [...cubes.values()].map((cube) => {
    const weight = cube.reduce((sum, point) => sum + point.weight, 0);
    const centre = cube.reduce<Vector>(
      (sum, one) => addScaled(sum, one.position, one.weight / weight),
      [0, 0, 0],
    );
    const distance = ({ position }: Lump): number => length(subtract(position, centre));
    return { ...cube.reduce((best, one) => (distance(one) < distance(best) ? one : best)), weight };
  });
}

function direction(vector: ReadonlyVector): Vector {
  return scale(vector, 1 / (length(vector) || 1));
}

/**
 * The mass of a body, spread evenly through its solid, or over its sheets if it has none. Havok cannot wait for
 * the GPU, so these few of the body's points are moved on the CPU as well. Body frame, in cells.
 */
export class Lumps {
  /** Their shares of the mass. */
  public readonly shares: readonly number[];
  /** Where they are in the shape that was read. */
  public readonly rest: readonly ReadonlyVector[];
  private readonly attachments: readonly number[];

  public constructor(
    { markers, innerPoints }: BodyShape,
    private readonly dimensions: 2 | 3,
  ) {
    const all =
      innerPoints.length > 0
        ? innerPoints.map(({ position, volume }, at) => ({
            attachment: markers.length + at,
            position,
            weight: volume,
          }))
        : markers.map(({ position, area }, attachment) => ({ attachment, position, weight: area }));
    const points = all.filter(({ weight }) => weight > 0);
    let lumps: readonly Lump[] = points;
    for (
      let side = Math.ceil((points.length / MOST_LUMPS) ** (1 / dimensions));
      lumps.length > MOST_LUMPS;
      side++
    ) {
      lumps = gather(points, side);
    }
    const total = lumps.reduce((sum, { weight }) => sum + weight, 0);
    this.shares = lumps.map(({ weight }) => weight / total);
    this.rest = lumps.map(({ position }) => position);
    this.attachments = lumps.map(({ attachment }) => attachment);
  }

  /** Where they are in a state of the body's rig. It follows `placeVertices` and `movePoints` in `deformWgsl.ts`. */
  public place(layout: RigLayout, state: Float32Array): Vector[] {
    const { attachments } = layout.tables;
    const vertices = new Map<number, Vector>();
    const vertexAt = (index: number): Vector => {
      const place = vertices.get(index) ?? placeVertex(layout, state, index);
      vertices.set(index, place);
      return place;
    };
    const isFlat = this.dimensions === 2;
    const inFluid = ([x, y, z]: ReadonlyVector): Vector => [x, y, isFlat ? 0 : z];
    return this.attachments.map((index) => {
      const [origin, ...others] = attachmentStruct.get(attachments, index, "corners").map(vertexAt);
      const [first, second] = others.map((corner) => subtract(corner, origin));
      const [u, v, tangentU, tangentV] = attachmentStruct.get(attachments, index, "edgeShares");
      const [x, y, z] = attachmentStruct.get(attachments, index, "offset");
      const xAxis = direction(inFluid(addScaled(scale(first, tangentU), second, tangentV)));
      const zAxis: Vector = isFlat ? [0, 0, 1] : direction(cross(first, second));
      const foot = addScaled(addScaled(origin, first, u), second, v);
      return inFluid(addScaled(addScaled(addScaled(foot, xAxis, x), cross(zAxis, xAxis), y), zAxis, z));
    });
  }
}

function placeVertex({ tables, positionsAt }: RigLayout, state: Float32Array, index: number): Vector {
  const range = (kind: "Morph" | "Influence", count: "morphCount" | "influenceCount"): number[] => {
    const [first] = vertexStruct.get(tables.vertices, index, `first${kind}`);
    return Array.from(
      { length: vertexStruct.get(tables.vertices, index, count)[0] },
      (_, term) => first + term,
    );
  };
  const stateAt = (at: number): Vector => [state[at], state[at + 1], state[at + 2]];
  const base = stateAt(positionsAt + 3 * index);
  let morphed = base;
  for (const morph of range("Morph", "morphCount")) {
    const [x, y, z] = morphStruct.get(tables.morphs, morph, "position");
    morphed = addScaled(
      morphed,
      subtract([x, y, z], base),
      state[morphStruct.get(tables.morphs, morph, "weightAt")[0]],
    );
  }
  let place: Vector = [0, 0, 0];
  for (const influence of range("Influence", "influenceCount")) {
    const [at] = influenceStruct.get(tables.influences, influence, "matrixAt");
    const moved = morphed.reduce(
      (sum, part, axis) => addScaled(sum, stateAt(at + 3 * axis), part),
      stateAt(at + 9),
    );
    place = addScaled(place, moved, influenceStruct.get(tables.influences, influence, "weight")[0]);
  }
  return place;
}
