import { readsQuads } from "../../../src/gpu/field.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { writes } from "../../../src/gpu/kernel.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { Solids, WHOLE_CELL } from "../solids.js";
import type { ViewSource } from "../viewSource.js";

const criterionWgsl = /* wgsl */ `
// Before this kernel overwrites it with Q, the field holds each cell's solid fraction. Above this, Q is set to zero.
const SOLID = ${Math.round(0.15 * WHOLE_CELL)}u;

// A component in a quad's cells, moved by an offset of up to one cell.
fn nodes(component: i32, cell: vec3i, offset: vec3i) -> vec4f {
  let aligned = cell + offset * (Y + Z);
  let quad = velocity(nodeQuad(component, aligned));
  let first = nodeIndex(component, aligned);
  if (offset.x == 0) {
    return quad;
  }
  return select(vec4f(velocityFloat(first - 1), quad.xyz), vec4f(quad.yzw, velocityFloat(first + 4)), offset.x > 0);
}

fn stretching(axis: i32, cell: vec3i, metrics: Metrics) -> vec4f {
  return (nodes(axis, cell, axisVector(axis)) - nodes(axis, cell, vec3i())) * metrics.width[axis];
}

// The derivative of a component along another axis, at the cells' centres.
fn shear(component: i32, axis: i32, cell: vec3i, metrics: Metrics) -> vec4f {
  let own = axisVector(component);
  let step = axisVector(axis);
  let high = nodes(component, cell, step) + nodes(component, cell, step + own);
  let low = nodes(component, cell, -step) + nodes(component, cell, own - step);
  return 0.5 * (high - low) / (1.0 / metrics.lowGap[axis] + 1.0 / metrics.highGap[axis]);
}

// The principal minor of the velocity gradient in a plane.
fn minor(a: i32, b: i32, cell: vec3i, metrics: Metrics) -> vec4f {
  return stretching(a, cell, metrics) * stretching(b, cell, metrics) - shear(a, b, cell, metrics) * shear(b, a, cell, metrics);
}

// Q = (|Ω|² − |S|²)/2 is the sum of the minors, where there is no divergence.
fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index);
  let metrics = metricsAt(cell);
  var q = minor(0, 1, cell, metrics);
  if (IS_3D) {
    q += minor(1, 2, cell, metrics) + minor(2, 0, cell, metrics);
  }
  criterion[index] = select(bitcast<vec4u>(q), vec4u(), criterion[index] > vec4u(SOLID));
}
`;

/** Gives each cell the greatest solid fraction within a distance, in cells, along the axes. */
const widenWgsl = (clearance: number): string => /* wgsl */ `
fn run(index: u32) {
  if (index >= 4u * QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index / 4u) + X * i32(index % 4u);
  var most = 0u;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    for (var offset = -${clearance}; offset <= ${clearance}; offset++) {
      most = max(most, solidShares[scalarIndex(cell + offset * axisVector(axis))]);
    }
  }
  criterion[index] = most;
}
`;

/** Returns the function that fills a scalar field with the Q-criterion, in 1/s², and with zeros within `clearance` cells of solids. */
export function createCriterion(
  source: ViewSource,
  gpu: GpuContext,
  criterion: GpuBuffer,
  clearance = 0,
): () => void {
  const solids = new Solids(source, gpu, clearance > 0 ? undefined : criterion);
  const widen =
    clearance > 0
      ? gpu.kernel({
          label: "widen solids",
          bindings: { ...solids.binding, criterion: writes(criterion, "u32") },
          imports: [gridWgsl(source.grid)],
          code: widenWgsl(clearance),
        })
      : undefined;
  const measure = gpu.kernel({
    label: "Q-criterion",
    bindings: {
      ...readsQuads("velocity", source.fields.velocity, true),
      criterion: writes(criterion, "vec4u"),
    },
    imports: [gridWgsl(source.grid)],
    code: criterionWgsl,
  });
  return () => {
    solids.update();
    widen?.dispatch(source.grid.cellCount);
    measure.dispatch(source.grid.quadCount);
  };
}
