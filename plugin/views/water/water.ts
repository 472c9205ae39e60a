import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { reads, writes } from "../../../src/gpu/kernel.js";
import { wgsl } from "../../../src/gpu/module.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { cellOfWgsl } from "../../../src/models/twoFluids/mixture.js";
import { bindTexels, createVolumeTexture } from "../drawing/volumeTexture.js";
import type { ViewPass } from "../view.js";
import { dressWaterMesh, type WaterContext } from "./waterMesh.js";

/** `smoothedAt(cell)`: `values` under the binomial filter, and then the direction in which that falls. */
const filterWgsl = wgsl({ imports: [cellOfWgsl], needs: ["values"] })`
fn smoothedAt(cell: vec3i) -> vec4f {
  const REACH = i32(IS_3D);
  var sum = vec4f();
  for (var z = -REACH; z <= REACH; z++) {
    for (var y = -1; y <= 1; y++) {
      for (var x = -1; x <= 1; x++) {
        let offset = vec3f(vec3i(x, y, z));
        let weights = 0.5 - 0.25 * abs(offset);
        sum += weights.x * weights.y * select(1.0, weights.z, IS_3D) * values[scalarIndex(cell + vec3i(x, y, z))] * vec4f(1.0, -offset);
      }
    }
  }
  return sum;
}
`;

const SMOOTH = /* wgsl */ `
fn run(index: u32) {
  if (index < CELL_COUNT) {
    smoothed[index] = smoothedAt(cellOf(index)).x;
  }
}
`;

const PAINT = /* wgsl */ `
// The surface follows a lightly smoothed fraction, which keeps thin sheets and drops. Its normal is smoothed twice.
const SHARPNESS = 0.35;

fn run(index: u32) {
  if (index < CELL_COUNT) {
    let cell = cellOf(index);
    setTexel(cell, vec4f(mix(values[index], fraction[index], SHARPNESS), smoothedAt(cell).yzw));
  }
}
`;

/** The surface of the volume's `fluid`, from a texture of its volume fraction and its outward normal. */
export function drawWater(context: WaterContext): ViewPass {
  const { source, gpu } = context;
  const { grid, fields } = source;
  const fraction = reads(fields.fraction as GpuBuffer, "f32");
  const smoothed = gpu.buffer("smoothed fraction", grid.scalarBytes);
  const texture = createVolumeTexture(source, "water", grid.cells);
  const imports = [gridWgsl(grid), filterWgsl];
  const kernels = [
    gpu.kernel({
      label: "smooth the fraction",
      bindings: { values: fraction, smoothed: writes(smoothed, "f32") },
      imports,
      code: SMOOTH,
    }),
    gpu.kernel({
      label: "paint water",
      bindings: { fraction, values: reads(smoothed, "f32"), ...bindTexels(context, texture, grid.cells) },
      imports,
      code: PAINT,
    }),
  ];
  const undress = dressWaterMesh(context, texture);
  return {
    update: () => kernels.forEach((kernel) => kernel.dispatch(grid.cellCount)),
    readLegendAsync: () => Promise.resolve([]),
    dispose() {
      undress();
      texture.dispose();
    },
  };
}
