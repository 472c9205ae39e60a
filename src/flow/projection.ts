import { reads, writes } from "../gpu/kernel.js";
import { divergenceWgsl, gradientWgsl } from "../grid/gridWgsl.js";
import type { PoissonSolver } from "../pressure/poissonSolver.js";
import type { Fields } from "./fields.js";

/** Removes the divergence from the prediction, which gives the new velocity and updates the pressure. */
export function createProjection(fields: Fields, poisson: PoissonSolver): () => void {
  const { gpu, grid } = fields;
  const measureDivergence = gpu.kernel({
    label: "divergence",
    bindings: {
      stage: fields.stages.current,
      predicted: reads(fields.predicted, "vec4f"),
      source: writes(poisson.field, "vec4f"),
      pressure: writes(fields.pressure, "vec4f"),
    },
    code: /* wgsl */ `
${fields.prelude}
${divergenceWgsl("predicted")}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let divergence = divergenceAt(quadCell(index));
  source[index] = divergence;
  if (stage.rotationalGain != 0.0) {
    pressure[index] -= stage.rotationalGain * divergence;
  }
}
`,
  });
  const correct = gpu.kernel({
    label: "correct",
    bindings: {
      stage: fields.stages.current,
      predicted: reads(fields.predicted, "vec4f"),
      potential: reads(poisson.field, "vec4f"),
      velocity: writes(fields.velocity, "vec4f"),
      pressure: writes(fields.pressure, "vec4f"),
      peaks: writes(fields.report, "atomic<u32>"),
    },
    code: /* wgsl */ `
${fields.prelude}
${gradientWgsl("potential")}

// Magnitudes order as their bits do, and NaN comes above them all, where max() would drop it.
fn raisePeak(peak: u32, magnitudes: vec4f) {
  let bits = bitcast<vec4u>(magnitudes) & vec4u(0x7fffffffu);
  let largest = max(max(bits.x, bits.y), max(bits.z, bits.w));
  if (largest > atomicLoad(&peaks[peak])) {
    atomicMax(&peaks[peak], largest);
  }
}

fn correct(component: i32, cell: vec3i, gradient: vec4f) -> vec4f {
  let corrected = predicted[nodeQuad(component, cell)] - gradient;
  velocity[nodeQuad(component, cell)] = corrected;
  return abs(corrected);
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index);
  let gradient = potentialGradient(cell);
  var speeds = mat3x4f(correct(0, cell, gradient[0]), correct(1, cell, gradient[1]), vec4f());
  if (IS_3D) {
    speeds[2] = correct(2, cell, gradient[2]);
  }
  pressure[index] += stage.pressureGain * potential[index];
  if (stage.isLast == 1u) {
    raisePeak(0u, speeds * (1.0 / SPACING));
    raisePeak(1u, max(speeds[0], max(speeds[1], speeds[2])));
  }
}
`,
  });
  return () => {
    measureDivergence.dispatch(grid.quadCount);
    poisson.solve();
    correct.dispatch(grid.quadCount);
  };
}

/** What the last projection of a step found. Either is NaN or infinite if the flow has diverged. */
export function readPeaks(report: Float32Array): { crossingRate: number; speed: number } {
  return { crossingRate: report[0], speed: report[1] };
}
