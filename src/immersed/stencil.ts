import { wgsl, type WgslModule } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";

/** The Gaussian weight's width, in cells: α = 0.6 of a support of 1.5 cells. */
const WEIGHT_WIDTH = 0.9;
/**
 * A body that is aligned with the grid has its markers on the borders between half cells, where a stencil changes its
 * nodes. This share of a coordinate, some units in its last place, puts them all on the upper side.
 */
const TIE_BREAK = 2 ** -21;

/**
 * `stencilAt(component, position)`: the moving-least-squares shape functions of the three nearest nodes on
 * each axis, in rows along x. The weight is a product of Gaussians, so the linear fit has a closed form.
 * Nodes on or beyond a face that is not periodic get no weight. Component DIMENSIONS stands for the centres.
 */
export const stencilWgsl = wgsl({ needs: ["grid"] })`
const STENCIL_ROWS = select(3, 9, IS_3D);

struct AxisStencil {
  weights: vec3f,
  // The linear term of the fit.
  tilts: vec3f,
  offsets: vec3i,
}

struct Stencil {
  x: AxisStencil,
  y: AxisStencil,
  z: AxisStencil,
}

fn axisStencil(coordinate: f32, nearest: i32, cells: i32, first: i32, periodic: bool, stride: i32) -> AxisStencil {
  const STEPS = vec3f(-1.0, 0.0, 1.0);
  let gap = coordinate - f32(nearest);
  let offset = clamp(gap - select(0.0, f32(cells) * round(gap / f32(cells)), periodic && abs(gap) > 0.75), -0.5, 0.5);
  let distances = (STEPS - offset) / ${float(WEIGHT_WIDTH)};
  let gaussians = exp(-distances * distances);
  let weights = gaussians / (gaussians.x + gaussians.y + gaussians.z);
  let mean = dot(weights, STEPS);
  let variance = dot(weights, (STEPS - mean) * (STEPS - mean));
  let tilts = (offset - mean) * (STEPS - mean) / variance;
  let nodes = nearest + vec3i(STEPS);
  if (periodic) {
    return AxisStencil(weights, tilts, (nodes + 2 * cells) % cells * stride);
  }
  let inside = clamp(nodes, vec3i(first), vec3i(cells - 1));
  return AxisStencil(weights * vec3f(inside == nodes), tilts, inside * stride);
}

// The half cell that a point lies in, which decides the nearest nodes of every component.
fn halfCellAt(position: vec3f) -> vec3i {
  let halves = 2.0 * clamp(cellCoordinates(periodicImage(position)), vec3f(-3.0), vec3f(CELLS + 2));
  return vec3i(floor(halves + ${float(TIE_BREAK)} * max(halves, vec3f(32.0))));
}

fn stencilAt(component: i32, position: vec3f) -> Stencil {
  return stencilIn(component, position, halfCellAt(position));
}

// Two kernels may round one position differently. Those that must reach the same nodes share its half cell.
fn stencilIn(component: i32, position: vec3f, halfCell: vec3i) -> Stencil {
  let nearest = (halfCell + 1 - vec3i(2.0 * nodeOffset(component))) >> vec3u(1);
  let coordinates = cellCoordinates(periodicImage(position)) - nodeOffset(component);
  let first = axisVector(component);
  var stencil: Stencil;
  stencil.x = axisStencil(coordinates.x, nearest.x, CELLS.x, first.x, PERIODIC.x, 1);
  stencil.x.offsets += nodeIndex(component, vec3i());
  stencil.y = axisStencil(coordinates.y, nearest.y, CELLS.y, first.y, PERIODIC.y, STRIDES.y);
  stencil.z.weights = vec3f(1.0);
  if (IS_3D) {
    stencil.z = axisStencil(coordinates.z, nearest.z, CELLS.z, first.z, PERIODIC.z, STRIDES.z);
  }
  return stencil;
}

fn touchesGrid(stencil: Stencil) -> bool {
  return any(stencil.x.weights > vec3f()) && any(stencil.y.weights > vec3f()) && any(stencil.z.weights > vec3f());
}

// The bound of a loop over the rows. It is not constant, so drivers do not unroll the loop, which takes them long.
fn stencilRows(isActive: bool) -> i32 {
  return select(0, STENCIL_ROWS, isActive);
}

fn rowWeights(stencil: Stencil, row: i32) -> vec3f {
  let tilt = stencil.y.tilts[row % 3] + stencil.z.tilts[row / 3];
  return stencil.x.weights * (stencil.y.weights[row % 3] * stencil.z.weights[row / 3]) * (1.0 + tilt + stencil.x.tilts);
}

fn rowNodes(stencil: Stencil, row: i32) -> vec3i {
  return stencil.x.offsets + (stencil.y.offsets[row % 3] + stencil.z.offsets[row / 3]);
}
`;

/**
 * `slipAt(stencil, wallVelocity)`: how far a field of `f32` lags behind a marker, in one component.
 * @param weights - the function that weighs a row of nodes
 */
export function slipWgsl(field: string, weights = "rowWeights"): WgslModule {
  return wgsl({ imports: [stencilWgsl], needs: [field] })`
fn slipAt(stencil: Stencil, wallVelocity: f32) -> f32 {
  var slip = 0.0;
  let rows = stencilRows(touchesGrid(stencil));
  for (var row = 0; row < rows; row++) {
    let nodes = rowNodes(stencil, row);
    slip += dot(${weights}(stencil, row), wallVelocity - vec3f(${field}(nodes.x), ${field}(nodes.y), ${field}(nodes.z)));
  }
  return slip;
}
`;
}
