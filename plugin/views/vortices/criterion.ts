import { readsQuads } from "../../../src/gpu/field.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, writes } from "../../../src/gpu/kernel.js";
import { placeWgsl } from "../../../src/immersed/bodyTable.js";
import type { ViewSource } from "../viewSource.js";

const criterionWgsl = /* wgsl */ `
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
  criterion[index] = q;
}
`;

const clearSolidsWgsl = /* wgsl */ `
${placeWgsl}

// An inner point stands for a block of its volume, and clears the ball round that block.
fn run(index: u32) {
  if (index >= stage.innerPointCount || bodies[innerPoints[index].body].isPresent == 0u) {
    return;
  }
  let centre = periodicImage(place(innerPoints[index], 1.0).position);
  let side = pow(max(innerPoints[index].weight, 1e-9), 1.0 / f32(DIMENSIONS));
  let reach = 0.5 * sqrt(f32(DIMENSIONS)) * side;
  let low = max(vec3i(ceil(cellCoordinates(centre - reach) - 0.5)), select(vec3i(), -CELLS, PERIODIC));
  let high = min(vec3i(floor(cellCoordinates(centre + reach) - 0.5)), select(CELLS, 2 * CELLS, PERIODIC) - 1);
  for (var z = low.z; z <= high.z; z++) {
    for (var y = low.y; y <= high.y; y++) {
      for (var x = low.x; x <= high.x; x++) {
        let cell = vec3i(x, y, z);
        if (distance(positionOf(vec3f(cell) + 0.5), centre) <= reach) {
          atomicStore(&criterion[scalarIndex(cell)], 0u);
        }
      }
    }
  }
}
`;

/** Returns the function that fills a scalar field with the Q-criterion, in 1/s², and with zeros inside solids. */
export function createCriterion(source: ViewSource, gpu: GpuContext, criterion: GpuBuffer): () => void {
  const { fields, table } = source.immersed.solver;
  const measure = gpu.kernel({
    label: "Q-criterion",
    bindings: { ...readsQuads("velocity", source.velocity, true), criterion: writes(criterion, "vec4f") },
    code: fields.prelude + criterionWgsl,
  });
  const clearSolids = gpu.kernel({
    label: "clear solids",
    bindings: {
      stage: fields.stages.current,
      bodies: reads(table.bodies, "Body"),
      innerPoints: reads(table.innerPoints, "Point"),
      criterion: writes(criterion, "atomic<u32>"),
    },
    code: fields.prelude + clearSolidsWgsl,
  });
  return () => {
    measure.dispatch(source.grid.quadCount);
    clearSolids.dispatch(table.innerPointCount);
  };
}
