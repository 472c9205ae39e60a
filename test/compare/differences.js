/** How two lists of numbers, or two digests, differ. Nothing if they are the same to the last bit. */
function describe(before, after) {
  if (typeof before === "string") return before === after ? undefined : "differ";
  if (before.length !== after.length) return `have ${after.length} numbers in place of ${before.length}`;
  const changed = [...before.keys()].filter((index) => !Object.is(before[index], after[index]));
  const gap = (index) => Math.abs(after[index] - before[index]) / Math.max(1, Math.abs(before[index]));
  const widest = changed.reduce((most, index) => Math.max(most, gap(index)), 0);
  return changed.length > 0
    ? `differ in ${changed.length} of ${before.length} numbers, by up to ${widest.toExponential(1)}`
    : undefined;
}

/** A line for each record that has changed. A gap is taken over the value, or over 1 if that is larger. */
export function listDifferences(before, after) {
  return Object.keys(before).flatMap((name) => {
    const difference = describe(before[name], after[name]);
    return difference ? `${name} ${difference}` : [];
  });
}
