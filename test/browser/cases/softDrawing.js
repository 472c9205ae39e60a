import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { DirectionalLight } from "@babylonjs/core/Lights/directionalLight.js";
import { ShadowGenerator } from "@babylonjs/core/Lights/Shadows/shadowGenerator.js";
import "@babylonjs/core/Lights/Shadows/shadowGeneratorSceneComponent.js";
import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import { CreatePlane } from "@babylonjs/core/Meshes/Builders/planeBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { SubMesh } from "@babylonjs/core/Meshes/subMesh.js";
import { Drawing } from "../../../dist/plugin/soft/drawing/drawing.js";
import { vertexStruct } from "../../../dist/plugin/soft/drawing/kernels.js";
import { readRestMesh } from "../../../dist/plugin/soft/drawing/restMesh.js";
import { Box } from "../../../dist/plugin/medium/box.js";
import { GpuBuffer } from "../../../dist/src/gpu/gpuBuffer.js";
import { Grid } from "../../../dist/src/grid/grid.js";
import { motionStruct } from "../../../dist/src/structure/motion.js";
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { addBone, addMorphTarget, positionsOf } from "../../support/scenes/deformers.js";
import { errorOfAsync, mean, peak, range, vec } from "../../support/scenes/measures.js";

const PIXELS = 128;
const FIRST_NODE = 3;

/** 8 m wide and periodic along x. */
const boxOf = (dimensions) =>
  new Box(new Grid(dimensions, [32, 32, dimensions === 3 ? 32 : 1], [8, 8, 8], [true]), vec(0, 0, 0.25));

const pointsOf = (values) => range(values.length / 3).map((at) => Vector3.FromArray(values, 3 * at));
const largestGap = (a, b) => peak(a.map((point, at) => Vector3.Distance(point, b[at])));

function worldPointsOf(mesh, positions = positionsOf(mesh)) {
  const world = mesh.computeWorldMatrix(true);
  return pointsOf(positions).map((point) => Vector3.TransformCoordinates(point, world));
}

/** Rolls the plane y = 0 up round an axis along z. */
const roll =
  (radius) =>
  ({ x, y, z }) =>
    vec((radius - y) * Math.sin(x / radius), radius - (radius - y) * Math.cos(x / radius), z);

/** World points and simplices that fill a box from `low` to `high`, with `counts` cubes along its axes. */
function lattice(low, high, counts) {
  const strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
  const places = range(strides[2] * (counts[2] + 1)).map((node) =>
    counts.map((count, axis) => Math.floor(node / strides[axis]) % (count + 1)),
  );
  const orders = (axes) =>
    axes.length === 0
      ? [[]]
      : axes.flatMap((axis) => orders(axes.filter((other) => other !== axis)).map((rest) => [axis, ...rest]));
  const axes = range(3).filter((axis) => counts[axis] > 0);
  const cells = places.flatMap((place, node) =>
    (axes.every((axis) => place[axis] < counts[axis]) ? orders(axes) : []).flatMap((order) => {
      const path = order.reduce((nodes, axis) => [...nodes, nodes.at(-1) + strides[axis]], [node]);
      const swaps = order.flatMap((axis, at) => order.slice(at).filter((later) => later < axis)).length;
      return swaps % 2 === 0 ? path : [path[1], path[0], ...path.slice(2)];
    }),
  );
  const shareOf = (place) => vec(...place.map((step, axis) => step / (counts[axis] || 1)));
  return { points: places.map((place) => high.subtract(low).multiply(shareOf(place)).add(low)), cells };
}

/** A drawing on hand-made nodes. `move(map)` puts each node where `map` takes its world position at rest. */
async function drawAsync(mesh, { points, cells }, { dimensions = 3, isSolid = false } = {}) {
  const box = boxOf(dimensions);
  const toGrid = (point) => box.vectorToGrid(point.subtract(box.origin));
  const positions = Float64Array.from(points.flatMap(toGrid));
  const network = { dimensions, isSolid, positions, cells: Uint32Array.from(cells) };
  const source = { firstNode: undefined, version: 0, speed: 0 };
  const work = Drawing.Create(readRestMesh(mesh, box), network, box, source);
  let step = work.next();
  while (!step.done) step = work.next();
  const drawing = step.value;
  await drawing.ready;
  function move(map) {
    const moved = points.map((point) => toGrid(map(point)));
    const records = motionStruct.allocate(FIRST_NODE + points.length);
    moved.forEach((position, node) => motionStruct.write(records, FIRST_NODE + node, { position }));
    const corner = (pick) => range(3).map((axis) => pick(...moved.map((point) => point[axis])));
    source.motions?.dispose();
    source.motions = new GpuBuffer(mesh.getEngine(), "nodes", records.byteLength, () => records);
    Object.assign(source, { firstNode: FIRST_NODE, low: corner(Math.min), high: corner(Math.max) });
    source.version++;
  }
  mesh.onDisposeObservable.add(() => source.motions?.dispose());
  return { drawing, move };
}

