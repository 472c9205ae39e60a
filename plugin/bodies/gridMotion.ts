import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyMotion } from "../../src/immersed/bodyMotion.js";
import type { Pose } from "../math/pose.js";
import { angularPart, linearPart, type Vector6 } from "../math/spatial.js";
import type { Medium } from "../medium/medium.js";
import type { Compliance } from "./compliance.js";
import type { PortFlow } from "./portFlow.js";
import type { ShapeProperties } from "./shapeProperties.js";
import { FORCED_AREA, type Resistance } from "./smallBody.js";

/** A rigid frame in one tick. World space, SI units. Twists are about its origin. */
export interface FrameMotion {
  readonly start: Pose;
  readonly move: Vector6;
  readonly startTwist: Vector6;
  readonly endTwist: Vector6;
  /** Whether the fluid feels it at either end of the tick. */
  readonly isPresent: boolean;
  /** Whether it lies across a face of the box. */
  readonly isCrossing: boolean;
  readonly isJointed: boolean;
  /** Set if it is dynamic. */
  readonly compliance?: Compliance;
  /** Set if it is smaller than a cell. */
  readonly resistance?: Resistance;
  /** Set if it is a port, with the peak velocity through it at the start and at the end. */
  readonly port?: PortFlow;
  readonly through?: readonly Vector3[];
}

const scratch = Vector3.Zero();

/** The frame's row in the table of bodies. */
export function toGridMotion(
  frame: FrameMotion,
  { surfaceInertia }: ShapeProperties,
  { box, density, units }: Medium,
): BodyMotion {
  const { start, move, startTwist, endTwist, compliance, resistance, through } = frame;
  const isCrossing = compliance !== undefined && frame.isCrossing;
  return {
    isSoft: 0,
    isCrossing: Number(isCrossing),
    // One that has a joint may be a valve, which must seal.
    isVented: Number(isCrossing && !frame.isJointed),
    mobility: compliance
      ? (compliance.latencyTicks * density * box.grid.unit * surfaceInertia[0][0]) / compliance.mass
      : 0,
    permeability: resistance
      ? (FORCED_AREA * units.mass) / resistance.onGrid
      : (frame.port?.permeability ?? 0),
    startThrough: box.vectorToGrid(through?.[0] ?? Vector3.ZeroReadOnly),
    endThrough: box.vectorToGrid(through?.[1] ?? Vector3.ZeroReadOnly),
    isPresent: Number(frame.isPresent),
    position: box.toGrid(start.position),
    rotation: start.rotation.asArray(),
    travel: box.vectorToGrid(linearPart(move, scratch)),
    turn: box.spinToGrid(angularPart(move, scratch)),
    startVelocity: box.vectorToGrid(linearPart(startTwist, scratch)),
    startSpin: box.spinToGrid(angularPart(startTwist, scratch)),
    endVelocity: box.vectorToGrid(linearPart(endTwist, scratch)),
    endSpin: box.spinToGrid(angularPart(endTwist, scratch)),
  };
}
