// The views, mostly on fields that are given by formulas.
import "@babylonjs/core/Materials/standardMaterial.js";
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidVolume } from "babylon-immersed-fluid";
import { MAGNITUDE_COLORS, SIGNED_COLORS } from "../../../dist/plugin/views/colorMaps.js";
import { createView } from "../../../dist/plugin/views/createView.js";
import { FieldSet } from "../../../dist/src/step/fieldSet.js";
import { Units } from "../../../dist/plugin/medium/units.js";
import { GpuContext } from "../../../dist/src/gpu/gpuContext.js";
import { Grid } from "../../../dist/src/grid/grid.js";
import { BodyTable } from "../../../dist/src/immersed/bodyTable.js";
import { createBox } from "../../support/scenes/bodies.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { createStudio, pixelAt, PIXELS, streakHeadsAsync } from "../../support/scenes/studio.js";
import { ringSilhouette, vortexRing } from "../../support/scenes/vortices.js";

/** The box is a cube of this side, in m, about a centre away from the origin. */
const SIDE = 2;
const CENTER = new Vector3(5, -3, 1);
const CELLS = 16;

const sleepAsync = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const share = (items, test) => items.filter(test).length / items.length;

function* cellsOf({ cells: [nx, ny, nz], dimensions }, ghosts) {
  const layers = dimensions === 3 ? ghosts : 0;
  for (let z = -layers; z < nz + layers; z++)
    for (let y = -ghosts; y < ny + ghosts; y++) for (let x = -ghosts; x < nx + ghosts; x++) yield [x, y, z];
}

/** A source whose fields are functions of the offset from the centre, in SI units. */
function createSource(
  scene,
  { dimensions = 3, velocity, pressure = () => 0, flow = Vector3.Zero(), count = CELLS },
) {
  const cells = [count, count, dimensions === 3 ? count : 1];
  const grid = new Grid(dimensions, cells, [SIDE, SIDE, SIDE], [false, false, false]);
  const offset = (component, cell) => grid.nodePosition(component, cell).map((x) => x * grid.unit - SIDE / 2);
  const velocities = new Float32Array(grid.velocityBytes / 4);
  for (const cell of cellsOf(grid, 1))
    for (let axis = 0; axis < dimensions; axis++)
      velocities[grid.nodeIndex(axis, cell)] = velocity(...offset(axis, cell))[axis] / grid.unit;
  const pressures = Float32Array.from(
    cellsOf(grid, 0),
    (cell) => pressure(...offset(3, cell)) / grid.unit ** 2,
  );

  const gpu = new GpuContext(scene.getEngine());
  scene.onDisposeObservable.add(() => gpu.dispose());
  const fields = new FieldSet(gpu, grid);
  const refill = () => {
    fields.velocity.write(velocities);
    fields.pressure.write(pressures);
  };
  refill();
  return {
    name: "test",
    scene,
    grid,
    gpu,
    flow,
    origin: CENTER.subtractFromFloats(SIDE / 2, SIDE / 2, (dimensions === 3 ? SIDE : grid.unit) / 2),
    fields,
    refill,
    table: new BodyTable(fields),
    box: { grid, center: CENTER },
    units: new Units(grid, 1),
    soft: { parts: new Set() },
    isEnabled: true,
    partsOf: () => undefined,
    observe: () => ({ remove: () => undefined }),
    time: 0,
    speed: velocities.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    report: (error) => Promise.reject(error),
  };
}

/** A scene whose picture the box fills, with x to the right and y up. */
function createStage(createScene, field, options) {
  const studio = createStudio(createScene(), CENTER, SIDE, options);
  const { scene, render } = studio;
  return {
    ...studio,
    source: createSource(scene, field),
    /** The head of each streak, from the centre, in m. */
    async headsAsync() {
      render();
      return (await streakHeadsAsync(scene.meshes[0])).map((head) => head.subtract(CENTER));
    },
  };
}

const distance = (a, b) => Math.hypot(a.r - b.r, a.g - b.g, a.b - b.b);

