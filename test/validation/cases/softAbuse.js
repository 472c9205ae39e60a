import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { near } from "../../support/scenes/findings.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { createSheet, lengthThrough, pointsOfAsync } from "../../support/scenes/soft.js";
import { createFlag, createSoftTunnelAsync, FLAG } from "../../support/scenes/softTunnel.js";
import { collect, maxSpeedAsync, stepAsync } from "../../support/scenes/world.js";

const STEEL = { density: 7800, youngModulus: 2e11, thickness: 1e-3 };
const lengthOfAsync = async (flag) =>
  lengthThrough((await pointsOfAsync(flag)).filter((_, vertex) => vertex % 2));
const calm = async (volume, atMost = 3) => ({
  label: "largest speed, m/s",
  measured: await maxSpeedAsync(volume),
  atMost,
});

const abuse = (name, title, options, runAsync, sceneOptions) => ({
  name,
  title,
  kind: "regression",
  run: async (context) => runAsync(await createSoftTunnelAsync(context, options, sceneOptions)),
});

export default [
  abuse(
    "softSteel",
    "steel with tiny elements is softened, with a warning, and does not hang",
    {},
    async ({ scene, volume }) => {
      const warnings = collect(volume.system.onWarningObservable);
      const flag = volume.addSoftBody(createFlag(scene), {
        ...STEEL,
        elementSize: 0.005,
        clamped: FLAG.pinned,
      });
      await stepAsync(volume, 3);
      return [
        {
          label: "warnings",
          measured: warnings.map(({ code, message }) => `${code} ${message}`).join(),
          matches: '^SOFTENED_BODY .*"sheet".*larger elementSize',
        },
        near("length, m", await lengthOfAsync(flag), 1, 0.001),
        await calm(volume, 6),
      ];
    },
  ),
  abuse(
    "softOddMeshes",
    "a plane of two triangles swings, and three sheets that share an edge stay joined",
    { dimensions: 3, size: vec(3.2, 2, 2), cellSize: 0.2 },
    async ({ scene, volume }) => {
      const plane = CreatePlane("plane", { size: 0.8 }, scene);
      plane.rotation.y = Math.PI / 2;
      const sail = volume.addSoftBody(plane, { ...FLAG, pinned: ({ y }) => y > 0.399 });
      const wings = [-1, 0, 1].map((side) =>
        createSheet(scene, 2, 2, (s, t) =>
          vec(1.3 + 0.4 * s * (side ? 1 : -1), 0.3 * side * s, 0.6 * t - 0.3),
        ),
      );
      const dart = volume.addSoftBody(Mesh.MergeMeshes(wings), { ...FLAG, pinned: ({ x }) => x < 0.901 });
      await stepAsync(volume, 4, 0.2);
      const [corners, points] = [await pointsOfAsync(sail), await pointsOfAsync(dart)];
      return [
        { label: "vertices of the plane", measured: corners.length, equals: 4 },
        { label: "move of its free edge, m", measured: corners[0].x, atLeast: 0.2, atMost: 0.8 },
        {
          label: "gap at the shared edge, m",
          measured: peak([9, 18].map((vertex) => Vector3.Distance(points[0], points[vertex]))),
          atMost: 1e-5,
        },
        near("length of the leading sheet, m", Vector3.Distance(points[9], points[15]), 0.4, 0.03),
        await calm(volume),
      ];
    },
  ),
  abuse(
    "softOutside",
    "a soft body outside the box falls freely, and leaves the fluid alone",
    {},
    async ({ scene, volume }) => {
      const mesh = createFlag(scene);
      mesh.position.x = 10;
      const body = volume.addSoftBody(mesh, { ...FLAG, pinned: undefined });
      await stepAsync(volume, 5, 0.1);
      const { probeLength } = await body.getSurfaceLoadsAsync();
      return [
        near("fall in half a second, m", 0.3 - body.centerOfMass.y, 1.25, 0.01),
        { label: "force, N", measured: body.force.length(), equals: 0 },
        { label: "wet vertices", measured: probeLength.filter(Boolean).length, equals: 0 },
        await calm(volume, 1.001),
      ];
    },
    { gravity: 10 },
  ),
  abuse(
    "softTeleport",
    "a flag survives pins that jump, within the box, far out of it and to NaN",
    {},
    async ({ scene, volume }) => {
      const flag = volume.addSoftBody(createFlag(scene), FLAG);
      const rows = [];
      for (const [place, goal = place] of [
        [vec(0.3, -0.6, 0)],
        [vec(NaN, 0, 0), vec(0.3, -0.6, 0)],
        [vec(0, 12, 0)],
        [vec(0, 0, 0)],
      ]) {
        flag.mesh.position = place;
        await stepAsync(volume, 10, 0.05);
        const [root] = await pointsOfAsync(flag);
        rows.push({
          label: `pins at (${place.asArray()}): distance from them, m`,
          measured: Math.hypot(root.x - goal.x, root.y - goal.y),
          atMost: 5e-6,
        });
      }
      await stepAsync(volume, 10, 0.5);
      return [...rows, near("length afterwards, m", await lengthOfAsync(flag), 1, 0.03), await calm(volume)];
    },
  ),
  abuse("softLostAnchor", "a flag whose anchor is disposed drifts off", {}, async ({ scene, volume }) => {
    const pole = new TransformNode("pole", scene);
    const flag = volume.addSoftBody(createFlag(scene), {
      ...FLAG,
      pinned: undefined,
      attachments: [{ to: pole, where: FLAG.pinned, clamp: true }],
    });
    await stepAsync(volume, 2, 0.2);
    const held = (await pointsOfAsync(flag))[0].x;
    pole.dispose();
    await stepAsync(volume, 5, 0.2);
    return [
      { label: "move of its root while held, m", measured: Math.abs(held), atMost: 1e-5 },
      { label: "a second later, m", measured: (await pointsOfAsync(flag))[0].x, atLeast: 0.2, atMost: 1.1 },
      near("length, m", await lengthOfAsync(flag), 1, 0.03),
      await calm(volume),
    ];
  }),
  abuse(
    "softStretched",
    "a sheet that is stretched to over twice its size gets more markers, and still holds the flow",
    {},
    async ({ scene, volume }) => {
      const barrier = (height) => createSheet(scene, 10, 1, (s, t) => vec(0, height * s - 0.5, t - 0.5));
      const rubber = {
        density: 100,
        thickness: 0.01,
        youngModulus: 1e5,
        model: "neoHookean",
        elementSize: 0.07,
      };
      const handle = new TransformNode("handle", scene);
      const sheet = volume.addSoftBody(barrier(0.4), {
        ...rubber,
        pinned: ({ y }) => y < -0.499,
        attachments: [{ to: handle, where: ({ y }) => y > -0.101 }],
      });
      const markerCount = () => volume.simulation.model.table.markerCount;
      await stepAsync(volume, 1, 0.1);
      const before = markerCount();
      await sheet.getSurfaceLoadsAsync();
      await stepAsync(volume, 30, 0.1, () => (handle.position.y = Math.min(0.6, handle.position.y + 0.1)));
      const [growth, drag, { pressureForce }] = [
        markerCount() / before,
        sheet.force.x,
        await sheet.getSurfaceLoadsAsync(),
      ];
      const { slip } = await volume.getDiagnosticsAsync();
      sheet.dispose();
      await volume.simulation.startAsync(volume.system.time);
      const rigid = volume.addBody(barrier(1));
      await stepAsync(volume, 30, 0.1);
      return [
        { label: "growth of the markers", measured: growth, atLeast: 1.5 },
        { label: "slip, m/s", measured: slip, atMost: 0.03 },
        near("drag against a rigid sheet's, N", drag, rigid.force.x, 0.1),
        near(
          "pressure force against a rigid sheet's, N",
          pressureForce.x,
          (await rigid.getSurfaceLoadsAsync()).pressureForce.x,
          0.1,
        ),
      ];
    },
  ),
];
