import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";
import { FluidError, FluidVolume } from "babylon-immersed-fluid";
import { createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, range, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";

const size = vec(1, 1, 1);

const creating = (scene, options) => () => FluidVolume.CreateAsync("pool", options, scene);

async function refusalAsync(label, action, code, matches) {
  const error = await errorOfAsync(action);
  return [
    {
      label: `${label}: code`,
      measured: error instanceof FluidError ? error.code : String(error),
      equals: code,
    },
    { label: `${label}: message`, measured: error?.message, matches },
  ];
}

export default [
  {
    name: "errorsOfEngine",
    title: "an engine or a browser without WebGPU is refused, with the cure",
    async run({ engine }) {
      const other = new NullEngine();
      const refuseAsync = (label) =>
        refusalAsync(label, creating(new Scene(other), { size }), "WEBGPU_REQUIRED", "WebGPU");
      const rows = [
        { label: "WebGPU is supported", measured: FluidVolume.IsSupported(engine), equals: true },
        { label: "another engine is supported", measured: FluidVolume.IsSupported(other), equals: false },
        ...(await refuseAsync("another engine")),
        ...(await withPatchAsync(navigator, "gpu", undefined, () => refuseAsync("no WebGPU"))),
      ];
      other.dispose();
      return rows;
    },
  },
  {
    name: "errorsOfOptions",
    title: "bad options and a grid too large are refused at once, with the cure",
    async run({ createScene }) {
      const scene = createScene();
      const noWayOut = { xMin: { type: "inflow", velocity: vec(1, 0, 0) } };
      const refusals = [
        ["misspelt key", { size, celSize: 0.1 }, "INVALID_OPTION", '"pool".*"cellSize"'],
        ["NaN", { size, cellSize: NaN }, "INVALID_OPTION", "cellSize is NaN"],
        ["negative size", { size: vec(1, -1, 1) }, "INVALID_OPTION", "size.y is -1"],
        ["one periodic face", { size, boundaries: { xMin: "periodic" } }, "INVALID_BOUNDARIES", "xMax"],
        ["no way out", { size, boundaries: noWayOut }, "INVALID_BOUNDARIES", "outflow"],
        ["grid too large", { size, resolution: 4000 }, "GRID_TOO_LARGE", "Set cellSize to"],
        ["absurd grid", { size, cellSize: 1e-30 }, "GRID_TOO_LARGE", "Set cellSize to"],
      ];
      const start = performance.now();
      const rows = [];
      for (const [label, options, ...expected] of refusals) {
        rows.push(...(await refusalAsync(label, creating(scene, options), ...expected)));
      }
      return [...rows, { label: "time for all, ms", measured: performance.now() - start, atMost: 1000 }];
    },
  },
  {
    name: "errorsOfMeshes",
    title: "an empty mesh, a mesh beyond the limit and a bad body option are refused at once, by name",
    async run({ createScene }) {
      const scene = createScene();
      const volume = await FluidVolume.CreateAsync("pool", { size, resolution: 8 }, scene);
      const adding = (mesh, options) => () => volume.addBody(mesh, options);
      const swarm = createSphere(scene, 0.1);
      swarm.thinInstanceAdd(range(2000).map((index) => Matrix.Translation(index, 0, 0)));
      return [
        ...(await refusalAsync("empty", adding(new Mesh("ghost", scene)), "INVALID_MESH", '"ghost"')),
        ...(await refusalAsync("5 million triangles", adding(swarm), "MESH_TOO_LARGE", '"sphere"')),
        ...(await refusalAsync(
          "bad option",
          adding(createSphere(scene, 0.5), { surface: "shet" }),
          "INVALID_OPTION",
          '"sphere".*"sheet"',
        )),
      ];
    },
  },
];
