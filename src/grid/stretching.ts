import { Axis, marginLength, NO_MARGIN, type Margin } from "./axis.js";

/** A margin shorter than this many fine cells is not worth stretching, and is made of fine cells. */
const SHORTEST_MARGIN = 4;
/** The kernels divide by growth − 1, in single precision. */
const LEAST_GROWTH = 1.01;
const BISECTIONS = 60;

/** The margin of exactly this length whose cells grow by `growth` or a little less. */
function fitMargin(length: number, growth: number): Margin {
  let cells = Math.ceil(Math.log(1 + (length * (growth - 1)) / growth) / Math.log(growth));
  while (marginLength({ cells, growth: LEAST_GROWTH }) > length) {
    cells--;
  }
  let [least, most] = [LEAST_GROWTH, 2 * growth];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (least + most) / 2;
    [least, most] = marginLength({ cells, growth: middle }) < length ? [middle, most] : [least, middle];
  }
  return { cells, growth: least };
}

/**
 * An axis of `length` fine cells that is fine from `start` to `end`, or a little beyond. Nothing if it would
 * have no margin.
 * @param multiple - divides the count of cells
 */
export function stretchAxis(
  length: number,
  start: number,
  end: number,
  growth: number,
  multiple: number,
): Axis | undefined {
  for (let fineCells = Math.max(2, Math.ceil(end - start - 1e-9)); ; fineCells++) {
    const slack = length - fineCells;
    const below = (start + end - fineCells) / 2;
    if (slack < SHORTEST_MARGIN) {
      return undefined;
    }
    // A margin that is too short gives its length to the other, which moves the fine cells off their span.
    const low = below < SHORTEST_MARGIN ? 0 : slack - below < SHORTEST_MARGIN ? slack : below;
    const margins = [low, slack - low].map((margin) => (margin > 0 ? fitMargin(margin, growth) : NO_MARGIN));
    const axis = new Axis(fineCells, margins[0], margins[1]);
    if (low <= start + 1e-9 && low + fineCells >= end - 1e-9 && axis.cells % multiple === 0) {
      return axis;
    }
  }
}
