import { wgsl, type WgslModule } from "../gpu/module.js";
import { vec3f } from "../gpu/wgsl.js";
import type { Grid } from "./grid.js";
import { metricsWgsl } from "./metricsWgsl.js";

/** The grid's constants and indexing. A "quad" is four cells along x, and is named by its first cell. */
export function gridWgsl(grid: Grid): WgslModule {
  return wgsl({ provides: ["grid"], imports: [metricsWgsl(grid)] })`
const DIMENSIONS = ${grid.dimensions};
const IS_3D = DIMENSIONS == 3;
const CELLS = vec3i(${grid.cells.join(", ")});
const PERIODIC = vec3<bool>(${grid.periodic.join(", ")});
const EXTENT = ${vec3f(grid.extent)};
const QUAD_COUNT = ${grid.quadCount}u;
const STRIDES = vec3i(${grid.strides.join(", ")});
const COMPONENT_LENGTH = ${grid.componentLength};
const FIRST_CELL = ${grid.firstCell};
const X = vec3i(1, 0, 0);
const Y = vec3i(0, 1, 0);
const Z = vec3i(0, 0, 1);

fn axisVector(axis: i32) -> vec3i {
  return vec3i(vec3i(axis) == vec3i(0, 1, 2));
}

fn quadCell(index: u32) -> vec3i {
  let row = index / u32(CELLS.x / 4);
  return vec3i(vec3u(4u * (index % u32(CELLS.x / 4)), row % u32(CELLS.y), row / u32(CELLS.y)));
}

// The quads from foot up to, but not including, the row top. Past the last column there are none.
struct Column {
  foot: vec3i,
  top: i32,
}

fn columnOf(index: u32) -> Column {
  const HEIGHT = ${grid.columnHeight};
  const TIERS = u32((CELLS.y + HEIGHT - 1) / HEIGHT);
  let row = index / u32(CELLS.x / 4);
  let foot = vec3i(vec3u(4u * (index % u32(CELLS.x / 4)), HEIGHT * (row % TIERS), row / TIERS));
  return Column(foot, select(0, min(foot.y + HEIGHT, CELLS.y), foot.z < CELLS.z));
}

// Index into a scalar field of vec4f, for a cell inside the box.
fn ownQuad(cell: vec3i) -> i32 {
  return dot(cell, vec3i(1, CELLS.x, CELLS.x * CELLS.y)) >> 2u;
}

// Index into a velocity field of f32; ghosts may be named.
fn nodeIndex(component: i32, cell: vec3i) -> i32 {
  return component * COMPONENT_LENGTH + FIRST_CELL + dot(cell, STRIDES);
}

// Index into a velocity field of vec4f.
fn nodeQuad(component: i32, cell: vec3i) -> i32 {
  return nodeIndex(component, cell) >> 2u;
}

// Brings a cell less than one box outside back in: across a periodic face, or to the nearest cell.
fn insideCell(cell: vec3i) -> vec3i {
  let wrapped = cell + CELLS * (vec3i(cell < vec3i()) - vec3i(cell >= CELLS));
  return clamp(select(cell, wrapped, PERIODIC), vec3i(), CELLS - 1);
}

// Index into a scalar field of f32. Beyond a face, a scalar repeats or has no gradient.
fn scalarIndex(cell: vec3i) -> i32 {
  return dot(insideCell(cell), vec3i(1, CELLS.x, CELLS.x * CELLS.y));
}

// Index into a scalar field of vec4f.
fn scalarQuad(cell: vec3i) -> i32 {
  return scalarIndex(cell) >> 2u;
}

// The image of a position in the box, along periodic axes. In 2D it lies in the plane.
fn periodicImage(position: vec3f) -> vec3f {
  let image = select(position, position - EXTENT * floor(position / EXTENT), PERIODIC);
  return vec3f(image.xy, select(0.5, image.z, IS_3D));
}

// The shortest of an offset's images, along periodic axes.
fn nearestImage(offset: vec3f) -> vec3f {
  return select(offset, offset - EXTENT * round(offset / EXTENT), PERIODIC);
}

fn isInBox(position: vec3f) -> bool {
  let image = periodicImage(position);
  return all((image >= vec3f()) & (image <= EXTENT));
}

// Where a component's nodes lie within their cells. Component DIMENSIONS stands for the centre.
fn nodeOffset(component: i32) -> vec3f {
  return select(vec3f(0.5), 0.5 - 0.5 * vec3f(axisVector(component)), component < DIMENSIONS);
}
`;
}

