import type { Fields } from "../flow/fields.js";

/** A velocity and a pressure to measure, and the context that owns what measures them. */
export type FieldSet = Pick<Fields, "gpu" | "grid" | "prelude" | "velocity" | "pressure" | "pressureDatum">;
