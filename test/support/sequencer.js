/** The files that take longest, which jest cannot know on a fresh clone. Started first, they leave no worker idle at the end. */
const LONGEST = [
  "package/package",
  "browser/demos",
  "headless/casesAToM",
  "headless/casesNToZ",
  "browser/cases",
  "headless/manual",
];

const rankOf = ({ path }) =>
  LONGEST.toReversed().findIndex((name) => path.replaceAll("\\", "/").endsWith(`${name}.test.js`));

export default class Sequencer {
  sort(tests) {
    return tests.toSorted((a, b) => rankOf(b) - rankOf(a));
  }

  cacheResults() {}
}
