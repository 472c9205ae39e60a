import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { wgsl } from "../../gpu/module.js";
import { Struct, type Values } from "../../gpu/struct.js";
import type { Binding } from "../../gpu/kernel.js";
import type { FieldSet } from "../../step/fieldSet.js";

/**
 * In grid units and seconds, with the first fluid's density as 1. Pairs give the first fluid, whose share of a cell is
 * the volume fraction, and then the second.
 */
const MIXTURE_FIELDS = {
  gravity: "vec3f",
  /** The surface tension. */
  tension: "f32",
  densities: "vec2f",
  /** Dynamic viscosities. Either may be 0. */
  viscosities: "vec2f",
} as const;

export const mixtureStruct = new Struct("Mixture", MIXTURE_FIELDS);

export type Mixture = Values<typeof MIXTURE_FIELDS>;

/** What the kernels of two fluids share. */
export interface TwoFluidFields {
  readonly fields: FieldSet;
  /** The volume fraction. */
  readonly fraction: GpuBuffer;
  /** Binds the `Mixture`. */
  readonly mixture: Binding;
}

/** `cellOf(index)`, for kernels that take one cell each. It is past the last layer if the index is. */
export const cellOfWgsl = wgsl({ needs: ["grid"] })`
const CELL_COUNT = 4u * QUAD_COUNT;

fn cellOf(index: u32) -> vec3i {
  return quadCell(index / 4u) + X * i32(index % 4u);
}

// Whether a component's node lies on a face of the box, which then gives its value.
fn isOnBox(component: i32, cell: vec3i) -> bool {
  return !PERIODIC[component] && (cell[component] <= 0 || cell[component] >= CELLS[component]);
}

// The image of a cell or a ghost along the periodic axes.
fn wrapped(cell: vec3i) -> vec3i {
  return select(cell, insideCell(cell), PERIODIC);
}
`;

/** `fractionAt(cell)`. Beyond a wall it has no gradient, which makes the contact angle 90°. */
export const fractionWgsl = wgsl({ needs: ["grid", "fraction"] })`
fn fractionAt(cell: vec3i) -> f32 {
  return fraction[scalarIndex(cell)];
}

fn isCut(share: f32) -> bool {
  return share > 0.0 && share < 1.0;
}
`;

/** `densityOf(share)`, and `nodeDensity(component, cell)`: the mean of the two cells that a node lies between. */
export const densityWgsl = wgsl({ needs: ["mixture"], imports: [fractionWgsl] })`
fn densityOf(share: f32) -> f32 {
  return mix(mixture.densities.y, mixture.densities.x, share);
}

fn nodeDensity(component: i32, cell: vec3i) -> f32 {
  return densityOf(0.5 * (fractionAt(cell) + fractionAt(cell - axisVector(component))));
}
`;
