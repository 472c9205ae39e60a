import { Struct, type Values } from "../../gpu/struct.js";

// A twist or a wrench is a `mat2x3f` of its linear and its angular part, and a 6×6 matrix is an array of its columns.
// They are in grid units, about the swimmer's centre of mass.

/** The most ticks whose loads may be on their way. */
export const MOST_LATE_TICKS = 128;

const SWIMMER_FIELDS = {
  /** (M + R)⁻¹, with its own inertia M; R = V + dt·C, with the prediction's added mass V and drag C; and K = C + λ·(M + R). */
  mobility: "array<mat2x3f, 6>",
  resistance: "array<mat2x3f, 6>",
  restoring: "array<mat2x3f, 6>",
  /** The impulse Ĵ that Havok was given in this tick, and the part of it that is neither added mass nor drag. */
  predicted: "mat2x3f",
  predictedRest: "mat2x3f",
  /** What Havok has yet to be given of the loads that have come back. */
  residual: "mat2x3f",
  /** Of Havok's centre of mass, in this tick. */
  travel: "vec3f",
  /** The ticks before this one in which it had an offset, and those of them whose loads have not come back. */
  age: "u32",
  lateTicks: "u32",
  /** 1 while it starts, or touches another body. The offset then adds no momentum. */
  isDisturbed: "u32",
  /** The shares of the residual that a tick applies, and of the force's error that it removes. */
  residualShare: "f32",
  forceShare: "f32",
  firstPart: "u32",
  endPart: "u32",
  /** The `vec4f` of the report at which its `Offset` starts. */
  firstReported: "u32",
} as const;

export const swimmerStruct = new Struct("Swimmer", SWIMMER_FIELDS);

const PART_FIELDS = {
  /** From the swimmer's centre of mass to its origin at the end of the tick, and from there to its centroid. */
  arm: "vec3f",
  row: "u32",
  centroid: "vec3f",
  swimmer: "u32",
  /** Gives the part of the band's momentum that its loads leave out. */
  bandFactors: "mat3x3f",
  /** The share of the band's angular momentum that they leave out. */
  angularBandShare: "f32",
  addedMassLength: "f32",
  /** The outstanding impulse that a unit of its normal slip along each axis gives the other links. */
  mutual: "array<mat2x3f, 3>",
} as const;

/** One row of the table of bodies, as a part of a swimmer. */
export const partStruct = new Struct("SwimmerPart", PART_FIELDS);

/** A swimmer in one tick. */
export type SwimmerRecord = Omit<Values<typeof SWIMMER_FIELDS>, "firstPart" | "endPart" | "firstReported"> & {
  readonly parts: readonly Omit<Values<typeof PART_FIELDS>, "swimmer">[];
};

/** What the GPU remembers of a swimmer. */
export const memoryStruct = new Struct("Memory", {
  /** The offset's displacement and rotation vector δx, and its twist δu, at the start of the tick and at its end. */
  startMove: "mat2x3f",
  endMove: "mat2x3f",
  startTwist: "mat2x3f",
  endTwist: "mat2x3f",
  /** The momentum G = R·δu + K·δx that the offset has given the fluid by the prediction's model, and its gain in this tick. */
  given: "mat2x3f",
  gain: "mat2x3f",
  /** The force and the residual of a prediction whose loads are one tick late. */
  force: "mat2x3f",
  residual: "mat2x3f",
  /** The band's spurious momentum less the outstanding impulse, at the end of the last tick. */
  held: "mat2x3f",
  /** What soft bodies have given it in this tick. */
  pull: "mat2x3f",
});

/** A tick's report holds one for each swimmer: δu and G at its end. */
export const offsetStruct = new Struct("Offset", { twist: "mat2x3f", given: "mat2x3f" });
