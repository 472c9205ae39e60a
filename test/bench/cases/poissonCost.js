import { timeCopyAsync } from "../../../build/demos/benchmark/copy.js";
import { createGrid, createSolverAsync } from "../../support/scenes/poisson.js";

const CELLS = 2 ** 18;
const LENGTHS = [64, 128, 256, 512];
const ROUNDS = 5;
/** A batch of solves is timed once it lasts this long, in ms. */
const LEAST_TIME = 200;

/** Each kind of y axis, for a count of cells. A margin gains 8 cells whenever the axis doubles, which about doubles its length. */
const AXES = {
  closed: (cells) => ({ cells }),
  "with a pressure face": (cells) => ({ cells, ends: "high" }),
  stretched(cells) {
    const margin = 8 * Math.log2(cells / 16);
    return { cells: cells - 2 * margin, margins: [margin, margin] };
  },
};

/** The median cost of a solve, in copies a cell. */
async function costAsync(engine, grid) {
  const { gpu, field, solve } = await createSolverAsync(engine, grid);
  const timeAsync = async (solves) => {
    const start = performance.now();
    for (let count = 0; count < solves; count++) solve();
    await field.readAsync(4);
    return performance.now() - start;
  };
  await timeAsync(1);
  let solves = 1;
  while ((await timeAsync(solves)) < LEAST_TIME) solves *= 2;
  const costs = [];
  while (costs.length < ROUNDS) {
    const solveTime = (1e6 * (await timeAsync(solves))) / (solves * grid.cellCount);
    costs.push(solveTime / (await timeCopyAsync(engine)));
  }
  gpu.dispose();
  return costs.sort((a, b) => a - b)[ROUNDS >> 1];
}

export default {
  title:
    "a cell's cost in a 2D Poisson solve hardly grows with a y axis that is stretched or ends in a pressure face",
  async run({ engine }) {
    const rows = [];
    for (const [kind, axisOf] of Object.entries(AXES)) {
      const costs = [];
      for (const length of LENGTHS) {
        costs.push(await costAsync(engine, createGrid({ cells: CELLS / length }, axisOf(length))));
        rows.push({ label: `${kind}, ${length} cells: copies a cell`, measured: costs.at(-1) });
      }
      rows.push({ label: `${kind}: 512 cells over 128`, measured: costs[3] / costs[1], atMost: 2 });
    }
    return rows;
  },
};