/**
 * `<field>Gradient(cell, here, south)`: the gradient of a scalar field on a quad's low faces, one column an axis,
 * given the quad and the one below it.
 */
export function gradientWgsl(field: string): WgslModule {
  return wgsl({ needs: ["grid", field, `${field}Float`] })`
fn ${field}Gradient(cell: vec3i, here: vec4f, south: vec4f) -> mat3x4f {
  let gaps = metricsAt(cell).lowGap;
  var gradient = mat3x4f();
  gradient[0] = (here - vec4f(${field}Float(scalarIndex(cell - X)), here.xyz)) * gaps[0];
  gradient[1] = (here - south) * gaps[1];
  if (IS_3D) {
    gradient[2] = (here - ${field}(scalarQuad(cell - Z))) * gaps[2];
  }
  return gradient;
}
`;
}

/** `divergenceAt(cell, south, north)`: the divergence in a quad, given v on its low and its high side. */
export function divergenceWgsl(field: string): WgslModule {
  return wgsl({ needs: ["grid", field, `${field}Float`] })`
fn divergenceAt(cell: vec3i, south: vec4f, north: vec4f) -> vec4f {
  let widths = metricsAt(cell).width;
  let u = ${field}(nodeQuad(0, cell));
  var sum = (vec4f(u.yzw, ${field}Float(nodeIndex(0, cell) + 4)) - u) * widths[0];
  sum += (north - south) * widths[1];
  if (IS_3D) {
    sum += (${field}(nodeQuad(2, cell + Z)) - ${field}(nodeQuad(2, cell))) * widths[2];
  }
  return sum;
}
`;
}

/** `velocityAt(position)`: multilinear interpolation of `velocity`, a field of `f32`, clamped to the box. */
export const velocityAtWgsl = wgsl({ needs: ["grid", "velocity"] })`
fn componentAt(component: i32, position: vec3f) -> f32 {
  let low = min(vec3i(floor(max(cellCoordinates(position), vec3f()) - nodeOffset(component))), CELLS - 1);
  let t = nodeFractions(component, low, position);
  let index = nodeIndex(component, low);
  var square = vec4f(velocity(index), velocity(index + 1), velocity(index + STRIDES.y), velocity(index + STRIDES.y + 1));
  if (IS_3D) {
    let far = index + STRIDES.z;
    square = mix(square, vec4f(velocity(far), velocity(far + 1), velocity(far + STRIDES.y), velocity(far + STRIDES.y + 1)), t.z);
  }
  let edge = mix(square.xy, square.zw, t.y);
  return mix(edge.x, edge.y, t.x);
}

fn velocityAt(position: vec3f) -> vec3f {
  let inside = clamp(periodicImage(position), vec3f(), EXTENT);
  var result = vec3f(componentAt(0, inside), componentAt(1, inside), 0.0);
  if (IS_3D) {
    result.z = componentAt(2, inside);
  }
  return result;
}
`;

/** `<field>At(position)`: multilinear interpolation of an array of `f32` at the cells' centres. */
export function scalarAtWgsl(field: string): WgslModule {
  return wgsl({ needs: ["grid", field] })`
fn ${field}At(position: vec3f) -> f32 {
  let inside = clamp(periodicImage(position), vec3f(), EXTENT);
  // Within half a cell of a face, the two nearest layers are extrapolated.
  let below = vec3i(floor(cellCoordinates(inside) - 0.5));
  let low = select(clamp(below, vec3i(), max(CELLS - 2, vec3i())), below, PERIODIC);
  let t = nodeFractions(DIMENSIONS, low, inside);
  var sum = 0.0;
  for (var corner = 0; corner < 8; corner++) {
    let offset = (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
    let weights = select(1.0 - t, t, offset == vec3i(1));
    sum += weights.x * weights.y * weights.z * ${field}[scalarIndex(low + offset)];
  }
  return sum;
}
`;
}
