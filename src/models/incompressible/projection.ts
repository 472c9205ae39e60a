import type { Boundaries } from "../../boundaries/boundaries.js";
import { readsField, readsQuads, writesField } from "../../gpu/field.js";
import { reads, writes } from "../../gpu/kernel.js";
import { divergenceWgsl, gradientWgsl, gridWgsl } from "../../grid/gridWgsl.js";
import { createPoissonSolver } from "../../pressure/poissonSolver.js";
import type { FieldSet } from "../../step/fieldSet.js";
import { peaksStruct } from "../../step/report.js";
import type { Stage } from "../../step/stage.js";

/**
 * Removes the divergence from the prediction, which gives the new velocity and updates the pressure.
 * @param amendSource - may change the divergence in `potential`, before it is solved for
 */
export function createProjection(
  fields: FieldSet,
  boundaries: Boundaries,
  amendSource?: () => void,
): (stage: Pick<Stage, "rotationalGain">) => void {
  const { gpu, grid } = fields;
  const solvePoisson = createPoissonSolver(
    gpu,
    grid,
    fields.potential,
    fields.velocity.scratch.banks[0].buffer,
  );
  const measureDivergence = gpu.kernel({
    label: "divergence",
    bindings: {
      ...readsQuads("predicted", fields.predicted, true),
      source: writes(fields.potential, "vec4f"),
    },
    imports: [gridWgsl(grid), divergenceWgsl("predicted")],
    code: /* wgsl */ `
fn run(index: u32) {
  let column = columnOf(index);
  var south = predicted(nodeQuad(1, column.foot));
  for (var cell = column.foot; cell.y < column.top; cell.y++) {
    let north = predicted(nodeQuad(1, cell + Y));
    source[ownQuad(cell)] = divergenceAt(cell, south, north);
    south = north;
  }
}
`,
  });
  const addRotationalPressure = gpu.kernel({
    label: "rotational pressure",
    bindings: {
      stage: fields.stages.current,
      source: reads(fields.potential, "vec4f"),
      pressure: writes(fields.pressure, "vec4f"),
    },
    imports: [gridWgsl(grid)],
    code: /* wgsl */ `
// 0 next to an open face. The divergence there comes from the face's pressure, and not from viscosity.
fn awayFromOpenFaces(cell: vec3i) -> vec4f {
  const LOW_OPEN = vec3<bool>(${[0, 2, 4].map((face) => grid.open.at(face) === true).join(", ")});
  const HIGH_OPEN = vec3<bool>(${[1, 3, 5].map((face) => grid.open.at(face) === true).join(", ")});
  let low = LOW_OPEN & (cell == vec3i());
  let high = HIGH_OPEN & (cell + vec3i(4, 1, 1) == CELLS);
  return f32(!any(low.yz | high.yz)) * vec4f(f32(!low.x), 1.0, 1.0, f32(!high.x));
}

fn run(index: u32) {
  if (index < QUAD_COUNT) {
    pressure[index] -= stage.rotationalGain * source[index] * awayFromOpenFaces(quadCell(index));
  }
}
`,
  });
  const correct = gpu.kernel({
    label: "subtract gradient",
    bindings: {
      stage: fields.stages.current,
      ...readsField("predicted", fields.predicted, "vec4f"),
      ...readsQuads("potential", fields.potential, true),
      ...writesField("velocity", fields.velocity, "vec4f"),
      pressure: writes(fields.pressure, "vec4f"),
      peaks: writes(fields.report.buffer, "atomic<u32>"),
    },
    imports: [gridWgsl(grid), gradientWgsl("potential")],
    code: /* wgsl */ `
// Magnitudes order as their bits do, and NaN comes above them all, where max() would drop it.
fn magnitudeBits(values: vec4f) -> vec4u {
  return bitcast<vec4u>(values) & vec4u(0x7fffffffu);
}

fn raisePeak(peak: u32, bits: vec4u) {
  atomicMax(&peaks[peak], max(max(bits.x, bits.y), max(bits.z, bits.w)));
}

fn correct(component: i32, cell: vec3i, gradient: vec4f) -> vec4f {
  let corrected = predicted(nodeQuad(component, cell)) - gradient;
  setVelocity(nodeQuad(component, cell), corrected);
  return abs(corrected);
}

fn run(index: u32) {
  let column = columnOf(index);
  let pressureGain = stage.pressureGain;
  var crossingRate = vec4u();
  var speed = vec4u();
  var correction = vec4f();
  var south = potential(scalarQuad(column.foot - Y));
  for (var cell = column.foot; cell.y < column.top; cell.y++) {
    let here = potential(ownQuad(cell));
    let gradient = potentialGradient(cell, here, south);
    var speeds = mat3x4f(correct(0, cell, gradient[0]), correct(1, cell, gradient[1]), vec4f());
    if (IS_3D) {
      speeds[2] = correct(2, cell, gradient[2]);
    }
    pressure[ownQuad(cell)] += pressureGain * here;
    let gaps = metricsAt(cell).lowGap;
    crossingRate = max(crossingRate, magnitudeBits(speeds[0] * gaps[0] + speeds[1] * gaps[1] + speeds[2] * gaps[2]));
    speed = max(speed, magnitudeBits(max(speeds[0], max(speeds[1], speeds[2]))));
    correction = max(correction, max(abs(gradient[0]), max(abs(gradient[1]), abs(gradient[2]))));
    south = here;
  }
  if (stage.isLast == 1u) {
    raisePeak(${peaksStruct.offsetOf("crossingRate")}u, crossingRate);
    raisePeak(${peaksStruct.offsetOf("speed")}u, speed);
    raisePeak(${peaksStruct.offsetOf("correction")}u, magnitudeBits(correction));
  }
}
`,
  });
  return ({ rotationalGain }) => {
    measureDivergence.dispatch(grid.columnCount);
    if (rotationalGain !== 0) {
      addRotationalPressure.dispatch(grid.quadCount);
    }
    amendSource?.();
    solvePoisson();
    boundaries.project();
    correct.dispatch(grid.columnCount);
  };
}