/** The level, from 0 to 1, that a picture shows at an offset from the centre. */
function levelAt(picture, map, x, y) {
  const [column, row] = [x, y].map((offset) => Math.floor((offset / SIDE + 0.5) * PIXELS));
  const errors = Array.from({ length: 201 }, (_, step) => {
    const place = (step / 200) * (map.length - 1);
    const color = Color3.Lerp(map[Math.floor(place)], map[Math.ceil(place)], place % 1);
    return distance(color, picture[row * PIXELS + column]);
  });
  return Math.min(...errors) < 0.02 ? errors.indexOf(Math.min(...errors)) / 200 : NaN;
}

const stream = { velocity: () => [0.5, 0, 0], flow: new Vector3(0.5, 0, 0) };
const whirl = { velocity: (x, y) => [-y, x, 0] };

async function tracersFollowAsync({ createScene }) {
  const rows = [];
  for (const dimensions of [2, 3]) {
    const { source, showAsync, headsAsync } = createStage(createScene, { ...whirl, dimensions });
    createView(source, { type: "tracers" });
    await showAsync();
    const before = await headsAsync();
    source.time += 1;
    const after = await headsAsync();
    // The whirl turns one radian. Those that grew too old have started elsewhere.
    const errors = before.flatMap(({ x, y, z }, index) => {
      const turned = new Vector3(x * Math.cos(1) - y * Math.sin(1), x * Math.sin(1) + y * Math.cos(1), z);
      return Math.hypot(x, y) < 0.9 ? [Vector3.Distance(turned, after[index])] : [];
    });
    const onCourse = share(errors, (error) => error < 0.005);
    rows.push({ label: `${dimensions}D, share on course`, measured: onCourse, atLeast: 0.6, atMost: 0.95 });
    const depth = Math.max(...after.map(({ z }) => Math.abs(z)));
    rows.push({
      label: `${dimensions}D, depth`,
      measured: depth,
      atLeast: dimensions - 2.05,
      atMost: dimensions - 1.99,
    });
  }
  return rows;
}

async function tracersStayEvenAsync({ createScene }) {
  const { source, render, showAsync, headsAsync } = createStage(createScene, stream);
  createView(source, { type: "tracers", count: 3000 });
  await showAsync();
  const before = await headsAsync();
  source.time += 0.1;
  const moves = (await headsAsync()).map((head, index) => head.x - before[index].x).sort((a, b) => a - b);
  for (let frame = 0; frame < 20; frame++) {
    source.time += 0.3;
    render();
  }
  const heads = await headsAsync();
  return [
    { label: "median speed", measured: moves[1500] / 0.1, reference: 0.5, tolerance: 0.001 },
    {
      label: "share in the first quarter",
      measured: share(heads, ({ x }) => x < -0.5),
      reference: 0.25,
      tolerance: 0.15,
    },
    {
      label: "share in the last quarter",
      measured: share(heads, ({ x }) => x > 0.5),
      reference: 0.25,
      tolerance: 0.15,
    },
  ];
}

async function tracersOfVolumeAsync({ createScene }) {
  const { scene, showAsync, headsAsync } = createStage(createScene, stream);
  const options = { size: new Vector3(SIDE, SIDE, SIDE), center: CENTER, resolution: 12, flow: stream.flow };
  const volume = await FluidVolume.CreateAsync("tunnel", options, scene);
  volume.system.autoStep = false;
  const view = volume.addView({ type: "tracers", count: 101 });
  await showAsync();
  const before = await headsAsync();
  await volume.system.stepAsync(0.2);
  const moves = (await headsAsync()).map((head, index) => head.x - before[index].x).sort((a, b) => a - b);
  let notices = 0;
  view.onDisposeObservable.add(() => notices++);
  volume.dispose();
  return [
    { label: "median speed", measured: moves[50] / 0.2, reference: 0.5, tolerance: 0.001 },
    {
      label: "farthest from the centre",
      measured: Math.max(...before.map(({ y }) => Math.abs(y))),
      atMost: 1,
    },
    { label: "notices and meshes left", measured: [notices, scene.meshes.length], equals: [1, 0] },
  ];
}

