import { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import { countCrossings, trianglesOf } from "../../support/scenes/crossings.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { enclosedVolume, pointsOfAsync } from "../../support/scenes/soft.js";
import { CAPSULE_RADIUS, createSuspensionAsync, SUSPENSION_SIZE } from "../../support/scenes/suspension.js";
import { stepAsync } from "../../support/scenes/world.js";

/** The dispatches of one short step, once the start is over. */
async function countDispatchesAsync({ volume }) {
  await stepAsync(volume, 3, 0.01);
  const { dispatch } = ComputeShader.prototype;
  let count = 0;
  ComputeShader.prototype.dispatch = function (...groups) {
    count++;
    return dispatch.apply(this, groups);
  };
  await stepAsync(volume, 1, 0.01).finally(() => (ComputeShader.prototype.dispatch = dispatch));
  return count;
}

/** Counts the pairs that are near enough to touch, and the triangles of those that cross. */
async function surveyAsync(capsules) {
  const points = await Promise.all(capsules.map(pointsOfAsync));
  const found = {
    near: 0,
    crossings: 0,
    volumes: capsules.map(({ mesh }, index) => enclosedVolume(mesh, points[index])),
  };
  capsules.forEach((own, first) =>
    capsules.slice(0, first).forEach((other, second) => {
      const gap = own.centerOfMass.subtract(other.centerOfMass);
      const periods = vec(
        Math.round(gap.x / SUSPENSION_SIZE.x),
        0,
        Math.round(gap.z / SUSPENSION_SIZE.z),
      ).multiply(SUSPENSION_SIZE);
      const distance = gap.subtract(periods).length() / CAPSULE_RADIUS;
      found.near += Number(distance < 2.2);
      if (distance < 3) {
        const image = points[second].map((point) => point.add(periods));
        found.crossings += countCrossings(
          trianglesOf(own.mesh, points[first]),
          trianglesOf(other.mesh, image),
        );
      }
    }),
  );
  return found;
}

export default {
  title: "100 capsules in shear pass each other without crossing, in the dispatches of one",
  kind: "regression",
  setup: "6 cells across, 13% of the volume, for a strain of 4",
  async run(context) {
    const alone = await countDispatchesAsync(await createSuspensionAsync(context, 1));
    const crowd = await createSuspensionAsync(context, 100);
    const { volumes } = await surveyAsync(crowd.capsules);
    const together = await countDispatchesAsync(crowd);
    const surveys = await stepAsync(crowd.volume, 16, 0.25, () => surveyAsync(crowd.capsules));
    return [
      { label: "dispatches a step", measured: together, atMost: alone },
      {
        label: "most pairs within 2.2 radii at once",
        measured: peak(surveys.map(({ near }) => near)),
        atLeast: 5,
      },
      { label: "triangles that cross", measured: peak(surveys.map(({ crossings }) => crossings)), equals: 0 },
      {
        label: "largest change of a volume",
        measured: peak(surveys.at(-1).volumes.map((volume, index) => volume / volumes[index] - 1)),
        atMost: 0.01,
      },
    ];
  },
};
