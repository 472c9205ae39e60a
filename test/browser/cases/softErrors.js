import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { createBox } from "../../support/scenes/bodies.js";
import { errorOfAsync, range, vec } from "../../support/scenes/measures.js";
import { createFlag, createSoftTunnelAsync, FLAG } from "../../support/scenes/softTunnel.js";

const everywhere = () => true;
const attached = (attachment) => ({ attachments: [{ where: everywhere, ...attachment }] });
const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];
const SOLID = { density: 2, youngModulus: 100 };

function badShellOptions(scene, other) {
  const [node, gone] = ["node", "gone"].map((name) => new TransformNode(name, scene));
  gone.dispose();
  return [
    [{ thickness: undefined }, "thickness is missing. Give .*preset"],
    [{ thickness: 0 }, "thickness is 0. Give .*above 0"],
    [{ density: NaN }, "density is NaN. Give"],
    [{ youngModulus: "1e4" }, 'youngModulus is "1e4". Give'],
    [{ youngModulus: 1e40 }, "out of all proportion.*Give them in Pa"],
    [{ youngsModulus: 1 }, 'Did you mean "youngModulus"'],
    [{ preset: "ruber" }, 'Did you mean "rubber"'],
    [{ model: "neohookean" }, 'Did you mean "neoHookean"'],
    [{ model: "fung" }, "fungModulus is missing. Give"],
    [{ fungModulus: 10 }, 'fungModulus has no effect.*Add model: "fung"'],
    [{ poissonRatio: 0.6 }, "poissonRatio is 0.6. Give .*0.5"],
    [{ model: "neoHookean", poissonRatio: 0.3 }, "poissonRatio is 0.3. Give 0.5"],
    ...["damping", "bendingModulus", "areaModulus", "surfaceTension", "contentDensity", "elementSize"].map(
      (name) => [{ [name]: -1 }, `${name} is -1. Give`],
    ),
    [{ contentDensity: 1 }, "needs a closed mesh.*Close it"],
    [{ loads: "stress" }, 'Did you mean "stresses"'],
    [{ network: {} }, 'no option "network".*Use:'],
    [{ fibers: { direction: vec(0, 0, 0), modulus: 1 } }, "fibers.direction is .*along the fibres"],
    [{ fibers: { direction: vec(1, 0, 0) } }, "fibers.modulus is missing. Give"],
    [{ fibers: { direction: () => undefined, modulus: 1 } }, "fibers.direction is missing. Give"],
    [{ pinned: [0, 1] }, "pinned is an array. Give a function"],
    [{ pinned: ({ x }) => x < -1 }, "pinned takes in no point.*margin"],
    [{ clamped: () => undefined }, "clamped takes in no point"],
    [{ attachments: {} }, "attachments is an object. Give an array"],
    [{ attachments: range(31).map(() => ({ to: node, where: everywhere })) }, "at most 30"],
    [attached({}), "attachments.0..to is missing. Give"],
    [attached({ to: gone }), "attachments.0..to is .*of this scene"],
    [attached({ to: node, where: undefined }), "where is missing. Give"],
    [attached({ to: node, cordsFrom: [0, 1, 0] }), "cordsFrom is an array. Give a Vector3"],
    [attached({ to: node, clamp: true, cordsFrom: vec(0, 1, 0) }), "Leave one out"],
    [attached({ to: other, clamp: true }), "need a node. Leave them out"],
  ];
}

const BAD_SOLID_OPTIONS = [
  [{ thickness: 0.1 }, 'no option "thickness"'],
  [{ poissonRatio: 0.5 }, "poissonRatio is 0.5. Give .*0.49"],
  [{ network: { positions: TRIANGLE } }, "network.cells is missing. Give"],
  [{ network: { positions: [NaN], cells: [] } }, "network.positions is .*finite numbers"],
];

export default {
  name: "softErrors",
  title:
    "a soft body that cannot work is refused at once, with its name, the cause and the cure, and leaves no trace",
  async run(context) {
    const { scene, volume } = await createSoftTunnelAsync(context);
    const other = volume.addSoftBody(createFlag(scene), FLAG);
    const [flag, box] = [createFlag(scene), createBox(scene, 0.5)];
    const shell = (mesh, options) => () => volume.addSoftBody(mesh, { ...FLAG, ...options });
    const solid = (mesh, options) => () => volume.addSoftSolid(mesh, { ...SOLID, ...options });
    const rigid = volume.addBody(createBox(scene, 0.3, vec(1, 0, 0)));
    const badMeshes = [
      ["a soft mesh again", shell(other.mesh), "soft body already. Use"],
      ["a soft mesh as a rigid body", () => volume.addBody(other.mesh), "soft body already. Use"],
      ["a rigid mesh", shell(rigid.mesh), "in this volume already. Use"],
      ["an open mesh as a solid", solid(CreateGround("ground", {}, scene)), "addSoftBody"],
      ["a shell beside the plane", shell(createBox(scene, 0.5, vec(0, 0, 2))), "plane.*Move"],
      ["a solid beside the plane", solid(createBox(scene, 0.5, vec(0, 0, 2))), "plane.*Move"],
      ["a sheet within the plane", shell(CreatePlane("plane", {}, scene)), "plane.*Move"],
      ["a cell beyond the nodes", solid(box, { network: { positions: TRIANGLE, cells: [0, 1, 3] } }), "node"],
      ["a flat cell", solid(box, { network: { positions: TRIANGLE, cells: [0, 1, 1] } }), "flat"],
      ["no cells", solid(box, { network: { positions: [], cells: [] } }), "0 indices.*Give 3"],
    ];
    const refusals = [
      ["no options", () => volume.addSoftBody(flag), 'INVALID_OPTION: .*"sheet".*options is missing. Give'],
      ...badShellOptions(scene, other).map(([options, cure]) => [
        Object.keys(options).join(),
        shell(flag, options),
        `INVALID_OPTION: .*"sheet".*${cure}`,
      ]),
      ...BAD_SOLID_OPTIONS.map(([options, cure]) => [
        `solid ${Object.keys(options)}`,
        solid(box, options),
        `INVALID_OPTION: .*"box".*${cure}`,
      ]),
      ...badMeshes.map(([label, action, cure]) => [label, action, `INVALID_MESH: .*"\\w+".*${cure}`]),
      [
        "a shell of tiny elements",
        shell(flag, { elementSize: 1e-9 }),
        "MESH_TOO_LARGE: .*larger elementSize",
      ],
      ["a solid of tiny elements", solid(box, { elementSize: 1e-9 }), "MESH_TOO_LARGE: .*larger elementSize"],
    ];
    await other.getPositionsAsync();
    const buffers = context.engine._storageBuffers.length;
    const rows = [];
    for (const [label, action, matches] of refusals) {
      const error = await errorOfAsync(action);
      rows.push({ label, measured: `${error?.code}: ${error?.message}`, matches });
    }
    return [
      ...rows,
      {
        label: "buffers left by refusals",
        measured: context.engine._storageBuffers.length - buffers,
        equals: 0,
      },
      {
        label: "a refused mesh is taken with sound options",
        measured: shell(flag)().isDisposed,
        equals: false,
      },
    ];
  },
};
