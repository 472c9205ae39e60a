import fc from "fast-check";
import { cellBudget } from "../../dist/plugin/options/cellBudget.js";
import { timePassAsync } from "../../dist/src/gpu/bandwidth.js";

const GIB = 2 ** 30;
/** What a pass of the probe reads and writes. */
const PASS_BYTES = 2 ** 27;
/** Four fifths of each one's rated bandwidth, in bytes a second, and the cells that it should get in 3D and in 2D. */
const DEVICES = [
  ["an old phone", 4e9, 27_000, 16_000],
  ["a phone", 14e9, 75_000, 39_000],
  ["a laptop", 48e9, 210_000, 99_000],
  ["a mid-range card", 216e9, 600_000, 250_000],
  ["a high-end card", 800e9, 1_700_000, 630_000],
];

const budgetOf = (dimensions, power) =>
  Number(cellBudget(dimensions, { isSoftware: false, ...power }).toPrecision(2));

/**
 * Measures a device on a made-up clock. Returns its budget in 3D, the time for which it worked, in ms, and the rounds.
 * @param timeOf - gives the time of a round, from that of its work, the round's number and the work before it
 */
async function measureAsync(bandwidth, timeOf) {
  let [rounds, worked] = [0, 0];
  const milliseconds = await timePassAsync(async (passes) => {
    const work = (1000 * passes * PASS_BYTES) / bandwidth;
    const time = timeOf(work, rounds++, worked);
    worked += work;
    return time;
  });
  return { budget: budgetOf(3, { bandwidth: (1000 * PASS_BYTES) / milliseconds }), worked, rounds };
}

describe.each(DEVICES)("%s", (_, bandwidth, cells, cellsIn2D) => {
  test("gets its budget, though its speed is a third off", () => {
    for (const factor of [2 / 3, 1, 4 / 3]) {
      const power = { bandwidth: factor * bandwidth };
      expect([budgetOf(3, power), budgetOf(2, power)]).toEqual([cells, cellsIn2D]);
    }
  });

  test("is measured in under 0.1 s of work and eight readbacks", async () => {
    const { budget, worked, rounds } = await measureAsync(bandwidth, (work) => work + 10);
    expect(budget).toBe(cells);
    expect(worked).toBeLessThan(100);
    expect(rounds).toBeLessThanOrEqual(8);
  });

  test("keeps its budget when readbacks take 5 to 15 ms, and any one meets a busy frame", () => {
    const latencies = fc.array(fc.integer({ min: 5, max: 15 }), { minLength: 16, maxLength: 16 });
    const property = fc.asyncProperty(latencies, fc.nat(8), fc.nat(200), async (late, busyRound, busy) => {
      const timeOf = (work, round) => work + late[round] + (round === busyRound ? busy : 0);
      expect((await measureAsync(bandwidth, timeOf)).budget).toBe(cells);
    });
    return fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test("keeps its budget when it runs at a quarter of its speed for the first 30 ms", async () => {
    const slowWork = (work) => 3 * Math.min(work, 30 / 4);
    const timeOf = (work, _, worked) => 10 + work + slowWork(worked + work) - slowWork(worked);
    expect((await measureAsync(bandwidth, timeOf)).budget).toBe(cells);
  });
});

// A high-end card ends the longest round within one interval, and so cannot be measured.
test.each(DEVICES.slice(0, -1))(
  "%s keeps its budget when finished work is looked for every 100 ms",
  async (_, bandwidth, cells) => {
    const { budget } = await measureAsync(bandwidth, (work) => 100 * Math.floor(work / 100 + 1));
    expect(budget).toBe(cells);
  },
);

test("a clock that stands still ends the measurement within ten passes", async () => {
  let sent = 0;
  expect(await timePassAsync(async (passes) => ((sent += passes), 0))).toBeNaN();
  expect(sent).toBeLessThan(10);
});

test("little memory lowers a fast device's budget, and no speed or memory changes software's", () => {
  const budgets = [8, 4, 1, 0.25].map((size) => budgetOf(3, { bandwidth: 1e13, memory: size * GIB }));
  expect(budgets).toEqual([1_700_000, 600_000, 210_000, 75_000]);
  expect(budgetOf(3, { isSoftware: true, bandwidth: 1e12, memory: 1 })).toBe(14_000);
});
