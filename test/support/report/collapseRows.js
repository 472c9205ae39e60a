/** A case with no more rows than this shows them all. */
const MOST_ROWS = 12;
/** Fewer like rows than this are left as they are. */
const LEAST_ALIKE = 4;

const isMiss = ({ verdict }) => verdict === "miss";
/** Rows are alike when they have the same limits, or the same tolerance about their references. */
const demandOf = ({ expected }) => expected.replace(/^\S+ ±/, "±");

/** A miss with no number, such as NaN, is the worst of all. */
const severity = (row) => row.excess ?? (isMiss(row) ? Infinity : -Infinity);

/** Replaces each set of like judged rows in a long case by its worst, which gains a `count` and a `missCount`. */
export function collapseRows(rows) {
  if (rows.length <= MOST_ROWS) return rows;
  return rows.flatMap((row) => {
    const alike = rows.filter((other) => demandOf(other) === demandOf(row));
    if (alike.length < LEAST_ALIKE) return [row];
    const worst = alike.reduce((most, other) => (severity(other) > severity(most) ? other : most));
    return row === worst ? [{ ...row, count: alike.length, missCount: alike.filter(isMiss).length }] : [];
  });
}
