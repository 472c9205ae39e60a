import { addScaled, cross, scale, subtract, unit, type Vector } from "../../math/vectors.js";
import { attachmentStruct, influenceStruct, morphStruct, vertexStruct } from "./records.js";
import type { RigLayout } from "./rig.js";

/** A vertex's records, unpacked. Each `at` is a place in the rig's state. */
interface Vertex {
  readonly at: number;
  readonly morphs: readonly { readonly at: number; readonly position: readonly number[] }[];
  readonly influences: readonly { readonly at: number; readonly weight: number }[];
}

function unpackVertex({ tables, positionsAt }: RigLayout, index: number): Vertex {
  const terms = (
    first: "firstMorph" | "firstInfluence",
    count: "morphCount" | "influenceCount",
  ): number[] => {
    const [[start], [length]] = [first, count].map((field) =>
      vertexStruct.get(tables.vertices, index, field),
    );
    return Array.from({ length }, (_, term) => start + term);
  };
  return {
    at: positionsAt + 3 * index,
    morphs: terms("firstMorph", "morphCount").map((morph) => ({
      at: morphStruct.get(tables.morphs, morph, "weightAt")[0],
      position: morphStruct.get(tables.morphs, morph, "position"),
    })),
    influences: terms("firstInfluence", "influenceCount").map((influence) => ({
      at: influenceStruct.get(tables.influences, influence, "matrixAt")[0],
      weight: influenceStruct.get(tables.influences, influence, "weight")[0],
    })),
  };
}

function placeVertex(vertex: Vertex, state: Float32Array): Vector {
  const morphed: Vector = [state[vertex.at], state[vertex.at + 1], state[vertex.at + 2]];
  for (const { at, position } of vertex.morphs) {
    for (let axis = 0; axis < 3; axis++) {
      morphed[axis] += state[at] * (position[axis] - state[vertex.at + axis]);
    }
  }
  const place: Vector = [0, 0, 0];
  for (const { at, weight } of vertex.influences) {
    for (let axis = 0; axis < 3; axis++) {
      const turned =
        state[at + axis] * morphed[0] + state[at + 3 + axis] * morphed[1] + state[at + 6 + axis] * morphed[2];
      place[axis] += weight * (turned + state[at + 9 + axis]);
    }
  }
  return place;
}

/** A few of a rig's points, placed on the CPU as `placeVertices` and `movePoints` in `deformWgsl.ts` place them all. */
export class CpuDeformer {
  private readonly vertices: readonly Vertex[];
  private readonly points: readonly { corners: number[]; shares: number[]; offset: number[] }[];

  /** @param attachments - the points' places among the rig's */
  public constructor(
    layout: RigLayout,
    attachments: readonly number[],
    private readonly dimensions: 2 | 3,
  ) {
    const used = new Map<number, number>();
    const slotOf = (vertex: number): number => used.get(vertex) ?? used.set(vertex, used.size).size - 1;
    this.points = attachments.map((index) => ({
      corners: attachmentStruct.get(layout.tables.attachments, index, "corners").map(slotOf),
      shares: attachmentStruct.get(layout.tables.attachments, index, "edgeShares"),
      offset: attachmentStruct.get(layout.tables.attachments, index, "offset"),
    }));
    this.vertices = [...used.keys()].map((index) => unpackVertex(layout, index));
  }

  /** Where they are in a state of the rig. */
  public place(state: Float32Array): Vector[] {
    const places = this.vertices.map((vertex) => placeVertex(vertex, state));
    const depth = this.dimensions - 2;
    return this.points.map(({ corners, shares, offset }) => {
      const origin = places[corners[0]];
      const first = subtract(places[corners[1]], origin);
      const second = subtract(places[corners[2]], origin);
      const tangent = addScaled(scale(first, shares[2]), second, shares[3]);
      tangent[2] *= depth;
      const xAxis = unit(tangent);
      const zAxis: Vector = depth ? unit(cross(first, second)) : [0, 0, 1];
      const yAxis = cross(zAxis, xAxis);
      const place: Vector = [0, 0, 0];
      for (let axis = 0; axis < this.dimensions; axis++) {
        const foot = origin[axis] + shares[0] * first[axis] + shares[1] * second[axis];
        place[axis] = foot + offset[0] * xAxis[axis] + offset[1] * yAxis[axis] + offset[2] * zAxis[axis];
      }
      return place;
    });
  }
}
