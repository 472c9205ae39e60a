import type { FieldSet } from "../step/fieldSet.js";

/** A velocity and a pressure to measure, and the context that owns what measures them. */
export type MeasuredFields = Pick<
  FieldSet,
  "gpu" | "grid" | "velocity" | "pressure" | "pressureDatum" | "fraction" | "density" | "solids"
>;
