import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { nearestOf } from "../../src/immersed/nearestSaved.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { dot, subtract, type ReadonlyVector } from "../../src/math/vectors.js";
import type { Pose } from "../math/pose.js";
import { inertiaToWorld, matrix6, plusMatrix, type Matrix6 } from "../math/spatial.js";
import type { ImmersedBody } from "./immersedBody.js";
import { worldCentroid } from "./immersion.js";
import type { BoundShape } from "./meshShape.js";

/** An overlap is measured again when the two bodies have moved this far against each other, in cells. */
const TOLERANCE = 0.1;
/** A block that has less than this share in another solid counts as outside, so that bodies which touch share nothing. */
const LEAST_SHARE = 0.1;

const IDENTITY = Quaternion.Identity();

interface Solid {
  readonly body: ImmersedBody;
  readonly shape: BoundShape;
  readonly pose: Pose;
  readonly centre: Vector3;
}

const depthReaders = new WeakMap<BodyShape, (point: ReadonlyVector) => number>();

/** How far a point lies under the plane of the nearest marker of a solid. In the body's frame, in cells. */
function depthIn(shape: BodyShape, point: ReadonlyVector): number {
  let read = depthReaders.get(shape);
  if (!read) {
    const markers = shape.markers.filter(({ sheet }) => !sheet);
    const nearest = nearestOf(Float64Array.from(markers.flatMap(({ surfacePoint }) => surfacePoint)));
    read = (at) => {
      const { surfacePoint, normal } = markers[nearest(at)];
      return dot(subtract(surfacePoint, at), normal);
    };
    depthReaders.set(shape, read);
  }
  return read(point);
}

/** Another body's pose, in this one's frame. */
function relative({ position, rotation }: Pose, other: Pose): Pose {
  const inverse = rotation.conjugate();
  return {
    position: other.position.subtract(position).applyRotationQuaternionInPlace(inverse),
    rotation: inverse.multiply(other.rotation),
  };
}

/** The inertia, at unit density, of the share of a solid that its neighbours account for. Body frame, about its origin. */
function sharedInertia({ body, shape, pose }: Solid, neighbours: readonly Solid[]): Matrix6 | undefined {
  const { unit, unitVolume, dimensions } = body.medium.box.grid;
  const frames = neighbours.map((other) => ({ other: other.shape, ...relative(other.pose, pose) }));
  let inertia: Matrix6 | undefined;
  for (const point of shape.shape.innerPoints) {
    const arm = Vector3.FromArray(point.position).scaleInPlace(unit);
    const size = point.volume ** (1 / dimensions);
    const cover = frames.reduce((sum, { other, position, rotation }) => {
      const place = arm.applyRotationQuaternion(rotation).addInPlace(position);
      const isNear =
        Vector3.Distance(place, other.properties.centroid) < other.properties.radius + size * unit;
      const depth = isNear ? depthIn(other.shape, place.scaleInPlace(1 / unit).asArray()) : -Infinity;
      const share = Math.min(1, 0.5 + depth / size);
      return sum + (share > LEAST_SHARE ? share : 0);
    }, 0);
    if (cover > 0) {
      // Of n solids that hold a point, each keeps one nth.
      const volume = point.volume * unitVolume * (cover < 1 ? cover / 2 : cover / (1 + cover));
      const own = matrix6((row, column) => (row === column && row < 3 ? volume : 0));
      const moved = inertiaToWorld(own, IDENTITY, arm);
      inertia = inertia ? plusMatrix(inertia, moved) : moved;
    }
  }
  return inertia;
}

/**
 * Finds where the solids of one volume overlap, as the links of a robot do. Each measures the momentum of the fluid
 * inside it and displaces that fluid, so without this the loads of the part that they share would count twice.
 */
export class Overlaps {
  private readonly known = new WeakMap<ImmersedBody, { shapes: BoundShape[]; poses: Pose[] }>();

  /** Sets the `sharedInertia` of each body's placement. */
  public update(bodies: Iterable<ImmersedBody>): void {
    const solids = [...bodies].flatMap((body): Solid[] => {
      const { shape, pose } = body;
      const isSolid = shape && shape.properties.volume > 0 && body.isWet;
      return isSolid ? [{ body, shape, pose, centre: worldCentroid(shape.properties, pose) }] : [];
    });
    const neighbours = new Map(solids.map((solid) => [solid, [] as Solid[]]));
    const sorted = solids
      .map((solid) => ({ solid, low: solid.centre.x - solid.shape.properties.radius }))
      .sort((a, b) => a.low - b.low);
    sorted.forEach(({ solid }, index) => {
      const { radius } = solid.shape.properties;
      for (let next = index + 1; next < sorted.length && sorted[next].low < solid.centre.x + radius; next++) {
        const other = sorted[next].solid;
        if (
          Vector3.Distance(solid.centre, other.centre) < radius + other.shape.properties.radius &&
          mayOverlap(solid.body, other.body)
        ) {
          neighbours.get(solid)?.push(other);
          neighbours.get(other)?.push(solid);
        }
      }
    });
    neighbours.forEach((others, solid) => this.measure(solid, others));
  }

  private measure(solid: Solid, others: readonly Solid[]): void {
    const { body, shape, pose } = solid;
    const shapes = [shape, ...others.map((other) => other.shape)];
    // Poses on a lattice make the result depend on where the bodies are, and not on when it was last measured.
    const step = TOLERANCE * body.medium.box.grid.unit;
    const poses = others.map((other) =>
      rounded(relative(pose, other.pose), step, step / (2 * other.shape.properties.radius)),
    );
    const last = this.known.get(body);
    const isSame =
      last?.shapes.length === shapes.length &&
      last.shapes.every((one, index) => one === shapes[index]) &&
      last.poses.every(
        ({ position, rotation }, index) =>
          position.equals(poses[index].position) && rotation.equals(poses[index].rotation),
      );
    if (!isSame) {
      this.known.set(body, { shapes, poses });
      const origin = { position: Vector3.Zero(), rotation: IDENTITY };
      body.placement.sharedInertia =
        others.length > 0
          ? sharedInertia(
              { ...solid, pose: origin },
              others.map((other, index) => ({ ...other, pose: poses[index] })),
            )
          : undefined;
    }
  }
}

function rounded({ position, rotation }: Pose, step: number, turn: number): Pose {
  return {
    position: Vector3.FromArray(position.asArray().map((part) => step * Math.round(part / step))),
    rotation: Quaternion.FromArray(
      rotation.asArray().map((part) => Math.min(turn, 0.1) * Math.round(part / Math.min(turn, 0.1))),
    ).normalize(),
  };
}

/** Havok keeps two of its bodies apart, if one is dynamic, unless a joint holds them together. */
function mayOverlap({ havokBody: first }: ImmersedBody, { havokBody: second }: ImmersedBody): boolean {
  return (
    !first ||
    !second ||
    first === second ||
    (first.isJointed && second.isJointed) ||
    !(first.isDynamic || second.isDynamic)
  );
}