/** What the next frame draws, in world space. */
async function drawnAsync(mesh, drawing) {
  mesh.getScene().onBeforeRenderTargetsRenderObservable.notifyObservers(mesh.getScene());
  const records = await drawing.instance.filler.vertices.readAsync();
  const world = mesh.getWorldMatrix();
  const read = (field, transform, matrix) =>
    range(mesh.getTotalVertices()).map((at) =>
      transform(Vector3.FromArray(vertexStruct.read(records, at, field)), matrix),
    );
  const turn = (vector, matrix) => Vector3.TransformNormal(vector, matrix).normalize();
  return {
    points: read("position", Vector3.TransformCoordinates, world),
    normals: read("normal", turn, world.clone().invert().transpose()),
    tangents: read("tangent", turn, world),
  };
}

function boundsRow(label, mesh, points) {
  const { minimumWorld, maximumWorld } = mesh.getBoundingInfo().boundingBox;
  const held = points.map((point) => Vector3.Clamp(point, minimumWorld, maximumWorld));
  return { label: `${label}: beyond the bounds, m`, measured: largestGap(points, held), atMost: 1e-5 };
}

/** A slab, finer than its network and with hard edges, is rolled up and then carried round the box. */
async function slabRowsAsync(scene, label, network, options) {
  const mesh = createBox(scene, vec(1, 1, 1));
  mesh.increaseVertices(15);
  mesh.scaling.set(-2, 0.1, 0.5);
  const tangents = range(mesh.getTotalVertices()).flatMap(() => [-1, 0, 0, 1]);
  mesh.setVerticesData("tangent", tangents);
  const rest = worldPointsOf(mesh);
  const normals = pointsOf(mesh.getVerticesData("normal")).map(({ x, y, z }) => vec(-x, y, z));
  const { drawing, move } = await drawAsync(mesh, network, options);
  const atRest = pointsOf(await drawing.getPositionsAsync());
  move((point) => roll(2)(point).add(vec(16, 0, 0)));
  mesh.position.set(1, 2, 3);
  mesh.rotation.set(0.3, 0.5, 0.7);
  const drawn = await drawnAsync(mesh, drawing);
  const reported = pointsOf(await drawing.getPositionsAsync()).map((point) => point.subtract(vec(16, 0, 0)));
  const turned = ({ x, y, z }, at) => {
    const [cos, sin] = [Math.cos(rest[at].x / 2), Math.sin(rest[at].x / 2)];
    return vec(x * cos - y * sin, x * sin + y * cos, z);
  };
  const inner = (vectors) => vectors.filter((_, at) => Math.abs(rest[at].x) < 0.8);
  const along = rest.map((_, at) => turned(vec(1, 0, 0), at));
  const gapRow = (name, a, b, atMost) => ({ label: `${label}: ${name}`, measured: largestGap(a, b), atMost });
  return [
    gapRow("error at rest, m", atRest, rest, 1e-5),
    gapRow("error when rolled, m", reported, rest.map(roll(2)), 0.005),
    gapRow("drawn image from reported, m", drawn.points, reported, 1e-4),
    // A facet's normal would be wrong by 0.05.
    gapRow("error of normals", inner(drawn.normals), inner(normals.map(turned)), 0.03),
    gapRow("error of tangents", inner(drawn.tangents), inner(along), 0.03),
    boundsRow(label, mesh, drawn.points),
  ];
}

