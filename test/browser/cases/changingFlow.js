import { errorOfAsync, peak, pointsAlong, relativeGap, vec } from "../../support/scenes/measures.js";
import { createSmallTunnelAsync } from "../../support/scenes/tunnel.js";
import { createPlainScene, stepAsync, velocitiesAtAsync } from "../../support/scenes/world.js";

export default {
  title: "an empty tunnel follows its flow when that is sped up, reversed or turned",
  async run(context) {
    const volume = await createSmallTunnelAsync(createPlainScene(context), { cellSize: 0.25 });
    const points = pointsAlong(vec(-1, -1, -1), vec(2, 1, 1), 7);
    const rows = [];
    for (const flow of [vec(2, 0, 0), vec(-1, 0, 0), vec(0, 0, 1)]) {
      volume.flow = flow;
      await stepAsync(volume, 10, 0.5);
      const gaps = (await velocitiesAtAsync(volume, points)).map((velocity) => relativeGap(velocity, flow));
      rows.push({ label: `gap from (${flow.asArray()})`, measured: peak(gaps), atMost: 0.02 });
    }
    const error = await errorOfAsync(() => (volume.flow = vec(NaN, 0, 0)));
    return [...rows, { label: "a flow of NaN", measured: error?.code, equals: "INVALID_OPTION" }];
  },
};
