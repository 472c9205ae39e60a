import { vec } from "./measures.js";
import { fluidAt } from "./tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "./world.js";

/** A box from `x[0]` to `x[1]`, centred on the x axis. */
export const boxOf = ({ x: [from, to], height, depth = 1 }) => ({
  center: vec((from + to) / 2, 0, 0),
  size: vec(to - from, height, depth),
});

/** Its half with z > 0. */
function halfBoxOf(span) {
  const { center, size } = boxOf(span);
  return { center: vec(center.x, 0, size.z / 4), size: vec(size.x, size.y, size.z / 2) };
}

/** A puff of cross-flow behind a body of 1 m, which spares the wait for shedding to grow out of rounding errors. */
const nudged = ({ x, y, z }) => vec(1, 0.5 * Math.exp(-2 * ((x - 1.25) ** 2 + y ** 2 + z ** 2)), 0);

/**
 * Runs a stream of 1 m/s along x past a mesh, on a stretched grid.
 * @param setUp - `reynolds` is for 1 m; `box` and `fine` are as for `boxOf`; `area` is that of the coefficients;
 *   `move(mesh, time)` runs before each step; `halved` leaves out z < 0, for a flow that is its mirror image there
 * @returns the volume, and the series of the `drag` and `lift` coefficients
 */
export async function runOpenFlowAsync(context, createMesh, setUp) {
  const {
    dimensions = 3,
    reynolds,
    cellsAMetre,
    box,
    fine,
    growth,
    nudge,
    move,
    halved,
    area,
    duration,
    step = 0.2,
  } = setUp;
  const regionOf = halved ? halfBoxOf : boxOf;
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    ...regionOf(box),
    refine: { ...regionOf(fine), growth },
    cellSize: 1 / cellsAMetre,
    dimensions,
    fluid: fluidAt(reynolds),
    flow: vec(1, 0, 0),
    initialVelocity: nudge ? nudged : undefined,
  });
  const mesh = createMesh(scene);
  if (move) volume.system.onBeforeStepObservable.add(({ time }) => move(mesh, time));
  const forces = volume.addBody(mesh).recordForces();
  await stepAsync(volume, Math.round(duration / step), step);
  return { volume, ...coefficientsOf(forces, halved ? area / 2 : area) };
}

/** The drag and lift coefficients of a force history, in a stream of 1 m/s along x. */
export function coefficientsOf(forces, area) {
  const along = (direction) => forces.getCoefficient({ area, speed: 1, direction });
  return { drag: along(vec(1, 0, 0)), lift: along(vec(0, 1, 0)) };
}