async function tracersShowAsync({ createScene }) {
  const halfStirred = { velocity: (x) => [0, Math.max(0, Math.min(1, 4 * x)), 0] };
  const rows = [];
  for (const [label, dimensions, look] of [
    ["3D on black", 3, {}],
    ["2D on white, right-handed", 2, { background: 1, rightHanded: true }],
  ]) {
    const { scene, source, showAsync, pictureAsync } = createStage(
      createScene,
      { ...halfStirred, dimensions },
      look,
    );
    // A peak in a few cells, as at a body, must not dim the rest.
    source.speed *= 8;
    const view = createView(source, { type: "tracers" });
    await showAsync();
    const isMarked = (pixel) => distance(pixel, scene.clearColor) > 0.3;
    const picture = await pictureAsync();
    const side = (isRight) => picture.filter((_, index) => index % PIXELS >= PIXELS / 2 === isRight);
    view.isVisible = false;
    rows.push(
      { label: `${label}: moving half marked`, measured: share(side(true), isMarked), atLeast: 0.1 },
      { label: `${label}: still half marked`, measured: share(side(false), isMarked), atMost: 0.02 },
      { label: `${label}: hidden`, measured: share(await pictureAsync(), isMarked), equals: 0 },
    );
  }
  return rows;
}

async function slicesShowAsync({ createScene }) {
  // At z = 0.5: the speed rises from 0 to 2 with y, and the pressure evenly with x.
  const shear = {
    velocity: (x, y, z) => [(y + 1) * (z + 0.5) ** 2 + (z - 0.5), 0, 0],
    pressure: (x) => 100 + x,
  };
  const flatShear = { dimensions: 2, velocity: (x) => [0, x * x, 0] };
  const position = CENTER.z + 0.5;
  const rows = [];
  for (const [options, field, map, look, expected] of [
    [{ position }, shear, MAGNITUDE_COLORS, {}, [0.75, 0.25]],
    [{ position, quantity: "pressure" }, shear, SIGNED_COLORS, { rightHanded: true }, [0.2, 0.8]],
    [{ quantity: "vorticity" }, flatShear, SIGNED_COLORS, {}, [0.2, 0.8]],
  ]) {
    const { source, showAsync, pictureAsync } = createStage(createScene, field, look);
    createView(source, { type: "slice", ...options });
    await showAsync();
    const picture = await pictureAsync();
    const levels = [levelAt(picture, map, -0.6, 0.5), levelAt(picture, map, 0.6, -0.5)];
    levels.forEach((measured, index) => {
      const label = `${options.quantity ?? "speed"}, ${["upper left", "lower right"][index]}`;
      rows.push({ label, measured, atLeast: expected[index] - 0.02, atMost: expected[index] + 0.02 });
    });
  }
  return rows;
}

async function stretchedSliceAsync({ createScene }) {
  const { scene, showAsync, pictureAsync, headsAsync } = createStage(createScene, whirl);
  const options = {
    size: new Vector3(SIDE, SIDE, SIDE),
    center: CENTER,
    dimensions: 2,
    cellSize: 0.03,
    refine: { center: CENTER.add(new Vector3(0.5, 0.5, 0)), size: new Vector3(0.4, 0.4, SIDE) },
    boundaries: { xMin: "periodic", xMax: "periodic", yMin: "slip", yMax: "slip" },
    initialVelocity: ({ y }) => new Vector3(y - CENTER.y + 1, 0, 0),
  };
  const volume = await FluidVolume.CreateAsync("shear", options, scene);
  volume.system.autoStep = false;
  const tracers = volume.addView({ type: "tracers" });
  volume.addView({ type: "slice" });
  await showAsync();
  const heads = await headsAsync();
  const upperShare = share(heads, ({ y }) => y > 0);
  tracers.dispose();
  const picture = await pictureAsync();
  return [
    { label: "distance from the plane, m", measured: Math.abs(heads[0].z), atMost: 1e-5 },
    { label: "tracers in the upper half", measured: upperShare, reference: 0.5, tolerance: 0.05 },
    ...[-0.4, 0.5].map((y) => {
      const measured = levelAt(picture, MAGNITUDE_COLORS, -0.9, y);
      return { label: `level at y = ${y}`, measured, reference: (y + 1) / 2, tolerance: 0.05 };
    }),
  ];
}

