import { vec } from "../../support/scenes/measures.js";
import { createSphereTunnelAsync, meanForceAsync } from "../../support/scenes/tunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

const REYNOLDS = 0.1;

/** The sphere's diameter over the duct's width. */
const CONFINEMENT = 1 / 6;

/** How much the walls of a square duct raise the drag of a sphere on its axis, to first order. */
const WALL_FACTOR = 1 / (1 - 1.903 * CONFINEMENT);

export default {
  title: "a sphere creeping along a square duct has its wall-corrected Stokes drag",
  kind: "published",
  source: "Happel & Bart 1974",
  async run(context) {
    // In the sphere's frame the walls move with the stream.
    const wall = { type: "wall", velocity: vec(1, 0, 0) };
    const { volume, body } = await createSphereTunnelAsync(context, {
      cellsAcross: 8,
      reynolds: REYNOLDS,
      center: vec(0, 0, 0),
      boundaries: { yMin: wall, yMax: wall, zMin: wall, zMax: wall },
    });
    await stepAsync(volume, 8, 0.5);
    const drag = (await meanForceAsync(volume, body, 2, 0.5)).x;
    const { slip } = await volume.getDiagnosticsAsync();
    return [
      { label: "drag, N", measured: drag, reference: (3 * Math.PI * WALL_FACTOR) / REYNOLDS, tolerance: 0.1 },
      { label: "slip over the stream's speed", measured: slip, atMost: 0.05 },
    ];
  },
};
