import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { checkKeys, checkNumber, checkVector } from "../options/checks.js";
import type { Eased } from "./eased.js";
import { Gait, GAIT_KEYS, type IGaitOptions } from "./gait.js";
import { checkNode, moveFromRest } from "./restPose.js";

export interface IHeaveAndPitchOptions extends IGaitOptions {
  /** Half the pivot's travel along y, in m. Default 0. */
  heaveAmplitude?: number;
  /** Half the swing about z, in radians. Default 0. */
  pitchAmplitude?: number;
  /** How far the pitch leads the heave, in radians. Default π/2: the nose is highest as the foil rises fastest. */
  pitchPhase?: number;
  /** The point that it pitches about, in the node's own coordinates. Default its origin. */
  pivot?: Vector3;
}

const OWNER = "HeaveAndPitch";
const KEYS = [...GAIT_KEYS, "heaveAmplitude", "pitchAmplitude", "pitchPhase", "pivot"] as const;

/** A flapping foil with its nose to −x: it rises by h·sin(2πft) and raises its nose by θ·sin(2πft + phase). */
export class HeaveAndPitch extends Gait {
  private readonly heave: Eased;
  private readonly pitch: Eased;
  private readonly pitchPhase: number;
  private readonly pivot: Vector3;

  constructor(options: IHeaveAndPitchOptions) {
    const given = checkKeys(OWNER, options, KEYS);
    super(OWNER, given);
    this.heave = this.createSetting("heaveAmplitude", given.heaveAmplitude ?? 0);
    this.pitch = this.createSetting("pitchAmplitude", given.pitchAmplitude ?? 0);
    this.pitchPhase = checkNumber(OWNER, "pitchPhase", given.pitchPhase ?? Math.PI / 2);
    this.pivot = checkVector(OWNER, "pivot", given.pivot ?? Vector3.Zero());
  }

  /** In m. A change is eased in. */
  get heaveAmplitude(): number {
    return this.heave.target;
  }

  set heaveAmplitude(value: number) {
    this.change(this.heave, "heaveAmplitude", value);
  }

  /** In radians. A change is eased in. */
  get pitchAmplitude(): number {
    return this.pitch.target;
  }

  set pitchAmplitude(value: number) {
    this.change(this.pitch, "pitchAmplitude", value);
  }

  /** Poses a node for a time in s, from the pose that it had under its parent when a gait first moved it. */
  apply(node: TransformNode, time: number): void {
    checkNode(OWNER, "node", node);
    const { phase, strength } = this.beatAt(time);
    const pitch = strength * this.pitch.valueAt(time) * Math.sin(phase + this.pitchPhase);
    const turn = Quaternion.RotationYawPitchRoll(0, 0, -pitch);
    const pivot = this.pivot.multiply(node.scaling);
    const shift = pivot.subtract(pivot.applyRotationQuaternion(turn));
    shift.y += strength * this.heave.valueAt(time) * Math.sin(phase);
    moveFromRest(node, turn, shift);
  }
}