async function shapeRowsAsync(context) {
  const scene = context.createScene();
  const rows = [];
  for (const [dimensions, isSolid] of [2, 3].flatMap((count) => [false, true].map((flag) => [count, flag]))) {
    const high = vec(1, isSolid ? 0.05 : 0, dimensions === 3 ? 0.25 : 0);
    const network = lattice(high.negate(), high, [10, Number(isSolid), dimensions === 3 ? 3 : 0]);
    const label = `${dimensions}D ${isSolid ? "solid" : "shell"}`;
    rows.push(...(await slabRowsAsync(scene, label, network, { dimensions, isSolid })));
  }
  return rows;
}

/** A lit floor that takes the shadows of `casters`, and a material with a chequer on each half of a mesh. */
function createStage(context) {
  const scene = context.createScene();
  scene.useRightHandedSystem = true;
  const camera = new FreeCamera("camera", vec(1.8, 2.2, 2.4), scene);
  camera.setTarget(vec(0, -0.2, 0));
  camera.outputRenderTarget = new RenderTargetTexture("picture", PIXELS, scene);
  const light = new DirectionalLight("sun", vec(-0.5, -1, 0.1), scene);
  light.position.set(2, 4, 0);
  const casters = new ShadowGenerator(2 * PIXELS, light).getShadowMap().renderList;
  const floor = CreateGround("floor", { width: 6, height: 6 }, scene);
  floor.position.y = -0.5;
  floor.receiveShadows = true;
  const chequer = new Uint8Array(4 * 25).map((_, at) => (Math.floor(at / 4) % 2 === 0 ? 255 : 128));
  const material = new MultiMaterial("halves", scene);
  material.subMaterials = range(2).map((half) => {
    const part = new StandardMaterial("half", scene);
    part.diffuseTexture = RawTexture.CreateRGBATexture(chequer, 5, 5, scene, false);
    part.diffuseColor.set(1, half, 0.2);
    return part;
  });
  async function pictureAsync() {
    await scene.whenReadyAsync(true);
    context.engine.beginFrame();
    scene.render();
    context.engine.endFrame();
    return [...(await camera.outputRenderTarget.readPixels())];
  }
  return { scene, casters, material, pictureAsync };
}

const changedShare = (a, b) => mean(a.map((value, at) => Number(Math.abs(value - b[at]) > 24)));

async function pictureRowsAsync(context) {
  const { scene, casters, material, pictureAsync } = createStage(context);
  const mesh = CreatePlane("sheet", { size: 2, sideOrientation: Mesh.DOUBLESIDE }, scene);
  mesh.rotation.x = Math.PI / 2;
  mesh.bakeCurrentTransformIntoVertices();
  const reference = mesh.clone("reference").makeGeometryUnique();
  reference.increaseVertices(23);
  const rest = pointsOf(positionsOf(reference));
  const normals = pointsOf(reference.getVerticesData("normal"));
  const turned = normals.flatMap(({ y }, at) => [
    -y * Math.sin(rest[at].x / 0.7),
    y * Math.cos(rest[at].x / 0.7),
    0,
  ]);
  reference.setVerticesData(
    "position",
    rest.flatMap((point) => roll(0.7)(point).asArray()),
  );
  reference.setVerticesData("normal", turned);
  for (const sheet of [mesh, reference]) {
    const count = sheet.getTotalIndices() / 4;
    sheet.releaseSubMeshes();
    range(4).forEach((part) => SubMesh.CreateFromIndices(part % 2, part * count, count, sheet));
    sheet.material = material;
    casters.push(sheet);
  }
  mesh.setEnabled(false);
  const wanted = await pictureAsync();
  reference.dispose();
  mesh.setEnabled(true);
  const flat = await pictureAsync();

  const { drawing, move } = await drawAsync(mesh, lattice(vec(-1, 0, -1), vec(1, 0, 1), [16, 0, 8]));
  const row = async (label, picture, limits) => ({
    label: `share of pixels that differ: ${label}`,
    measured: changedShare(await pictureAsync(), picture),
    ...limits,
  });
  const rows = [await row("at rest", flat, { atMost: 0.002 })];
  move(roll(0.7));
  rows.push(await row("rolled, from flat", flat, { atLeast: 0.05 }));
  mesh.position.x = 100;
  mesh.scaling.set(3, 1, 0.5);
  scene.onBeforeCameraRenderObservable.addOnce(() => void drawing.getPositionsAsync());
  rows.push(await row("rolled, with the mesh moved far off", wanted, { atMost: 0.004 }));
  const { length } = await drawing.getPositionsAsync();
  drawing.dispose();
  mesh.position.x = 0;
  mesh.scaling.setAll(1);
  rows.push(await row("given back", flat, { atMost: 0 }));
  return [...rows, { label: "vertices reported", measured: length / 3, equals: 8 }];
}

