import { listDifferences } from "../../compare/differences.js";

test("the comparison of two commits sees the last bit, the sign of zero, a missing number and a changed file", () => {
  const before = { same: [1, NaN], bit: [1, 2], zero: [0], short: [1, 2], file: "abc" };
  const after = { same: [1, NaN], bit: [1, 2 + 2 ** -51], zero: [-0], short: [1], file: "abd" };
  expect(listDifferences(before, after)).toEqual([
    "bit differ in 1 of 2 numbers, by up to 2.2e-16",
    "zero differ in 1 of 1 numbers, by up to 0.0e+0",
    "short have 1 numbers in place of 2",
    "file differ",
  ]);
});
