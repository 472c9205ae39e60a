/** The browser cases that would take `npm test` past its 20 minutes in software. `ALL_TESTS=1` runs them too. */
const SLOW = new Set([
  "banks",
  "clampedStripFlat",
  "contactStack",
  "crossingVolume",
  "deformingMeshes",
  "havokBystander",
  "landingCube",
  "lifecycleLeaks",
  "meddling",
  "outflowBackflow",
  "randomEnergyQuick",
  "softForcesFlat",
  "softLostDevice",
  "softMovedBox",
  "softMovedLostDevice",
  "stretchedDivergence",
  "surfaceAfterLostDevice",
  "surfaceViewSoft",
  "resetLostDevice",
  "riggedSwimmerWave",
]);

export const isWanted = (name) => process.env.ALL_TESTS === "1" || !SLOW.has(name);