async function lifeRowsAsync(context) {
  const { engine } = context;
  const scene = context.createScene();
  const network = lattice(vec(-1, -1, -1), vec(1, 1, 1), [2, 2, 2]);
  const mesh = createSphere(scene, 1, Vector3.Zero(), { segments: 4 });
  const own = mesh.geometry;
  const local = positionsOf(mesh);
  const earlier = mesh.clone("earlier");
  addMorphTarget(
    mesh,
    local.map((value) => 2 * value),
  ).influence = 0.5;
  addBone(mesh).rotation = vec(0, 0, Math.PI / 2);
  const posed = pointsOf(local).map(({ x, y, z }) => vec(-y, x, z).scale(1.5));
  const buffers = engine._storageBuffers.length;
  const [{ drawing }, other] = await Promise.all(
    [mesh, earlier].map((each) => drawAsync(each, network, { isSolid: true })),
  );
  const pipelines = Object.keys(engine._compiledComputeEffects).length;
  const later = mesh.clone("later");
  const isLaterOwn = later.geometry === own && later.morphTargetManager !== null;
  later.dispose();
  earlier.dispose();

  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  await drawing.restoreAsync();
  const drawn = await drawnAsync(mesh, drawing);
  const outward = posed.map((point) => point.normalizeToNew());
  drawing.dispose();
  const late = await errorOfAsync(() => other.drawing.getPositionsAsync());
  return [
    { label: "pipelines of two bodies", measured: pipelines, equals: 2 },
    { label: "a later clone has the own geometry", measured: isLaterOwn, equals: true },
    {
      label: "error of the pose on a new device, m",
      measured: largestGap(drawn.points, posed),
      atMost: 1e-5,
    },
    { label: "error of its normals", measured: largestGap(drawn.normals, outward), atMost: 1e-4 },
    { label: "own geometry back", measured: mesh.geometry === own && !own.isDisposed(), equals: true },
    { label: "its users", measured: own.meshes.length, equals: 1 },
    { label: "geometries", measured: scene.geometries.length, equals: 1 },
    { label: "buffers left", measured: engine._storageBuffers.length - buffers, equals: 0 },
    { label: "after its mesh is disposed", measured: late?.code, equals: "DISPOSED" },
    ...(await refusalRowsAsync(scene)),
  ];
}

function refusalRowsAsync(scene) {
  const spoilers = {
    "not a Mesh": () => ({}),
    disposed: (mesh) => mesh.dispose(),
    "is an instance": (mesh) => mesh.createInstance("instance"),
    "has instances": (mesh) => void mesh.createInstance("instance"),
    "all bend": (mesh) => mesh.thinInstanceSetBuffer("matrix", new Float32Array(16)),
    "Pass the child": (mesh) => (mesh.parent = new Mesh("root", scene)),
    "no surface": () => CreateLines("line", { points: [vec(0, 0, 0), vec(1, 0, 0)] }, scene),
    collapsed: (mesh) => void (mesh.scaling.y = 0),
    "vertex 2 is not finite": (mesh) => mesh.setVerticesData("position", positionsOf(mesh).fill(NaN, 7, 8)),
    "index of 99": (mesh) => mesh.setIndices([0, 1, 99]),
  };
  const rows = Object.entries(spoilers).map(async ([matches, spoil]) => {
    const mesh = createBox(scene, vec(1, 1, 1));
    const error = await errorOfAsync(() => readRestMesh(spoil(mesh) ?? mesh, boxOf(3)));
    return { label: "refusal", measured: error?.message, matches };
  });
  return Promise.all(rows);
}

export default [
  {
    name: "softDrawingShape",
    title: "vertices, normals and tangents follow every kind of network, wherever the mesh is moved",
    run: shapeRowsAsync,
  },
  {
    name: "softDrawingPicture",
    title: "a plane of two triangles bends with its network, and keeps its materials and its shadow",
    run: pictureRowsAsync,
  },
  {
    name: "softDrawingLife",
    title: "a drawing takes a mesh in its pose, spares its clones, outlives a device and leaves nothing",
    ownEngine: true,
    run: lifeRowsAsync,
  },
];
