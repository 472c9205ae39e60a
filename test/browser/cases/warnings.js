import { CreateFoil } from "babylon-immersed-fluid";
import { createSphere } from "../../support/scenes/bodies.js";
import { vec } from "../../support/scenes/measures.js";
import { createSmallTunnelAsync, fluidAt } from "../../support/scenes/tunnel.js";
import { createSectionTunnelAsync, naca0012 } from "../../support/scenes/wings.js";
import { collect, createPlainScene, stepAsync } from "../../support/scenes/world.js";

/** A sphere in a tunnel 3 m wide, with cells of 0.125 m. */
const setUps = [
  { label: "a resolved flow", diameter: 0.9, reynolds: 20, codes: [] },
  { label: "a thin layer on 8 cells across", diameter: 1, reynolds: 1e5, codes: [] },
  { label: "a thin layer on 5 cells across", diameter: 0.6, reynolds: 1e5, codes: ["UNDER_RESOLVED_FLOW"] },
  { label: "a ball at Re 1,000,000", diameter: 1, reynolds: 1e6, codes: ["DRAG_CRISIS"] },
  { label: "a body 3 cells across", diameter: 0.375, reynolds: 20, codes: ["SMALL_BODY"] },
  { label: "a blockage of 20%", diameter: 1.5, reynolds: 20, codes: ["HIGH_BLOCKAGE"] },
];

/** The warnings on a foil that `move(position, time)` moves, in a stream of 1 m/s or in none. */
async function foilWarningsAsync(context, cells, move, { steps = 4, isStill = false } = {}) {
  const scene = createPlainScene(context);
  const volume = await createSectionTunnelAsync(scene, { cells, reynolds: 2e4, height: 0.2 });
  if (isStill) volume.flow = vec(0, 0, 0);
  const [warnings, mesh] = [collect(volume.system.onWarningObservable), naca0012(scene)];
  volume.system.onBeforeStepObservable.add(({ time }) => move(mesh.position, time));
  volume.addBody(mesh);
  await stepAsync(volume, steps, 0.01);
  return warnings;
}

async function finCodesAsync(context, cells, speed) {
  const warnings = await foilWarningsAsync(context, cells, (position, time) => (position.y = speed * time));
  return warnings.map(({ code }) => code);
}

async function foilMessagesAsync(...parameters) {
  return (await foilWarningsAsync(...parameters)).map(({ message }) => message).join();
}

const tow = (position, time) => (position.x = -time);
const heave = (position, time) => (position.y = 0.002 * Math.sin(30 * time));

async function wingWarningAsync(context) {
  const scene = createPlainScene(context);
  const volume = await createSmallTunnelAsync(scene, { fluid: fluidAt(1e6) });
  const warnings = collect(volume.system.onWarningObservable);
  volume.addBody(CreateFoil("wing", { chord: 2.25, span: 2.4 }, scene));
  await stepAsync(volume, 2, 0.01);
  return warnings.find(({ code }) => code === "UNDER_RESOLVED_FLOW")?.message;
}

export default {
  title: "a warning says, once, when the answer is only qualitative",
  async run(context) {
    const rows = [];
    for (const { label, diameter, reynolds, codes } of setUps) {
      const scene = createPlainScene(context);
      const volume = await createSmallTunnelAsync(scene, { fluid: fluidAt(reynolds) });
      const warnings = collect(volume.system.onWarningObservable);
      volume.addBody(createSphere(scene, diameter));
      await stepAsync(volume, 10, 0.1);
      rows.push(
        { label, measured: warnings.map(({ code }) => code), equals: codes },
        ...warnings.map(({ code, message }) => ({
          label: `${code} names its cause`,
          measured: message,
          matches: "fluid|sphere",
        })),
      );
    }
    return [
      ...rows,
      {
        label: "a fin on 24 cells",
        measured: await finCodesAsync(context, 24, 1),
        equals: ["UNDER_RESOLVED_FLOW"],
      },
      { label: "the same, held still", measured: await finCodesAsync(context, 24, 0), equals: [] },
      { label: "a wing on 18 cells", measured: await wingWarningAsync(context), matches: "induced drag" },
      {
        label: "a towed section on 24 cells",
        measured: await foilMessagesAsync(context, 24, tow, { isStill: true }),
        matches: "a fifth of its drag",
      },
      {
        label: "a section that heaves gently",
        measured: await foilMessagesAsync(context, 24, heave, { steps: 12 }),
        matches: "swing of its lift",
      },
      { label: "a fin on 48 cells", measured: await finCodesAsync(context, 48, 1), equals: [] },
    ];
  },
};
