import { Matrix, Vector4 } from "@babylonjs/core/Maths/math.vector.js";
import { GpuContext } from "../../../dist/src/gpu/gpuContext.js";
import { writes } from "../../../dist/src/gpu/kernel.js";
import { Grid } from "../../../dist/src/grid/grid.js";
import { gridWgsl } from "../../../dist/src/grid/gridWgsl.js";
import { stencilWgsl } from "../../../dist/src/immersed/stencil.js";
import { peak, range } from "../../support/scenes/measures.js";

/** From the nearest cell centre, in cells. */
const OFFSET = [0.31, -0.44, 0.12];

/** The shape functions as the method defines them: a weighted linear fit, through its 4×4 system. */
function solveShapeFunctions() {
  const nodes = range(27).map((node) => {
    const away = [node % 3, Math.floor(node / 3) % 3, Math.floor(node / 9)].map(
      (step, axis) => step - 1 - OFFSET[axis],
    );
    return { basis: [1, ...away], weight: Math.exp(-((Math.hypot(...away) / (0.6 * 1.5)) ** 2)) };
  });
  const moment = (entry) =>
    nodes.reduce((sum, { basis, weight }) => sum + weight * basis[entry >> 2] * basis[entry & 3], 0);
  const row = Vector4.FromArray(Matrix.FromArray(range(16).map(moment)).invert().m);
  return nodes.map(({ basis, weight }) => weight * row.dot(Vector4.FromArray(basis)));
}

export default {
  title: "the closed-form shape functions equal those of the moving-least-squares system",
  async run({ engine }) {
    const gpu = new GpuContext(engine);
    const weights = gpu.buffer("weights", 9 * 16);
    const kernel = gpu.kernel({
      label: "shape functions",
      bindings: { weights: writes(weights, "vec4f") },
      imports: [gridWgsl(new Grid(3, [8, 8, 8], [8, 8, 8], [false, false, false])), stencilWgsl],
      code: `
        fn run(row: u32) {
          if (row < 9u) {
            weights[row] = vec4f(rowWeights(stencilAt(3, 4.5 + vec3f(${OFFSET})), i32(row)), 0.0);
          }
        }`,
    });
    await gpu.compileAsync();
    kernel.dispatch(9);
    const measured = (await weights.readAsync()).filter((_, index) => index % 4 < 3);
    gpu.dispose();
    const gaps = solveShapeFunctions().map((weight, node) => weight - measured[node]);
    return [{ label: "largest difference", measured: peak(gaps), atMost: 1e-5 }];
  },
};
