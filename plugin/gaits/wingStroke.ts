import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { checkKeys, checkNumber } from "../options/checks.js";
import { checkSide, signOfSide, type Side } from "../shapes/side.js";
import type { Eased } from "./eased.js";
import { Gait, GAIT_KEYS, type IGaitOptions } from "./gait.js";
import { checkNode, moveFromRest } from "./restPose.js";

export interface IWingStrokeOptions extends IGaitOptions {
  /** Half the angle that the wing sweeps, in radians. */
  strokeAmplitude: number;
  /** How far the front of the stroke plane dips, in radians. Default 0, as in hovering; π/2 beats up and down. */
  strokePlaneAngle?: number;
  /** How far the chord leans each way from square to the stroke plane, in radians. Default π/4. */
  pitchAmplitude?: number;
  /** How early the wing turns over, in radians of the cycle. Default 0: at the ends of the stroke. */
  pitchAdvance?: number;
  /** How far the tip leaves the stroke plane in a figure of eight, in radians. Default 0. */
  deviationAmplitude?: number;
  /** As for `CreateWing`. Default `"right"`. */
  side?: "left" | "right";
}

const OWNER = "WingStroke";
const KEYS = [
  ...GAIT_KEYS,
  "strokeAmplitude",
  "strokePlaneAngle",
  "pitchAmplitude",
  "pitchAdvance",
  "deviationAmplitude",
  "side",
] as const;

/** The beat of a wing that rests as `CreateWing` makes it, hinged at its origin. It sweeps forwards first. */
export class WingStroke extends Gait {
  private readonly stroke: Eased;
  private readonly plane: Eased;
  private readonly pitch: Eased;
  private readonly pitchAdvance: number;
  private readonly deviationAmplitude: number;
  private readonly side: Side;

  constructor(options: IWingStrokeOptions) {
    const given = checkKeys(OWNER, options, KEYS);
    super(OWNER, given);
    this.stroke = this.createSetting("strokeAmplitude", given.strokeAmplitude);
    this.plane = this.createSetting("strokePlaneAngle", given.strokePlaneAngle ?? 0);
    this.pitch = this.createSetting("pitchAmplitude", given.pitchAmplitude ?? Math.PI / 4);
    this.pitchAdvance = checkNumber(OWNER, "pitchAdvance", given.pitchAdvance ?? 0);
    this.deviationAmplitude = checkNumber(OWNER, "deviationAmplitude", given.deviationAmplitude ?? 0);
    this.side = checkSide(OWNER, given.side);
  }

  /** In radians. A change is eased in. */
  get strokeAmplitude(): number {
    return this.stroke.target;
  }

  set strokeAmplitude(value: number) {
    this.change(this.stroke, "strokeAmplitude", value);
  }

  /** In radians. A change is eased in. */
  get strokePlaneAngle(): number {
    return this.plane.target;
  }

  set strokePlaneAngle(value: number) {
    this.change(this.plane, "strokePlaneAngle", value);
  }

  /** In radians. A change is eased in. */
  get pitchAmplitude(): number {
    return this.pitch.target;
  }

  set pitchAmplitude(value: number) {
    this.change(this.pitch, "pitchAmplitude", value);
  }

  /** Turns a node for a time in s, from the pose that it had under its parent when a gait first moved it. */
  apply(node: TransformNode, time: number): void {
    checkNode(OWNER, "node", node);
    const { phase, strength } = this.beatAt(time);
    const sign = signOfSide(this.side, node.getScene());
    const forwards = this.stroke.valueAt(time) * Math.sin(phase);
    const upwards = this.deviationAmplitude * Math.sin(2 * phase);
    const noseUp = Math.PI / 2 - this.pitch.valueAt(time) * Math.cos(phase + this.pitchAdvance);
    const inPlane = Quaternion.RotationYawPitchRoll(
      -sign * strength * forwards,
      -sign * strength * upwards,
      -strength * noseUp,
    );
    const tilt = Quaternion.RotationYawPitchRoll(0, 0, strength * this.plane.valueAt(time));
    moveFromRest(node, tilt.multiply(inPlane));
  }
}
