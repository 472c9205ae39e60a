import { reads, writes, type Kernel } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { Struct } from "../../gpu/struct.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, type TwoFluidFields } from "./mixture.js";
import { cutCubeWgsl, normalWgsl } from "./plane.js";

/** The interface in one cell. */
export const interfaceStruct = new Struct("InterfaceShape", {
  /** The sum of the principal curvatures, positive for a drop of the first fluid, or `NO_CURVATURE`. */
  curvature: "f32",
  /** g·(x − the cell's centre), for the nearest point x of its plane. */
  potential: "f32",
});

export const noCurvatureWgsl = wgsl()`const NO_CURVATURE = 1e30f;`;

/** Finds each cell's `InterfaceShape`. The curvature is that of the heights in columns of seven cells (Popinet 2009). */
export function createInterfaceShape(shared: TwoFluidFields): Kernel {
  const { fields, fraction, mixture, solids, balance, scratch: shapes } = shared;
  const { gpu, grid } = fields;
  return gpu.kernel({
    label: "interface shape",
    bindings: {
      mixture,
      ...solids.solidity,
      ...balance.bindings,
      fraction: reads(fraction, "f32"),
      shapes: writes(shapes, interfaceStruct),
    },
    imports: [gridWgsl(grid), cellOfWgsl, cutCubeWgsl, normalWgsl, noCurvatureWgsl],
    code: /* wgsl */ `
const COLUMN_REACH = 3;
// A cell this near to full or empty ends a column.
const PURE = 1e-3;

// The interface's height above a cell's centre, in cells, and 1 if the column runs from the first fluid into the second.
fn heightAt(cell: vec3i, up: vec3i) -> vec2f {
  var height = fractionAt(cell) - 0.5;
  var below = height + 0.5;
  var above = below;
  for (var reach = 1; reach <= COLUMN_REACH; reach++) {
    if (below < 1.0 - PURE) {
      below = fractionAt(cell - reach * up);
      height += below - 1.0;
    }
    if (above > PURE) {
      above = fractionAt(cell + reach * up);
      height += above;
    }
  }
  return vec2f(height, f32(below >= 1.0 - PURE && above <= PURE));
}

fn curvatureAlong(cell: vec3i, axis: i32, isUpward: bool) -> f32 {
  let up = axisVector(axis) * select(-1, 1, isUpward);
  let first = (axis + 1) % DIMENSIONS;
  let second = (axis + 2) % DIMENSIONS;
  let gaps = vec2f(SPACING[first], SPACING[second]);
  // Sums that give the slopes, the second derivatives and the mixed one.
  var slope = vec2f();
  var bend = vec2f();
  var twist = 0.0;
  for (var j = -REACH_Z; j <= REACH_Z; j++) {
    for (var i = -1; i <= 1; i++) {
      let foot = cell + i * axisVector(first) + j * axisVector(second);
      // Beyond a face of the box, the interface goes on at the contact angle.
      let beyond = dot(vec3f(abs(foot - insideCell(foot)) * vec3i(!PERIODIC)), SPACING);
      let column = heightAt(foot, up) + vec2f(beyond * mixture.contactSlope / SPACING[axis], 0.0);
      if (column.y == 0.0) {
        return NO_CURVATURE;
      }
      let offset = vec2f(vec2i(i, j));
      let onAxes = column.x * SPACING[axis] * vec2f(f32(j == 0), f32(i == 0 && IS_3D));
      slope += 0.5 * offset * onAxes / gaps;
      bend += (3.0 * abs(offset) - 2.0) * onAxes / (gaps * gaps);
      twist += 0.25 * offset.x * offset.y * column.x * SPACING[axis] / (gaps.x * gaps.y);
    }
  }
  let stretch = 1.0 + dot(slope, slope);
  return (2.0 * twist * slope.x * slope.y - dot(bend, 1.0 + slope.yx * slope.yx)) / (stretch * sqrt(stretch));
}

// Tries the axes in the order of their share of the normal.
fn curvatureAt(cell: vec3i, normal: vec3f) -> f32 {
  // A column along a face can take the contact angle, and one into it cannot.
  let isAtFace = ((cell == vec3i()) | (cell == CELLS - 1)) & !PERIODIC & vec3(mixture.contactSlope != 0.0);
  var untried = normal * select(vec3f(1.0), vec3f(1e-3), isAtFace);
  var curvature = NO_CURVATURE;
  for (var attempt = 0; attempt < DIMENSIONS && curvature == NO_CURVATURE && any(untried != vec3f()); attempt++) {
    let axis = largestAxis(untried);
    curvature = curvatureAlong(cell, axis, normal[axis] > 0.0);
    untried *= vec3f(1 - axisVector(axis));
  }
  return curvature;
}

// Whether the interface lies on one of a full cell's faces.
fn touchesEmpty(cell: vec3i) -> bool {
  var least = 1.0;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    least = min(least, min(fractionAt(cell - axisVector(axis)), fractionAt(cell + axisVector(axis))));
  }
  return least == 0.0;
}

fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  let share = fraction[index];
  var shape = InterfaceShape(NO_CURVATURE, 0.0);
  if (isCut(share) || (mixture.tension > 0.0 && share == 1.0 && touchesEmpty(cell))) {
    let weight = share * (1.0 - share) * (1.0 - solidShare(cell));
    atomicAdd(&balance[0].weight, fixedVolume(weight / WEIGHT_UNIT));
    let normal = normalAt(cell);
    let gradient = normal / SPACING;
    shape.potential = offsetOfVolume(normal, share) * dot(mixture.gravity, gradient) / dot(gradient, gradient);
    if (mixture.tension > 0.0) {
      shape.curvature = curvatureAt(cell, normal);
    }
  }
  shapes[index] = shape;
}
`,
  });
}
