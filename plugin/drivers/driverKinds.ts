import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkDirection, checkNumber, checkVector } from "../options/checks.js";

/** What a driver does, in its own frame and SI units. With no `velocity` it is a disc. */
export interface Action {
  readonly velocity?: Vector3;
  readonly spin?: Vector3;
  readonly thrust?: Vector3;
}

export interface DriverKind {
  /** Its options besides `position` and `radius`. */
  readonly keys: readonly string[];
  /** Checks those options, and reads them. */
  read(owner: string, options: Record<string, unknown>): Action;
}

const JET: DriverKind = {
  keys: ["velocity"],
  read: (owner, { velocity }) => ({ velocity: checkVector(owner, "velocity", velocity) }),
};

export const DRIVER_KINDS = {
  Jet: JET,
  /** A free surface keeps its ball full. */
  Source: JET,
  Fan: {
    keys: ["direction", "thrust"],
    read: (owner, { direction, thrust }) => ({
      thrust: checkDirection(owner, "direction", direction).scaleInPlace(
        checkNumber(owner, "thrust", thrust),
      ),
    }),
  },
  Stirrer: {
    keys: ["spin"],
    read: (owner, { spin = Vector3.ZeroReadOnly }) => ({
      velocity: Vector3.Zero(),
      spin: checkVector(owner, "spin", spin),
    }),
  },
} as const satisfies Record<string, DriverKind>;
