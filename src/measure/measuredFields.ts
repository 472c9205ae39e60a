import type { FlowFields } from "../step/fields.js";

/** A velocity and a pressure to measure, and the context that owns what measures them. */
export type MeasuredFields = Pick<
  FlowFields,
  "gpu" | "grid" | "prelude" | "velocity" | "pressure" | "pressureDatum"
>;
