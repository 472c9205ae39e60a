import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { createBox } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { relativeGap, vec } from "../../support/scenes/measures.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { createFlag, createSoftTunnelAsync, FLAG } from "../../support/scenes/softTunnel.js";
import { stepAsync } from "../../support/scenes/world.js";

const FINE = { cellSize: 0.0625 };
const VARIANTS = {
  baseline: { forcing: { scheme: "baseline" } },
  iterative: { forcing: { scheme: "iterative" } },
  hybrid: { forcing: { scheme: "hybrid" } },
  tolerance: { forcing: { tolerance: 1e-3 } },
  refine: { refine: { center: vec(0.5, 0.3, 0), size: vec(1.6, 1.2, 0.5) } },
};

/** A clamped sheet bends in the stream. */
async function bendAsync(context, options, sceneOptions) {
  const { scene, volume } = await createSoftTunnelAsync(context, { ...FINE, ...options }, sceneOptions);
  const body = volume.addSoftBody(createFlag(scene), {
    ...FLAG,
    clamped: FLAG.pinned,
    bendingModulus: 0.5,
    elementSize: 0.1,
  });
  const tipAsync = async () => (await pointsOfAsync(body)).at(-1);
  const start = await tipAsync();
  await stepAsync(volume, 10, 0.2);
  const { pressureForce, viscousForce, torque } = await body.getSurfaceLoadsAsync();
  const bend = Vector3.Distance(await tipAsync(), start);
  const result = {
    repeats: volume.simulation.model.repeats?.count ?? 0,
    bend,
    force: body.force,
    torque: body.torque,
    integral: pressureForce.add(viscousForce),
    moment: torque,
  };
  volume.dispose();
  return result;
}

export default [
  {
    name: "softSettings",
    title: "a sheet bends alike under every forcing scheme, on a refined grid and in a right-handed scene",
    kind: "regression",
    async run(context) {
      const plain = await bendAsync(context);
      const rows = [
        { label: "move of the tip, m", measured: plain.bend, atLeast: 0.05 },
        {
          label: "surface loads against the force",
          measured: relativeGap(plain.integral, plain.force),
          atMost: 0.15,
        },
        {
          label: "surface loads against the torque, over the force times 1 m",
          measured: Vector3.Distance(plain.moment, plain.torque) / plain.force.length(),
          atMost: 0.05,
        },
        near(
          "right-handed: move of the tip, m",
          (await bendAsync(context, {}, { rightHanded: true })).bend,
          plain.bend,
          1e-6,
        ),
      ];
      for (const [name, options] of Object.entries(VARIANTS)) {
        const { bend, force, repeats } = await bendAsync(context, options);
        if (options.forcing?.tolerance)
          rows.push({ label: `${name}: repeats, which could not help`, measured: repeats, equals: 0 });
        rows.push(
          near(`${name}: move of the tip, m`, bend, plain.bend, 0.1),
          near(`${name}: drag, N`, force.x, plain.force.x, 0.1),
        );
      }
      return rows;
    },
  },
  {
    name: "softPeriodic",
    title: "a stream carries a sheet and a solid twice through a periodic box, and nothing is disturbed",
    kind: "regression",
    async run(context) {
      const { scene, volume } = await createSoftTunnelAsync(context, {
        flow: undefined,
        boundaries: "periodic",
        initialVelocity: () => vec(1, 0, 0),
      });
      const light = { density: 2, youngModulus: 200, pinned: undefined };
      const bodies = [
        volume.addSoftBody(createFlag(scene), { ...FLAG, ...light, youngModulus: 1e3 }),
        volume.addSoftSolid(createBox(scene, 0.4, vec(1.5, -0.5, 0)), light),
      ];
      await stepAsync(volume, 2, 0.5);
      const before = await Promise.all(bodies.map(pointsOfAsync));
      const [{ velocity }] = await volume.sampleAsync([vec(0, -0.8, 0)]);
      await stepAsync(volume, 16, 0.4);
      const after = await Promise.all(bodies.map(pointsOfAsync));
      return [
        ...["sheet", "solid"].map((name, body) =>
          near(`${name}: distance carried, m`, after[body][0].x - before[body][0].x, 6.4 * velocity.x, 0.02),
        ),
        near("largest speed, m/s", (await volume.getDiagnosticsAsync()).maxSpeed, velocity.x, 0.03),
      ];
    },
  },
];
