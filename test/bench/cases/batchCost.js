import { countCommandsAsync } from "../../support/scenes/commands.js";
import { createSchoolAsync, stepSchoolAsync } from "../../support/scenes/school.js";
import { createHavokScene } from "../../support/scenes/world.js";

const [WARM_UP, STEPS] = [30, 30];

async function measureAsync(context, count, isOneScene) {
  const pools = await createSchoolAsync(
    context,
    count,
    isOneScene ? createHavokScene(context, { gravity: 0 }) : undefined,
  );
  await stepSchoolAsync(pools, WARM_UP);
  const start = process.cpuUsage();
  const counts = await countCommandsAsync(() => stepSchoolAsync(pools, STEPS));
  const { user, system } = process.cpuUsage(start);
  pools.forEach(({ scene }) => scene.isDisposed || scene.dispose());
  return { ...counts, time: user + system };
}

export default {
  title: "32 volumes of 64×32 cells, each with an eel of its own stroke, against one",
  async run(context) {
    const one = await measureAsync(context, 1);
    context.log(
      `A step of one: ${one.dispatches / STEPS} dispatches, ${one.submits / STEPS} submits, ${one.readbacks / STEPS} readbacks.`,
    );
    const rows = [];
    for (const [where, isOneScene] of [
      ["one scene", true],
      ["a scene each", false],
    ]) {
      const all = await measureAsync(context, 32, isOneScene);
      rows.push(
        { label: `${where}: dispatches`, measured: all.dispatches / one.dispatches, atMost: 2 },
        { label: `${where}: submits`, measured: all.submits / one.submits },
        { label: `${where}: readbacks`, measured: all.readbacks / one.readbacks },
        { label: `${where}: new buffers and shaders`, measured: all.allocations },
        { label: `${where}: processor time`, measured: all.time / one.time },
      );
    }
    return rows;
  },
};
