import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import type { BodyLoad } from "../../src/loads/load.js";
import type { SentBody } from "../bodies/sentBody.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Part } from "../soft/part.js";
import { SoftPart } from "../soft/softPart.js";

/** A rigid or soft part of a swimmer, in the tick that has just been submitted. World space, SI units. */
export interface SwimmerPart {
  readonly part: Part;
  /** Its place in the solver's table. */
  readonly index: number;
  readonly shape: BodyShape;
  /** Where a point of its shape is. A soft body's is where it was added. */
  readonly locate: (point: readonly number[]) => Vector3;
  /** These wait for the tick's loads. */
  readonly centre: () => Vector3;
  readonly tracked: (load: BodyLoad) => Vector3;
}

/** Those of some parts that the fluid has in its last tick. */
export function findSwimmerParts({ rows, box }: Simulation, parts: readonly Part[]): SwimmerPart[] {
  const inMetres = (vector: ArrayLike<number>): Vector3 =>
    Vector3.FromArray(vector).scaleInPlace(box.grid.unit);
  return parts.flatMap((part): SwimmerPart[] => {
    const index = rows.of(part);
    if (index === undefined) {
      return [];
    }
    const { shape } = rows.bodies[index];
    if (part instanceof SoftPart) {
      const origin = box.origin.clone();
      return [
        {
          part,
          index,
          shape,
          locate: (point) => inMetres(point).addInPlace(part.home.origin),
          centre: () => box.fromPlace(part.centre),
          tracked: ({ tracked }) => inMetres(tracked).addInPlace(origin),
        },
      ];
    }
    const { pose, centre } = part.sent as SentBody;
    return [
      {
        part,
        index,
        shape,
        locate: (point) =>
          inMetres(point).applyRotationQuaternionInPlace(pose.rotation).addInPlace(pose.position),
        centre: () => centre,
        tracked: ({ tracked }) => inMetres(tracked).addInPlace(pose.position),
      },
    ];
  });
}

/** In kg. A part that no dynamic body carries counts as the fluid that it displaces. */
export function massOf(part: Part, all: readonly Part[]): number {
  const { density, units } = part.medium;
  if (part instanceof SoftPart) {
    const model = part.bound?.model;
    return model ? units.mass * model.mass : 0;
  }
  const { havokBody } = part;
  if (!havokBody?.isDynamic) {
    return density * part.displacedVolume();
  }
  return (
    havokBody.massProperties[1] /
    all.filter((one) => "havokBody" in one && one.havokBody === havokBody).length
  );
}
