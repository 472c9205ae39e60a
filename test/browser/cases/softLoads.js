import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createBox } from "../../support/scenes/bodies.js";
import { peak, relativeGap, vec } from "../../support/scenes/measures.js";
import { createSheet, pointsOfAsync } from "../../support/scenes/soft.js";
import { createSoftTunnelAsync, TUNNEL } from "../../support/scenes/softTunnel.js";
import { imposeFlow } from "../../support/scenes/surfaces.js";
import { stepAsync } from "../../support/scenes/world.js";

const STILL = { flow: undefined };
const DEPTH = TUNNEL.size.z;

/** A sheet with normals, from x = 0 to 1 at y = 0, which is then carried up by 0.2 m. */
async function sheetRowsAsync(volume, scene, name, mirror) {
  const mesh = createSheet(scene, 10, 1, (s, t) => vec(mirror * s, 0, t - 0.5));
  mesh.scaling.x = mirror;
  const frontIsUp = mesh.getVerticesData("normal")[1] > 0;
  const body = volume.addSoftBody(mesh, {
    density: 2,
    thickness: 0.01,
    youngModulus: 100,
    pinned: () => true,
  });
  const dry = await body.getSurfaceLoadsAsync();
  mesh.position.y = 0.2;
  await stepAsync(volume, 2, 0.05);
  const shearRate = (y) => (y > 0.2 ? 3 : 1);
  const pressureAt = ({ x, y }) => (y > 0.2 ? 4 * x : 0);
  const zero = imposeFlow(volume, ({ y }) => vec(shearRate(y) * (y - 0.2), 0, 0), pressureAt);
  // The wall conditions allow for a diffuse wall, and this flow has a sharp one.
  const loads = await body.getSurfaceLoadsAsync({ wallConditions: false });
  const [above, below] = frontIsUp ? [loads, loads.back] : [loads.back, loads];
  const points = await pointsOfAsync(body);
  const errorOf = (value) => peak(points.map(value));
  const viscosity = TUNNEL.fluid.density * TUNNEL.fluid.kinematicViscosity;
  body.dispose();
  return [
    {
      label: `${name}: dry vertices before a step`,
      measured: dry.probeLength.filter((length) => length === 0).length,
      equals: 22,
    },
    {
      label: `${name}: error of the pressure above, Pa`,
      measured: errorOf(({ x }, at) => above.pressure[at] + zero - 4 * x),
      atMost: 0.02,
    },
    {
      label: `${name}: error of the pressure below, Pa`,
      measured: errorOf((_, at) => below.pressure[at] + zero),
      atMost: 0.02,
    },
    {
      label: `${name}: error of the shear above`,
      measured: errorOf((_, at) => above.shear[3 * at] / (3 * viscosity) - 1),
      atMost: 0.02,
    },
    {
      label: `${name}: error of the shear below`,
      measured: errorOf((_, at) => below.shear[3 * at] / -viscosity - 1),
      atMost: 0.02,
    },
    {
      label: `${name}: error of the pressure force`,
      measured: relativeGap(loads.pressureForce, vec(0, -2 * DEPTH, 0)),
      atMost: 0.01,
    },
    {
      label: `${name}: error of the viscous force`,
      measured: relativeGap(loads.viscousForce, vec(2 * viscosity * DEPTH, 0, 0)),
      atMost: 0.02,
    },
    {
      label: `${name}: error of the torque about its centre`,
      measured: relativeGap(loads.torque, vec(0, 0, -DEPTH / 3)),
      atMost: 0.01,
    },
  ];
}

async function solidRowsAsync(volume, scene) {
  const mesh = createBox(scene, vec(0.8, 0.12, 1), vec(0.5, 0, 0));
  const body = volume.addSoftSolid(mesh, { density: 2, youngModulus: 100 });
  await volume.system.stepAsync(1e-3);
  const pressureAt = ({ y }) => Math.sign(y);
  const zero = imposeFlow(volume, Vector3.Zero, pressureAt);
  const loads = await body.getSurfaceLoadsAsync();
  const normals = mesh.getVerticesData("normal");
  const errors = [...loads.pressure].map(
    (pressure, at) => normals[3 * at + 1] * (pressure + zero - normals[3 * at + 1]),
  );
  return [
    { label: "thin solid: error of the pressure on its two faces, Pa", measured: peak(errors), atMost: 0.02 },
    {
      label: "thin solid: wet vertices at the back",
      measured: loads.back.probeLength.filter(Boolean).length,
      equals: 0,
    },
    {
      label: "thin solid: error of the pressure force",
      measured: relativeGap(loads.pressureForce, vec(0, -1.6 * DEPTH, 0)),
      atMost: 0.01,
    },
  ];
}

export default {
  name: "softLoads",
  title: "a soft body's surface loads are those of an exact flow, on both sides and in the mesh's own order",
  async run(context) {
    const { scene, volume } = await createSoftTunnelAsync(context, STILL);
    // They come first in the solver's table.
    volume.addBody(createBox(scene, 0.2, vec(-0.7, -0.6, 0)));
    volume.addSoftSolid(createBox(scene, 0.2, vec(1.9, -0.6, 0)), { density: 2, youngModulus: 100 });
    const restAsync = () => volume.simulation.startAsync(volume.system.time);
    const rows = await sheetRowsAsync(volume, scene, "sheet", 1);
    await restAsync();
    rows.push(...(await sheetRowsAsync(volume, scene, "mirrored sheet", -1)));
    await restAsync();
    return [...rows, ...(await solidRowsAsync(volume, scene))];
  },
};
