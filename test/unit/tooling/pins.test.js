import { judgeCase } from "../../support/cases/judge.js";
import { compareWithPins } from "../../support/cases/pins.js";

const drag = (measured, label = "drag") => ({ label, measured, reference: 1, tolerance: 0.1 });
const PIN = { reference: 1.2, tolerance: 0.01 };
const BAND = { atLeast: 1, atMost: 1.3 };

test.each([
  [1, undefined, "passed", undefined],
  [1.2, undefined, "failed", "misses its target"],
  [1.205, PIN, "known miss", undefined],
  [1.25, PIN, "failed", "is 1.25, but is pinned to 1.2 ± 1%"],
  [1.05, PIN, "failed", "now meets its target, so remove its pin"],
  [1.05, BAND, "failed", "now meets its target, so remove its pin"],
  [1.05, { ...BAND, mayPass: true }, "passed", undefined],
  [0.95, { ...BAND, mayPass: true }, "failed", "is 0.95, but is pinned to ≥ 1, ≤ 1.3"],
  [NaN, PIN, "failed", "is NaN, but is pinned to 1.2 ± 1%"],
  [NaN, { ...PIN, mayBeNaN: true }, "known miss", undefined],
  [1.2, { mayBeNaN: true }, "failed", "is 1.2, but is pinned to NaN"],
])("%s, pinned to %j: %s", (measured, pin, outcome, surprise) => {
  expect(compareWithPins(judgeCase({ rows: [drag(measured)] }), pin && { drag: pin })).toEqual({
    outcome,
    surprises: surprise ? [`"drag" ${surprise}.`] : [],
  });
});

test.each([
  ["another row's miss", { rows: [drag(1.2), drag(1.2, "lift")] }],
  ["an error", { rows: [drag(1.2)], problems: ["thrown"] }],
  ["the loss of its row", { rows: [drag(1, "lift")] }],
])("a pin does not excuse %s", (_, result) => {
  expect(compareWithPins(judgeCase(result), { drag: PIN }).outcome).toBe("failed");
});
