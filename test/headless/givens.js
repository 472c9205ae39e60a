// What each page's examples take for granted, in TypeScript.
import { importsOf } from "../support/docExamples.js";

/** The names that an example may use with no import. */
const IMPORTS = {
  "@babylonjs/core/Lights/directionalLight.js": "DirectionalLight",
  "@babylonjs/core/Lights/Shadows/shadowGenerator.js": "ShadowGenerator",
  "@babylonjs/core/Loading/sceneLoader.js": "ImportMeshAsync",
  "@babylonjs/core/Materials/shaderMaterial.js": "ShaderMaterial",
  "@babylonjs/core/Maths/math.color.js": "Color3",
  "@babylonjs/core/Maths/math.vector.js": "Matrix Vector3",
  "@babylonjs/core/Meshes/meshBuilder.js": "MeshBuilder",
  "@babylonjs/core/Meshes/transformNode.js": "TransformNode",
  "@babylonjs/core/Particles/particleSystem.js": "ParticleSystem",
  "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js":
    "PhysicsConstraintAxis PhysicsConstraintMotorType PhysicsShapeType",
  "@babylonjs/core/Physics/v2/physicsAggregate.js": "PhysicsAggregate",
  "@babylonjs/core/Physics/v2/physicsConstraint.js": "HingeConstraint",
  "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js": "HavokPlugin",
  "@babylonjs/core/scene.js": "Scene",
  "babylon-immersed-fluid":
    "CreateFish CreateFoil FieldsToVtkAsync Fluids FluidVolume ForcesToCsv ReadAerofoil SeriesToVtk StudyGridAsync SurfacesToVtkAsync TravellingWave",
};

const scene = `
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import * as headless from "babylon-immersed-fluid/node";
const scene = new Scene(await headless.CreateHeadlessEngineAsync());
const createBall = () => MeshBuilder.CreateSphere("ball", { diameter: 0.5, segments: 8 }, scene);
const createSheet = (width: number, height: number) => MeshBuilder.CreatePlane("sheet", { width, height }, scene);
const mesh = createBall();
`;
const volume = `${scene}
const options = { size: new Vector3(2, 2, 2), resolution: 12, flow: new Vector3(1, 0, 0) };
const volume = await FluidVolume.CreateAsync("volume", options, scene);
const [pool, tunnel, sea] = [volume, volume, volume];
`;
const body = `${volume}const body = volume.addBody(mesh);\n`;

const GIVENS = {
  "docs/video.md": volume,
  "README.md": scene,
  "docs/batches.md": `${scene}const engine = scene.getEngine();`,
  "docs/bodies.md": `${body}const paddle = mesh;`,
  "docs/effects.md": `${volume}
    const [nozzle, cursor] = [mesh, Vector3.Zero()];
    const [material, particleSystem] = [new ShaderMaterial("own", scene, "own"), new ParticleSystem("motes", 9, scene)];
    import "@babylonjs/core/Meshes/thinInstanceMesh.js";
    const grains = createBall();
    grains.thinInstanceAdd(Matrix.Identity());`,
  "docs/engines.md": scene,
  "docs/files.md": body,
  "docs/free-surface.md": `${scene}const [size, boat] = [new Vector3(2, 1, 2), mesh];`,
  "docs/gaits.md": volume,
  "docs/getting-started.md": "",
  "docs/headless.md": 'import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";\n',
  "docs/measuring.md": `${body}const [diameter, depth, center, point] = [0.5, 1, Vector3.Zero(), Vector3.Zero()];
    const measureDragAsync = async ({ cellSize }: { cellSize: number }) => 1 + cellSize;`,
  "docs/mesh-formats.md": `${volume}
    import { readFileSync } from "node:fs";
    const fetch = async (_: string) => new Response(readFileSync("../../test/unit/fixtures/meshes/gmsh41.msh"));`,
  "docs/panel.md": volume,
  "docs/soft-bodies.md": `${volume}
    const [block, boom, cleat] = [createBall(), createBall(), createBall()];
    const [sail, corner] = [createSheet(4, 3), createSheet(1, 3)];
    [sail.position.y, corner.position.y, corner.position.x, cleat.position.x] = [1.5, 1.5, 2.5, -3];
    const jib = volume.addSoftBody(corner, { preset: "cloth" });`,
  "docs/surface-loads.md": volume,
  "docs/swimmers.md": `${scene}
    const HavokPhysics = headless.LoadHavokAsync;
    const ImportMeshAsync: typeof loader.ImportMeshAsync = (_, ...rest) => loader.ImportMeshAsync(String(process.env.FISH_URL), ...rest);
    import * as loader from "@babylonjs/core/Loading/sceneLoader.js";`,
  "docs/tissue.md": scene,
  "docs/views.md": `${volume}const [U, L, sun] = [1, 1, new DirectionalLight("sun", Vector3.Down(), scene)];
    import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";`,
  "docs/wall-model.md": scene,
  "docs/volumes.md": `${volume}
    const [ball, fish, head, trunk, tail, pipe, disc] = [createBall(), createBall(), createBall(), createBall(), createBall(), createBall(), createSheet(0.4, 0.4)];`,
};

/** The imports that a page's own examples lack, and its givens. */
export function givensOf(page, examples) {
  if (!(page in GIVENS))
    throw new Error(`Say in test/headless/givens.js what the examples of ${page} take for granted.`);
  const own = importsOf(examples).join();
  const imports = Object.entries(IMPORTS).flatMap(([module, names]) =>
    names
      .split(" ")
      .flatMap((name) =>
        new RegExp(`\\b${name}\\b`).test(own) ? [] : `import { ${name} } from "${module}";\n`,
      ),
  );
  return `${imports.join("")}${GIVENS[page].replace(/^ +/gm, "")}\n`;
}