async function tracersOverSliceAsync({ createScene }) {
  const { scene, source, showAsync, pictureAsync } = createStage(createScene, { ...whirl, dimensions: 2 });
  createView(source, { type: "slice" });
  createView(source, { type: "tracers", color: Color3.Red() });
  const camera = scene.activeCamera;
  camera.mode = Camera.PERSPECTIVE_CAMERA;
  camera.position = CENTER.add(new Vector3(1, 1, -2));
  camera.setTarget(CENTER);
  await showAsync();
  const isRed = ({ r, g }) => r > 0.6 && g < 0.4;
  const inPlane = share(await pictureAsync(), isRed);
  scene.meshes[0].position.z += 0.05;
  const inFront = share(await pictureAsync(), isRed);
  scene.meshes[0].position.z -= 0.1;
  const behind = share(await pictureAsync(), isRed);
  return [
    {
      label: "streaks in the plane, over those in front",
      measured: inPlane / inFront,
      reference: 1,
      tolerance: 0.05,
    },
    { label: "streaks behind, over those in front", measured: behind / inFront, atMost: 0.2 },
  ];
}

async function meshesFitAsync({ createScene }) {
  const { scene, source, showAsync } = createStage(createScene, { ...stream, flow: new Vector3(0, 0, 1) });
  createView(source, { type: "tracers" });
  createView(source, { type: "slice" });
  await showAsync();
  const bounds = scene.meshes.map((mesh) => {
    mesh.computeWorldMatrix(true);
    const { minimumWorld, maximumWorld } = mesh.getBoundingInfo().boundingBox;
    return [...minimumWorld.asArray(), ...maximumWorld.asArray()].map(
      (value) => Number(value.toFixed(4)) + 0,
    );
  });
  return [
    { label: "tracers", measured: bounds[0], equals: [4, -4, 0, 6, -2, 2] },
    { label: "a slice along a flow in z", measured: bounds[1], equals: [5, -4, 0, 5, -2, 2] },
    { label: "pickable", measured: scene.meshes.some((mesh) => mesh.isPickable), equals: false },
  ];
}

async function disposeFreesAsync({ engine, createScene }) {
  const { scene, source, render, showAsync } = createStage(createScene, whirl);
  const censusAsync = async () => {
    render();
    await sleepAsync(50);
    const observables = [
      scene.onBeforeRenderObservable,
      scene.onDisposeObservable,
      engine.onContextLostObservable,
    ];
    const lists = [scene.meshes, scene.materials, scene.geometries, engine._storageBuffers];
    return [...lists, ...observables.map(({ observers }) => observers)].map(({ length }) => length);
  };
  const before = await censusAsync();
  const views = ["tracers", "slice"].map((type) => createView(source, { type }));
  await showAsync();
  const vertices = scene.meshes[0].getVertexBuffer("position").getBuffer();
  const held = Math.min(...views.map((view) => view.gpuBytes));
  let notices = 0;
  views[0].onDisposeObservable.add(() => notices++);
  for (const view of [...views, ...views]) view.dispose();
  for (const type of ["tracers", "slice"]) createView(source, { type }).dispose();
  return [
    { label: "bytes while alive", measured: held, atLeast: 1000 },
    { label: "census", measured: await censusAsync(), equals: before },
    { label: "users of the vertices", measured: vertices.references, equals: 0 },
    { label: "notices", measured: notices, equals: 1 },
  ];
}

async function survivesLossAsync({ engine, createScene }) {
  const { source, render, showAsync, pictureAsync } = createStage(createScene, whirl);
  const views = ["slice", "tracers"].map((type) => createView(source, { type }));
  await showAsync();
  const before = await pictureAsync();
  const restored = new Promise((resolve) => engine.onContextRestoredObservable.addOnce(resolve));
  engine._device.destroy();
  await restored;
  source.time += 1;
  render();
  await source.gpu.restoreAsync();
  source.refill();
  views.forEach((view) => view.rebuild());
  await showAsync();
  const changed = share(await pictureAsync(), (pixel, index) => distance(pixel, before[index]) > 0.02);
  return [
    { label: "share lit", measured: share(before, ({ g, b }) => g + b > 0.2), atLeast: 0.99 },
    { label: "share changed", measured: changed, equals: 0 },
  ];
}

