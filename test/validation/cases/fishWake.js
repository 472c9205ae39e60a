import { ACROSS, FISH_GAITS, holdFishAsync, swirlAsync } from "../../support/scenes/heldFish.js";
import { mean, peak } from "../../support/scenes/measures.js";

/** Behind the tail, in body lengths. */
const DISTANCES = [0.3, 1.2];

/** The stretches of a profile that stand above half of its peak. */
function countChains(profile) {
  const isHigh = profile.map((value) => value > peak(profile) / 2);
  return isHigh.filter((high, at) => high && !isHigh[at - 1]).length;
}

const distanceFromAxis = (profile) => mean(profile.map((q, at) => q * Math.abs(ACROSS[at]))) / mean(profile);

async function measureAsync(context, label, gait) {
  const held = await holdFishAsync(context, gait);
  const [near, far] = await swirlAsync(held, DISTANCES);
  held.scene.dispose();
  const widening = (distanceFromAxis(far) - distanceFromAxis(near)) / (DISTANCES[1] - DISTANCES[0]);
  return {
    chains: countChains(far),
    onAxis: far[ACROSS.indexOf(0)] / peak(far),
    degrees: (Math.atan(widening) * 180) / Math.PI,
    profile: { label, points: far.map((q, at) => [ACROSS[at], q / peak(far)]) },
  };
}

export default {
  title:
    "a fish leaves one chain of vortex rings at a low Strouhal number, and two that diverge at a high one",
  kind: "regression",
  setup: "The danio held at Re 600, 32 and 36 cells a body length; positive Q, 1.2 lengths behind the tail",
  source: "Deng, Shao & Ren 2006, in pictures only",
  async run(context) {
    const slow = await measureAsync(context, "St 0.128", FISH_GAITS.slow);
    const fast = await measureAsync(context, "St 1.0", FISH_GAITS.fast);
    const series = [slow.profile, fast.profile];
    context.plot({
      title: "Where a fish's vortices pass",
      x: "z, lengths",
      y: "mean Q⁺ over its peak",
      series,
    });
    return [
      { label: "St 0.128: chains", measured: slow.chains, equals: 1 },
      { label: "St 1.0: chains", measured: fast.chains, equals: 2 },
      { label: "St 0.128: swirl on the axis, over its peak", measured: slow.onAxis, atLeast: 0.5 },
      { label: "St 1.0: swirl on the axis, over its peak", measured: fast.onAxis, atMost: 0.1 },
      {
        label: "St 1.0: the chains' angle to the axis, degrees (at least the slow wake's spread)",
        measured: fast.degrees,
        atLeast: slow.degrees,
      },
    ];
  },
};
