// Which tier each test is in. `npm test` runs the quick one, and `--slow` and `--firefox` the others. Jest alone runs all.
const tier = process.env.TEST_TIER;

/** The test files of the slow tier. */
const SLOW_FILES = [
  "browser/demos",
  "browser/gallery",
  "browser/modelTunnel",
  "browser/panel",
  "browser/site",
  "browser/video",
  "headless/automaticGrid",
  "headless/manual",
  "package/package",
  "unit/tooling/runner",
];

/** The test files that have cases of both tiers. */
const CASE_FILES = ["browser/cases", "headless/casesAToM", "headless/casesNToZ"];

/** The cases of the slow tier: most of those that take over 4 s on llvmpipe. */
const SLOW_CASES = new Set([
  "banks",
  "batchLostDevice",
  "batchRenderLoop",
  "batchWide",
  "combinationsBatchedQuick",
  "carreauWallShear",
  "contactStack",
  "combinationsFluidsQuick",
  "freeSurfaceJointed",
  "freeSurfaceKept",
  "freeSurfaceLostDevice",
  "freeSurfaceSoft",
  "freeSurfaceThrown",
  "linkedPlate",
  "meddling",
  "mixtureCarried",
  "mixtureLaplace",
  "mixtureSplash",
  "mixtureSplash3D",
  "movedVolumeVortex",
  "muscleErrors",
  "randomAbuseQuick",
  "randomEnergyQuick",
  "restart",
  "resumeStream",
  "riggedSwimmerClip",
  "riggedSwimmerWave",
  "sameShapeQuick",
  "softLifecycle",
  "softMovedLostDevice",
  "softSail",
  "stretchedDivergence",
  "surfaceVertexOrder",
  "crossingPeriodicFace",
  "driverFan",
  "dyeMeshes",
  "dyePlume",
  "effectParticles",
  "effectTexture",
  "measuringSections",
  "resetLostDevice",
  "softTrampoline",
  "viewRoundBody",
  "viewSoftSolid",
  "motionWhirl",
  "portableScenes",
  "portableRounding",
  "finOnServo",
  "realTimeQuick",
  "lateSwimmerMomentum",
  "lateSwimmerWall",
  "leavesBeforeFan",
  "droppedHull",
  "limitFloor",
  "limitStresses",
  "debrisBounds",
  "sceneEachFeature",
  "sceneFarAway",
  "setUpResting",
  "styleLoads",
  "styleStreaklines",
  "webGlEffects",
  "webGlLife",
  "webGlMotion",
  "waterView",
  "waterViewPlane",
]);

/**
 * The cases that run in Chrome, whose software driver is several times slower than Node's. They cover what differs
 * there: the render loop, drawing, a lost device, and each family of kernels.
 */
const CHROME_CASES = new Set([
  "batchRenderLoop",
  "clockRealTime",
  "couette",
  "deformFollows",
  "dyeTransport",
  "errorsOfEngine",
  "liveLanding",
  "recoveryFromLostDevice",
  "resumeInFlight",
  "softDrawingPicture",
  "surfaceViewPressure",
  "tissueView",
  "viewDeviceLoss",
  "viewLegends",
  "viewSlices",
  "viewStreamlines",
  "viewTracersShow",
  "viewVortices",
  "carreauWallShear",
  "crossingPeriodicFace",
  "driverFan",
  "dyeMeshes",
  "dyePlume",
  "effectParticles",
  "effectTexture",
  "measuringSections",
  "meddling",
  "resetLostDevice",
  "riggedSwimmerClip",
  "softLifecycle",
  "softSail",
  "softTrampoline",
  "stretchedDivergence",
  "viewRoundBody",
  "viewSoftSolid",
  "sceneEachFeature",
  "sceneFarAway",
  "webGlEffects",
  "webGlLife",
  "webGlMotion",
  "webGlWithoutWebGpu",
  "waterView",
  "waterViewPlane",
]);

/** The cases that also run in Firefox: each view, and the scene of the README. */
const FIREFOX_CASES = new Set([
  "batchScenes",
  "dyePlume",
  "effectParticles",
  "liveLanding",
  "softDrawingPicture",
  "surfaceViewPressure",
  "tissueView",
  "viewGrid",
  "viewOfVolume",
  "viewSlices",
  "viewStreamlines",
  "viewTracersShow",
  "viewVortices",
  "waterViewPlane",
]);

export const isWanted = (name) => !tier || tier === "firefox" || SLOW_CASES.has(name) === (tier === "slow");

export const runsInFirefox = (name) => FIREFOX_CASES.has(name);

export const runsInChrome = (name) => CHROME_CASES.has(name);

/** Patterns for the paths of the test files that are not in this tier. */
export function ignoredFiles() {
  const anyOf = (files) => `/test/(${files.join("|")})\\.test\\.js$`;
  if (tier === "slow") return [`^(?!.*${anyOf([...SLOW_FILES, ...CASE_FILES])})`];
  if (tier === "firefox") return ["^(?!.*/test/firefox/)"];
  return tier ? [anyOf(SLOW_FILES), "/test/firefox/"] : [];
}