function refusesBadOptions({ createScene }) {
  const { scene, source } = createStage(createScene, { ...whirl, dimensions: 2 });
  const refusal = (options) => {
    try {
      createView(source, options);
      return "accepted";
    } catch ({ code, message }) {
      return `${code} ${message}`;
    }
  };
  const rows = [
    [undefined, "options is missing"],
    [{ type: "tracer" }, 'Did you mean "tracers"'],
    [{ type: "vortices", threshold: 0 }, "threshold is 0"],
    [{ type: "vortices", range: 2 }, "range is 2"],
    [{ type: "vortices", range: [2, 1] }, "above 2"],
    [{ type: "dye", emitter: "here" }, 'emitter is "here"'],
    [{ type: "dye", emitter: [] }, "from 1 to 1000 emitters"],
    [{ type: "dye", emitter: [{ source: CENTER, radius: -1 }] }, "radius is -1"],
    [{ type: "dye", fadeTime: 0 }, "fadeTime is 0"],
    [{ type: "streamlines", count: 1001 }, "at most 1000"],
    [{ type: "streamlines", rake: { from: CENTER } }, "rake.to is missing"],
    [{ type: "slice", quantity: "velocityZ" }, 'quantity is "velocityZ"'],
    [{ type: "grid", legend: 1 }, "legend is 1"],
    [{ type: "tracers", count: 0.5 }, "count is 0.5"],
    [{ type: "tracers", count: 1e9 }, "at most 200000"],
    [{ type: "tracers", color: "red" }, "a Color3"],
    [{ type: "tracers", axis: "x" }, 'no option "axis"'],
    [{ type: "slice", quantity: "heat" }, 'quantity is "heat"'],
    [{ type: "slice", axis: "x" }, 'axis is "x"'],
    [{ type: "slice", position: NaN }, "position is NaN"],
    [{ type: "slice", position: 2.1 }, "from 0 to 2"],
    [{ type: "slice", colorMap: "virids" }, 'Did you mean "viridis"'],
    [{ type: "slice", colorMap: [Color3.Red()] }, "a list of 2 to 1024"],
    [{ type: "slice", colorMap: [Color3.Red(), "blue"] }, "a Color3"],
    [{ type: "slice", opacity: 2 }, "at most 1"],
    [{ type: "slice", contours: 2.5 }, "contours is 2.5"],
    [{ type: "slice", texture: "LIC" }, 'Did you mean "lic"'],
    [{ type: "tracers", width: 0 }, "width is 0"],
    [{ type: "streaklines", pulses: -1 }, "pulses is -1"],
    [{ type: "forces", bodies: [scene] }, "this volume's bodies"],
    [{ type: "forces", components: "lift" }, 'components is "lift"'],
    [{ type: "dye", legend: { corner: "top" } }, 'legend.corner is "top"'],
    [{ type: "dye", legend: { camera: {} } }, "a camera of this scene"],
  ].map(([options, text]) => ({
    label: text,
    measured: refusal(options),
    matches: `^INVALID_OPTION .*${text}`,
  }));
  return [...rows, { label: "meshes left", measured: scene.meshes.length, equals: 0 }];
}

async function vorticesShowAsync({ createScene }) {
  const [ring, threshold] = [vortexRing(Vector3.Zero(), 0.55, 0.2, 1), 10];
  // The ring faces the camera.
  const velocity = (x, y, z) =>
    ring(new Vector3(z, y, x))
      .asArray()
      .reverse();
  const { scene, source, showAsync, pictureAsync, headsAsync } = createStage(createScene, {
    velocity,
    count: 32,
  });
  const tracers = createView(source, { type: "tracers" });
  createView(source, { type: "vortices", threshold });
  await showAsync();
  const before = await headsAsync();
  source.origin.x += SIDE / 8;
  const after = await headsAsync();
  tracers.dispose();

  const place = (index) =>
    [index % PIXELS, Math.floor(index / PIXELS)].map((at) => ((at + 0.5) / PIXELS - 0.5) * SIDE);
  const isLit = ({ r, g, b }) => r + g + b > 0.1;
  const [inner, outer] = ringSilhouette(ring, threshold);
  const wrongShare = (picture, isCovered = () => false) => {
    const expected = picture.map((_, index) => {
      const [x, y] = place(index);
      const radius = Math.hypot(x - SIDE / 8, y);
      return radius > inner && radius < outer && !isCovered(x, y);
    });
    return share(picture, (color, index) => isLit(color) !== expected[index]) / share(expected, Boolean);
  };
  const open = await pictureAsync();
  // With no light in the scene these are black: one in front of the left half, and one behind the right.
  for (const side of [-1, 1])
    createBox(scene, new Vector3(1, 2, 0.1), CENTER.add(new Vector3(side / 2, 0, side / 2)));
  await showAsync();
  const redness = (radius) => {
    const { r, b } = open[(PIXELS / 2) * PIXELS + Math.floor(((SIDE / 8 - radius) / SIDE + 0.5) * PIXELS)];
    return (r - b) / (r + b);
  };
  return [
    { label: "wrong pixels over the ring's", measured: wrongShare(open), atMost: 0.05 },
    {
      label: "with its left half hidden",
      measured: wrongShare(await pictureAsync(), (x) => x < 0),
      atMost: 0.05,
    },
    { label: "redness of the fast inner rim", measured: redness(inner + 0.04), atLeast: 0.3 },
    { label: "redness of the slow outer rim", measured: redness(outer - 0.04), atMost: -0.2 },
    {
      label: "tracers that stay put when the box moves an eighth",
      measured: share(after, (head, index) => Vector3.Distance(head, before[index]) < 1e-4),
      reference: 7 / 8,
      tolerance: 0.03,
    },
    {
      label: "tracers in the eighth that it gains",
      measured: share(after, ({ x }) => x > SIDE / 2),
      reference: 1 / 8,
      tolerance: 0.2,
    },
  ];
}

