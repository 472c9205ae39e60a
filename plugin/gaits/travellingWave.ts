import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { checkBoolean, checkKeys, checkNumber } from "../options/checks.js";
import { bendMesh } from "./bendMesh.js";
import { checkAxes, type BodyAxes } from "./bodyAxes.js";
import type { Eased } from "./eased.js";
import { Gait, GAIT_KEYS, type IGaitOptions } from "./gait.js";
import { Midline } from "./midline.js";
import { poseJoints } from "./poseJoints.js";

export interface ITravellingWaveOptions extends IGaitOptions {
  /** From nose to tail, in m. */
  length: number;
  /** Half the sideways travel, in m: one number, or a function of the share of the length from the nose. */
  amplitude: number | ((share: number) => number);
  /** In m. Default the length. */
  wavelength?: number;
  /** A curvature added for steering, in 1/m. A positive one curls the tail towards `sideways`. Default 0. */
  turn?: number;
  /** Where the nose points, in the body's own coordinates. Default −x. */
  forward?: Vector3;
  /** The direction of the offsets, square to `forward`. Default +z; give +y in two dimensions. */
  sideways?: Vector3;
  /** `true` slides the sections sideways without turning them, so that the midline stretches. Default `false`. */
  shear?: boolean;
}

type Amplitude = ITravellingWaveOptions["amplitude"];

const OWNER = "TravellingWave";
const KEYS = [
  ...GAIT_KEYS,
  "length",
  "amplitude",
  "wavelength",
  "turn",
  "forward",
  "sideways",
  "shear",
] as const;

/** Straight links this short stray from a sine by 0.03% of its amplitude. */
const LINKS_A_WAVE = 128;
const MOST_WAVES = 100;

/** The amplitude at each end of each link. */
function sampleAmplitude(amplitude: unknown, links: number): number[] {
  return Array.from({ length: links + 1 }, (_, at) =>
    typeof amplitude === "function"
      ? checkNumber(OWNER, `amplitude(${at / links})`, (amplitude as (share: number) => unknown)(at / links))
      : checkNumber(OWNER, "amplitude", amplitude),
  );
}

/** A wave from nose to tail: at a distance s along the body, the offset is a(s)·sin 2π(s/λ − ft). */
export class TravellingWave extends Gait {
  /** From nose to tail, in m. */
  readonly length: number;
  /** In m. */
  readonly wavelength: number;
  private readonly axes: BodyAxes;
  private readonly isSheared: boolean;
  private readonly easedTurn: Eased;
  private readonly amplitudes: readonly Eased[];
  private givenAmplitude: Amplitude;
  private last?: { time: number; midline: Midline };

  constructor(options: ITravellingWaveOptions) {
    const given = checkKeys(OWNER, options, KEYS);
    super(OWNER, given);
    this.length = checkNumber(OWNER, "length", given.length, { above: 0 });
    const limits = { min: this.length / MOST_WAVES };
    this.wavelength = checkNumber(OWNER, "wavelength", given.wavelength ?? this.length, limits);
    this.axes = checkAxes(OWNER, given);
    this.isSheared = checkBoolean(OWNER, "shear", given.shear ?? false);
    this.easedTurn = this.createSetting("turn", given.turn ?? 0);
    const links = LINKS_A_WAVE * Math.ceil(this.length / this.wavelength);
    this.amplitudes = sampleAmplitude(given.amplitude, links).map((at) =>
      this.createSetting("amplitude", at),
    );
    this.givenAmplitude = options.amplitude;
  }

  /** In m. A function is read when it is set, and a change is eased in. */
  get amplitude(): Amplitude {
    return this.givenAmplitude;
  }

  set amplitude(value: Amplitude) {
    const samples = sampleAmplitude(value, this.amplitudes.length - 1);
    for (const [at, sample] of samples.entries()) this.change(this.amplitudes[at], "amplitude", sample);
    this.givenAmplitude = value;
  }

  /** In 1/m. A change is eased in. */
  get turn(): number {
    return this.easedTurn.target;
  }

  set turn(value: number) {
    this.change(this.easedTurn, "turn", value);
  }

  /** How far the midline lies towards `sideways`, in m, at a distance from the nose in m and a time in s. */
  offsetAt(distance: number, time: number): number {
    return this.midlineAt(time).sectionAt(checkNumber(OWNER, "distance", distance)).offset;
  }

  /** The midline's angle in radians, positive where it runs towards `sideways` on its way to the tail. */
  angleAt(distance: number, time: number): number {
    return this.midlineAt(time).sectionAt(checkNumber(OWNER, "distance", distance)).angle;
  }

  /** The rate at which that angle grows along the midline, in 1/m. */
  curvatureAt(distance: number, time: number): number {
    return this.midlineAt(time).curvatureAt(checkNumber(OWNER, "distance", distance));
  }

  /**
   * Moves a mesh's vertices and normals from the shape that it had when a wave first bent it. The nose is its
   * foremost vertex, and the midline runs through its origin. Add it to the fluid with `deforming: true`.
   */
  bend(mesh: Mesh, time: number): void {
    bendMesh(OWNER, mesh, this.midlineAt(time), this.axes);
  }

  /**
   * Lays a spine of bones or joint nodes along the wave, in any order and whatever their own axes.
   * @param body - whose coordinates the wave is in: the skinned mesh, or for glTF the node that holds it all
   */
  pose(body: TransformNode, joints: readonly (Bone | TransformNode)[], time: number): void {
    poseJoints(OWNER, body, joints, this.midlineAt(time), this.axes);
  }

  /** @internal */
  protected override change(setting: Eased, name: string, value: unknown): void {
    super.change(setting, name, value);
    this.last = undefined;
  }

  private midlineAt(time: number): Midline {
    if (this.last && this.last.time === time) return this.last.midline;
    const { phase, strength } = this.beatAt(time);
    const phaseALink = (2 * Math.PI * this.length) / this.wavelength / (this.amplitudes.length - 1);
    const wave = this.amplitudes.map(
      (amplitude, at) => strength * amplitude.valueAt(time) * Math.sin(at * phaseALink - phase),
    );
    const midline = new Midline(this.length, wave, strength * this.easedTurn.valueAt(time), this.isSheared);
    this.last = { time, midline };
    return midline;
  }
}
