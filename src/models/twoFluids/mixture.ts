import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { wgsl } from "../../gpu/module.js";
import { Struct, type Values } from "../../gpu/struct.js";
import type { Binding } from "../../gpu/kernel.js";
import type { SolidField } from "../../immersed/solidField.js";
import type { FieldSet } from "../../step/fieldSet.js";
import type { VolumeBalance } from "./volumeBalance.js";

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
  /** A point of the surface that the fluids would have at rest. */
  stillPoint: "vec3f",
  /** The cotangent of the contact angle on the box's faces. */
  contactSlope: "f32",
} as const;

/** With 1 in `forgetsExcess`, the `VolumeBalance` starts afresh. */
export const mixtureStruct = new Struct("Mixture", { ...MIXTURE_FIELDS, forgetsExcess: "u32" });

export type Mixture = Values<typeof MIXTURE_FIELDS>;

/** What the kernels of two fluids share. */
export interface TwoFluidFields {
  readonly fields: FieldSet;
  /** The volume fraction. */
  readonly fraction: GpuBuffer;
  /** Binds the `Mixture`. */
  readonly mixture: Binding;
  /** With its hydrostatic part, over the first fluid's density. It is zero in the `highestCell`, since the light fluid needs the digits most. */
  readonly pressure: GpuBuffer;
  /** Two floats a cell, in which the sweeps, the wetting, the forces and the pressure solve each work in turn. */
  readonly scratch: GpuBuffer;
  readonly solids: SolidField;
  readonly balance: VolumeBalance;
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

// Index into the history.
fn historyIndex(component: i32, cell: vec3i) -> i32 {
  return component * i32(CELL_COUNT) + scalarIndex(cell);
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

// Rounding leaves less than this in a cell that has emptied or filled.
const SNAP = 1e-6;

fn snapped(share: f32) -> f32 {
  return select(select(share, 1.0, share > 1.0 - SNAP), 0.0, share < SNAP);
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

// The acceleration of a face for a unit of force. A closed one keeps a little, so that the pressure goes on through a body.
fn mobility(density: f32, closed: f32) -> f32 {
  return (1.0 - closed) / density + 1e-3 * closed / max(mixture.densities.x, mixture.densities.y);
}
`;

/** `highestCell()`, which usually holds the light fluid, and `verticalAxis()`. */
export const highestCellWgsl = wgsl({ needs: ["grid", "mixture"] })`
fn highestCell() -> vec3i {
  return select(CELLS - 1, vec3i(), mixture.gravity > vec3f());
}

fn verticalAxis() -> i32 {
  let weight = abs(mixture.gravity);
  return select(select(1, 0, weight.x > weight.y), 2, weight.z > max(weight.x, weight.y));
}
`;

/** For `FieldSet.density`. */
export const cellDensityWgsl = wgsl({ provides: ["density"], needs: ["grid"] })`
const DENSITY_VARIES = true;

fn cellDensity(cell: vec3i) -> f32 {
  return mix(mixture.densities.y, mixture.densities.x, fraction[scalarIndex(cell)]);
}
`;