async function clearanceAsync(context) {
  const spin = ({ x, y }) => new Vector3(-y, x, 0).scale(Math.exp(-((x * x + y * y) ** 2) / 0.5));
  const options = { dimensions: 2, resolution: 32, initialVelocity: spin, boundaries: "slip" };
  const { volume, scene, addViewAsync, showAsync, pictureAsync } = await createShownVolumeAsync(
    context,
    options,
  );
  const post = createBox(scene, new Vector3(0.25, 0.25, 2), Vector3.Zero());
  post.layerMask = 0;
  volume.addBody(post);
  await volume.system.stepAsync(1e-3);
  const view = await addViewAsync({ type: "vortices", threshold: 0.05 });
  const innerEdgeAsync = async () => {
    const picture = await pictureAsync();
    const places = Array.from({ length: 60 }, (_, pixel) => pixel / 64);
    return places.find((x) => pixelAt(picture, x / 2, 0).toLuminance() > 0.05);
  };
  const near = await innerEdgeAsync();
  view.setOptions({ clearance: 4 });
  await view.whenReadyAsync();
  await showAsync();
  return [
    { label: "inner edge with none, m", measured: near, atMost: 0.3 },
    {
      label: "inner edge with 4 cells, m",
      measured: await innerEdgeAsync(),
      atLeast: 0.125 + 3.5 / 16,
      atMost: 0.125 + 5.5 / 16,
    },
  ];
}

export default [
  { name: "viewClearance", title: "vortices keep their clearance from a solid", run: clearanceAsync },
  { name: "viewVortices", title: "a vortex ring shows at its true size and place", run: vorticesShowAsync },
  { name: "viewStretched", title: "views of a stretched grid are true to place", run: stretchedSliceAsync },
  {
    name: "viewOfVolume",
    title: "a volume's tracers follow its clock, and go with it",
    run: tracersOfVolumeAsync,
  },
  {
    name: "viewTracersFollow",
    title: "tracers keep to their circles through a long frame",
    run: tracersFollowAsync,
  },
  {
    name: "viewTracersEven",
    title: "tracers travel with a stream and keep filling it",
    run: tracersStayEvenAsync,
  },
  {
    name: "viewTracersShow",
    title: "tracers mark moving fluid, on black and on white",
    run: tracersShowAsync,
  },
  { name: "viewSlices", title: "a slice shows a known field over its own range", run: slicesShowAsync },
  {
    name: "viewDepth",
    title: "a slice hides the streaks behind it, not those in it",
    run: tracersOverSliceAsync,
  },
  { name: "viewBounds", title: "view meshes have true bounds and cannot be picked", run: meshesFitAsync },
  {
    name: "viewDispose",
    title: "a disposed view leaves nothing, even while it compiles",
    run: disposeFreesAsync,
  },
  { name: "viewOptions", title: "bad view options are refused by name", run: refusesBadOptions },
  {
    name: "viewDeviceLoss",
    title: "views come back after a lost device",
    ownEngine: true,
    run: survivesLossAsync,
  },
];
