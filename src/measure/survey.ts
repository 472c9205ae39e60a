import { readsQuads } from "../gpu/field.js";
import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { divergenceWgsl, gridWgsl } from "../grid/gridWgsl.js";
import type { MeasuredFields } from "./measuredFields.js";

/** Totals over the whole box, with the insides of bodies that are forced at markers. Per unit density, in grid units. */
export interface Survey {
  readonly momentum: [number, number, number];
  kineticEnergy: number;
  /** The value of the pressure field that counts as zero: its mean, unless a face gives its level. */
  meanPressure: number;
  maxSpeed: number;
  maxDivergence: number;
}

const rowStruct = new Struct("Row", {
  momentum: "vec3f",
  energy: "f32",
  pressure: "f32",
  speed: "f32",
  divergence: "f32",
});

const evenMassWgsl = wgsl()`fn massAt(cell: vec3i) -> f32 { return 1.0; }`;
const mixedMassWgsl = wgsl()`fn massAt(cell: vec3i) -> f32 { return cellDensity(cell) * (1.0 - solidShare(cell)); }`;

/** Sums each row of cells on the GPU, and the rows in double precision. */
export function createSurvey(fields: MeasuredFields): () => Promise<Survey> {
  const { gpu, grid } = fields;
  const rowCount = grid.cells[1] * grid.cells[2];
  const boxVolume = grid.extent[0] * grid.extent[1] * grid.extent[2];
  const rows = gpu.buffer("survey rows", rowCount * rowStruct.bytes);
  const kernel = gpu.kernel({
    label: "survey",
    isRare: true,
    bindings: {
      ...readsQuads("velocity", fields.velocity, true),
      pressure: reads(fields.pressure, "vec4f"),
      rows: writes(rows, rowStruct),
      ...fields.density,
      ...fields.solids,
    },
    imports: [gridWgsl(grid), divergenceWgsl("velocity"), fields.density ? mixedMassWgsl : evenMassWgsl],
    code: /* wgsl */ `
const QUADS = u32(CELLS.x / 4);

fn largest(values: vec4f) -> f32 {
  return max(max(values.x, values.y), max(values.z, values.w));
}

fn run(index: u32) {
  if (index >= ${rowCount}u) {
    return;
  }
  var row: Row;
  for (var quad = index * QUADS; quad < (index + 1u) * QUADS; quad++) {
    let cell = quadCell(quad);
    let widths = quadWidths(cell);
    let volumes = widths[0] * widths[1] * widths[2];
    let masses = volumes * vec4f(massAt(cell), massAt(cell + X), massAt(cell + 2 * X), massAt(cell + 3 * X));
    var squares = vec4f();
    for (var component = 0; component < DIMENSIONS; component++) {
      let low = velocity(nodeQuad(component, cell));
      var high = vec4f(low.yzw, velocity(nodeQuad(0, cell) + 1).x);
      if (component > 0) {
        high = velocity(nodeQuad(component, cell + axisVector(component)));
      }
      let centred = 0.5 * (low + high);
      row.momentum += dot(centred, masses) * vec3f(axisVector(component));
      row.energy += 0.25 * dot(low * low + high * high, masses);
      squares += centred * centred;
    }
    let divergence = divergenceAt(cell, velocity(nodeQuad(1, cell)), velocity(nodeQuad(1, cell + Y)));
    row.pressure += dot(pressure[quad], volumes);
    row.speed = max(row.speed, sqrt(largest(squares)));
    row.divergence = max(row.divergence, largest(abs(divergence)));
  }
  rows[index] = row;
}
`,
  });
  return async () => {
    kernel.dispatch(rowCount);
    const data = await rows.readAsync();
    const survey: Survey = {
      momentum: [0, 0, 0],
      kineticEnergy: 0,
      meanPressure: 0,
      maxSpeed: 0,
      maxDivergence: 0,
    };
    for (let row = 0; row < rowCount; row++) {
      rowStruct.read(data, row, "momentum").forEach((value, axis) => (survey.momentum[axis] += value));
      survey.kineticEnergy += rowStruct.read(data, row, "energy")[0];
      survey.meanPressure += rowStruct.read(data, row, "pressure")[0] / boxVolume;
      survey.maxSpeed = Math.max(survey.maxSpeed, rowStruct.read(data, row, "speed")[0]);
      survey.maxDivergence = Math.max(survey.maxDivergence, rowStruct.read(data, row, "divergence")[0]);
    }
    if (fields.pressureDatum !== undefined) {
      survey.meanPressure = -fields.pressureDatum;
    }
    return survey;
  };
}
