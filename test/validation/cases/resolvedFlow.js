import { createSphereTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

async function dragAsync(context, reynolds, turbulence) {
  const { volume, body } = await createSphereTunnelAsync(context, { cellsAcross: 8, reynolds, turbulence });
  await stepAsync(volume, 14, 0.5);
  return (await meanForceAsync(volume, body, 2, 0.5)).x;
}

/** The share by which the automatic model changes the drag. */
async function changeAsync(context, reynolds) {
  const plain = await dragAsync(context, reynolds, "none");
  return Math.abs((await dragAsync(context, reynolds, "auto")) / plain - 1);
}

export default {
  title:
    "the automatic turbulence model is off in a resolved flow, and changes a sphere's drag by a few per cent as it fades in",
  kind: "regression",
  setup: "8 cells across. The model fades in between cell Reynolds numbers of 25 and 75",
  async run(context) {
    return [
      {
        label: "Re 100, 12.5 a cell: change of the drag",
        measured: await changeAsync(context, 100),
        atMost: 1e-6,
      },
      // The lower limit shows that the model acted.
      {
        label: "Re 300, 37.5 a cell: change of the drag",
        measured: await changeAsync(context, 300),
        atLeast: 1e-3,
        atMost: 0.05,
      },
    ];
  },
};
