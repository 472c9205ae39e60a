import { labelOf } from "../../../build/demos/benchmark/parts.js";
import { Recorder } from "../../../build/demos/benchmark/recorder.js";
import { asDeviceAsync } from "../../support/scenes/device.js";
import { peak } from "../../support/scenes/measures.js";
import { createGrid, createSolverAsync } from "../../support/scenes/poisson.js";

/** The finite-volume Laplacian in double precision, with φ = 0 on open faces. */
function laplacian(grid, values) {
  const result = new Float64Array(values.length);
  for (let axis = 0, stride = 1; axis < grid.dimensions; stride *= grid.cells[axis++]) {
    const count = grid.cells[axis];
    const widthOf = (cell) => grid.spacing[axis] * grid.axes[axis].width(cell);
    values.forEach((value, index) => {
      const cell = Math.floor(index / stride) % count;
      [cell - 1, cell + 1].forEach((next, side) => {
        const wrapped = (next + count) % count;
        const ghost = grid.open[2 * axis + side] ? -value : value;
        const beyond =
          wrapped === next || grid.periodic[axis] ? values[index + stride * (wrapped - cell)] : ghost;
        result[index] += (beyond - value) / ((widthOf(cell) + widthOf(next)) / 2) / widthOf(cell);
      });
    });
  }
  return result;
}

/** Noise, which holds every mode, on a hump as large as the box. */
function roughHump({ cells: [nx, ny, nz], cellCount }) {
  const hump = (cell, count) => Math.sin((Math.PI * ((Math.floor(cell) % count) + 0.5)) / count);
  return Float64Array.from(
    { length: cellCount },
    (_, at) => 0.2 * Math.sin(at * at) + hump(at, nx) * hump(at / nx, ny) * hump(at / (nx * ny), nz),
  );
}

/** The largest residual, for a solution of about 1. Rounding that solution to single precision leaves up to 7·10⁻⁷. */
async function residualAsync(engine, grid) {
  const { gpu, field, solve } = await createSolverAsync(engine, grid);
  const source = Float32Array.from(laplacian(grid, roughHump(grid)));
  field.write(source);
  solve();
  const solution = await field.readAsync();
  gpu.dispose();
  return peak(laplacian(grid, solution).map((value, at) => value - source[at]));
}

/** Takes the axes of each grid, by its label. */
const solveAll = (isHardware, grids) => (context) =>
  asDeviceAsync(context.engine, isHardware, async () => {
    const rows = [];
    for (const [label, axes] of Object.entries(grids)) {
      rows.push({ label, measured: await residualAsync(context.engine, createGrid(...axes)), atMost: 1e-5 });
    }
    return rows;
  });

const axis = (cells, ends, margins) => ({ cells, ends, margins });

/** Lines that fill no tile or workgroup evenly. A grid with no open face has a singular line. */
const LINES = {
  "closed, 2 cells across": [axis(1000), axis(2)],
  "periodic x": [axis(300, "periodic"), axis(5)],
  "stretched x, open at both ends": [axis(40, "both", [20, 24]), axis(3)],
  "one quad a line": [axis(4, "high"), axis(3)],
  "2,025 lines, several to a workgroup": [axis(44, "periodic"), axis(45), axis(45, "periodic")],
};

export default [
  {
    name: "poissonNarrowLines",
    title: "the Poisson solver leaves only rounding, with one thread a line",
    run: solveAll(false, LINES),
  },
  {
    name: "poissonWideLines",
    title: "the Poisson solver leaves only rounding, with the lines shared among threads as on hardware",
    run: solveAll(true, LINES),
  },
  {
    name: "poissonOpenFaces",
    title: "the Poisson solver leaves only rounding between open faces along y and z",
    run: solveAll(false, {
      "one pass, odd and even": [axis(8), axis(5, "low"), axis(4, "high")],
      "two passes, odd": [axis(8), axis(21, "high"), axis(3, "both")],
      "two passes, even": [axis(8), axis(6, "both"), axis(20, "low")],
    }),
  },
  {
    name: "poissonStretched",
    title: "the Poisson solver leaves only rounding on stretched y and z axes",
    run: solveAll(false, {
      "by matrices": [axis(12), axis(9, "low", [30, 4]), axis(6, "closed", [0, 5])],
      "by padded transforms": [axis(4), axis(49, "both", [0, 25]), axis(48, "closed", [7, 12])],
    }),
  },
  {
    name: "poissonStretchedWide",
    title: "the Poisson solver leaves only rounding on stretched axes, with hardware's kernels",
    run: solveAll(true, {
      "by a matrix and a padded transform": [axis(4), axis(5, "high", [3, 3]), axis(256, "closed", [40, 25])],
    }),
  },
  {
    name: "poissonThreads",
    title: "the tridiagonal solve has 16,000 threads on hardware's default grids",
    run: ({ engine }) =>
      asDeviceAsync(engine, true, async () => {
        const recorder = new Recorder();
        const rows = [];
        // The kernel depends on the count of lines, and a stretched axis compiles sooner than a fast transform.
        for (const axes of [
          [axis(500), axis(250, "closed", [125, 125])],
          [axis(84), axis(44, "closed", [20, 20]), axis(44, "closed", [20, 20])],
        ]) {
          const grid = createGrid(...axes);
          const { gpu, solve } = await createSolverAsync(engine, grid);
          const { submissions } = await recorder.recordAsync(async () => (solve(), gpu.submit()));
          gpu.dispose();
          const { size } = submissions.flat().find((dispatch) => labelOf(dispatch) === "tridiagonal solve");
          rows.push({ label: grid.cells.join("×"), measured: 64 * size[0], atLeast: 16_000 });
        }
        recorder.dispose();
        return rows;
      }),
  },
];
