// Options of the views, and changing them while they run.
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateFoil } from "babylon-immersed-fluid";
import { createBox, createSphere } from "../../support/scenes/bodies.js";
import { errorOfAsync, mean, peak, range, vec } from "../../support/scenes/measures.js";
import { withPatchAsync } from "../../support/scenes/patch.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { PIXELS, pixelAt, ribbonPointsAsync, streakHeadsAsync } from "../../support/scenes/studio.js";
import { stepAsync } from "../../support/scenes/world.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const columnOf = (picture, x) =>
  range(PIXELS).map((row) => picture[row * PIXELS + Math.floor((x + 0.5) * PIXELS)]);
const WHITE = Color3.White();
const THICK = { density: 1000, kinematicViscosity: 0.02 };
const STREAM = { dimensions: 2, resolution: 32, flow: vec(1, 0, 0), fluid: THICK };
/** u = y + 1, from 0 to 2 m/s. */
const SHEAR = {
  dimensions: 2,
  resolution: 32,
  boundaries: { xMin: "periodic", xMax: "periodic", yMin: "slip", yMax: "slip" },
  initialVelocity: ({ y }) => vec(y + 1, 0, 0),
};

/** Returns the function that changes a view's options, and gives the next picture. */
const restyling =
  ({ showAsync, pictureAsync }, view) =>
  async (changes) => {
    view.setOptions(changes);
    await view.whenReadyAsync();
    await showAsync();
    return pictureAsync();
  };

async function sliceAsync(context) {
  const stage = await createShownVolumeAsync(context, SHEAR);
  const view = await stage.addViewAsync({ type: "slice" });
  const [mesh] = view.meshes;
  const withAsync = restyling(stage, view);
  const gray = await withAsync({ colorMap: "gray", range: [0.5, 1.5] });
  const [legend] = await view.getLegendAsync();
  const own = await withAsync({ colorMap: [Color3.Red(), Color3.Green(), Color3.Blue()], opacity: 0.5 });
  const lined = columnOf(await withAsync({ colorMap: [WHITE, WHITE], opacity: undefined, contours: 4 }), 0);
  const lines = range(PIXELS - 1).filter((row) => lined[row].r < 0.85 && lined[row + 1].r >= 0.85);
  const combed = await withAsync({ contours: 0, colorMap: [Color3.Gray(), Color3.Gray()], texture: "lic" });
  const roughness = (stride) =>
    mean(combed.slice(stride).map(({ r }, index) => Math.abs(r - combed[index].r)));
  const vorticity = await withAsync({
    quantity: "vorticity",
    colorMap: "gray",
    range: [-2, 2],
    texture: "none",
  });
  const refusal = await errorOfAsync(() => view.setOptions({ colorMap: "inferno", contours: -1 }));
  const retyped = await errorOfAsync(() => view.setOptions({ type: "dye" }));
  const unchanged = await withAsync({});
  return [
    {
      label: "levels of 0.4, 1.25 and 1.6 m/s in a range of 0.5 to 1.5",
      measured: peak([-0.3, 0.125, 0.3].map((y, at) => pixelAt(gray, 0, y).r - [0, 0.758, 1][at])),
      atMost: 0.01,
    },
    { label: "its legend", measured: [legend.low, legend.high, legend.colors.length], equals: [0.5, 1.5, 2] },
    {
      label: "the middle of three colours, half opaque",
      measured: pixelAt(own, 0, 0).g,
      reference: 0.5,
      tolerance: 0.03,
    },
    { label: "contours", measured: lines.length, equals: 4 },
    {
      label: "their distance from 0.7, 0.9, 1.1 and 1.3 m/s",
      measured: peak(lines.map((row, at) => (2 * row) / PIXELS - 0.7 - 0.2 * at)),
      atMost: 0.02,
    },
    { label: "the comb's roughness across the flow", measured: roughness(PIXELS), atLeast: 0.01 },
    { label: "along it, over that", measured: roughness(1) / roughness(PIXELS), atMost: 0.25 },
    {
      label: "level of a vorticity of −1 in ±2",
      measured: pixelAt(vorticity, 0, 0).r,
      reference: 0.25,
      tolerance: 0.03,
    },
    {
      label: "refusals",
      measured: [refusal?.code, retyped?.code],
      equals: ["INVALID_OPTION", "INVALID_OPTION"],
    },
    {
      label: "the picture after them, and the mesh",
      measured: [pixelAt(unchanged, 0, 0).equals(pixelAt(vorticity, 0, 0)), view.meshes[0] === mesh],
      equals: [true, true],
    },
  ];
}

async function linesAsync(context) {
  const stage = await createShownVolumeAsync(context, SHEAR);
  const rake = { from: vec(0, 0.403, 0), to: vec(0, 0.403, 0) };
  const view = await stage.addViewAsync({ type: "streaklines", emitter: vec(-0.9, 0.403, 0), color: WHITE });
  await stepAsync(stage.volume, 4, 0.25);
  const withAsync = restyling(stage, view);
  const rows = [];
  for (const width of [0.5, 2, 7])
    rows.push({
      label: `a line ${width} pixels wide covers`,
      measured: sum(columnOf(await withAsync({ width }), -0.2).map(({ r }) => r)),
      reference: width,
      tolerance: 0.03,
    });
  const mapped = columnOf(await withAsync({ color: undefined, colorMap: "gray", range: [1, 2] }), -0.2);
  view.dispose();
  const streamlines = await stage.addViewAsync({ type: "streamlines", rake, count: 1, showRake: false });
  return [
    ...rows,
    {
      label: "level of 1.4 m/s in a range of 1 to 2",
      measured: peak(mapped.map(({ r }) => r)),
      reference: 0.403,
      tolerance: 0.03,
    },
    {
      label: "a hidden rake, which is among the meshes",
      measured: [streamlines.rake.isEnabled(), streamlines.meshes.includes(streamlines.rake)],
      equals: [false, true],
    },
  ];
}

async function keepsAsync(context) {
  const stage = await createShownVolumeAsync(context, STREAM);
  const { volume, render, pictureAsync } = stage;
  const tracers = await stage.addViewAsync({ type: "tracers", count: 200 });
  await stepAsync(volume, 2, 0.2, render);
  const before = await streakHeadsAsync(tracers.meshes[0]);
  await restyling(stage, tracers)({ count: 300, width: 3 });
  const after = await streakHeadsAsync(tracers.meshes[0]);
  tracers.dispose();

  const dye = await stage.addViewAsync({
    type: "dye",
    emitter: { source: vec(-0.7, 0, 0), radius: 0.2 },
    color: WHITE,
    fadeTime: Infinity,
  });
  await stepAsync(volume, 2, 0.4);
  const amountOf = (picture) => sum(picture.map(({ r }) => -Math.log(1 - r)));
  const amount = amountOf(await pictureAsync());
  const withAsync = restyling(stage, dye);
  const thinner = amountOf(await withAsync({ opacity: 0.5, emitter: null }));
  dye.setOptions({ detail: 4 });
  const finer = amountOf(await withAsync({ opacity: 1, detail: 3 }));
  return [
    { label: "tracers after a new count", measured: after.length, equals: 300 },
    {
      label: "how far the old ones have moved, m",
      measured: peak(before.map((head, index) => Vector3.Distance(head, after[index]))),
      atMost: 1e-6,
    },
    { label: "optical depth of the dye, summed", measured: amount, atLeast: 1000 },
    { label: "at half the opacity", measured: thinner / amount, reference: 0.5, tolerance: 0.03 },
    { label: "after two changes of detail", measured: finer / amount, reference: 1, tolerance: 0.03 },
  ];
}

/** A uniform stream of 1 m/s surges across at v = (1 + cos 2πt)/2, so the smoke that left at τ has risen by (t − τ)/2 + (sin 2πt − sin 2πτ)/4π. */
async function streaklinesAsync(context) {
  const velocity = (_, time) => vec(1, 0.5 * (1 + Math.cos(2 * Math.PI * time)), 0);
  const inflow = { type: "inflow", velocity };
  const options = {
    dimensions: 2,
    resolution: 16,
    boundaries: { xMin: "periodic", xMax: "periodic", yMin: inflow, yMax: "outflow" },
    initialVelocity: () => velocity(0, 0),
  };
  const { volume, render, addViewAsync } = await createShownVolumeAsync(context, options);
  const view = await addViewAsync({ type: "streaklines", emitter: vec(-0.9, 0, 0), pulses: 0.25 });
  await stepAsync(volume, 150, 0.01);
  render();
  const line = (await ribbonPointsAsync(view.meshes[0])).filter(({ opacity }) => opacity > 0);
  const exactAt = (x) => (x + 0.9) / 2 - Math.sin(2 * Math.PI * (1.5 - (x + 0.9))) / (4 * Math.PI);
  const fronts = line.filter(
    ({ opacity }, index) => index > 0 && opacity > 0.5 && line[index - 1].opacity <= 0.5,
  );
  return [
    {
      label: "its length along the stream, m",
      measured: line.at(-1).x + 0.9,
      reference: 1.5,
      tolerance: 0.01,
    },
    {
      label: "its distance from the exact line, over that line's amplitude",
      measured: 4 * Math.PI * peak(line.map(({ x, y }) => y - exactAt(x))),
      atMost: 0.08,
    },
    {
      label: "its longest gap, m",
      measured: peak(line.slice(1).map((point, index) => Vector3.Distance(point, line[index]))),
      atMost: 0.01,
    },
    {
      label: "from pulse to pulse, m",
      measured: (fronts[4].x - fronts[0].x) / 4,
      reference: 0.25,
      tolerance: 0.02,
    },
  ];
}

async function loadsAsync(context) {
  const stage = await createShownVolumeAsync(context, { ...STREAM, resolution: 48, size: vec(2, 2, 0.2) });
  const { volume, scene, render, addViewAsync } = stage;
  scene.gravity = vec(0, -10, 0);
  const [plate, other] = [createBox(scene, vec(0.6, 0.1, 0.2)), createBox(scene, 0.2, vec(0, 0.7, 0))];
  plate.rotate(vec(0, 0, 1), -0.4);
  const [body] = [plate, other].map((mesh) => volume.addBody(mesh));
  const [live, smooth] = [
    body.getAerodynamics(),
    body.getAerodynamics({ smoothing: 0.2, area: 1, up: vec(1, -1, 0) }),
  ];
  let average;
  await stepAsync(
    volume,
    8,
    0.05,
    () =>
      (average = average === undefined ? live.lift : average + (1 - Math.exp(-0.25)) * (live.lift - average)),
  );
  const force = body.force.subtract(body.buoyancy);
  const forces = await addViewAsync({
    type: "forces",
    components: "liftAndDrag",
    scale: 0.004,
    torque: false,
    bodies: [body],
  });
  const arrows = (await ribbonPointsAsync(forces.meshes[0])).filter(({ opacity }) => opacity > 0);
  const [drawnDrag, drawnLift] = ["x", "y"].map((axis) => peak(arrows.map((point) => point[axis])) / 0.004);
  forces.setOptions({ components: "total", torque: true, scale: undefined });
  render();
  const arc = (await ribbonPointsAsync(forces.meshes[0])).filter(
    ({ opacity, level }) => opacity > 0 && level > 0,
  );

  const surface = await addViewAsync({ type: "surface", arrows: true, bodies: [body] });
  while (surface.meshes[1].getTotalVertices() === 0) await stage.showAsync();
  await surface.getLegendAsync();
  render();
  const points = await ribbonPointsAsync(surface.meshes[1]);
  const pushes = range(points.length / 4).map((arrow) => points[4 * arrow + 3].subtract(points[4 * arrow]));
  const resultant = pushes.reduce((total, push) => total.add(push));
  const { pressureForce } = await body.getSurfaceLoadsAsync();
  const readings = {
    lift: live.lift,
    drag: live.drag,
    cl: live.liftCoefficient,
    area: live.area,
    smooth: smooth.lift,
  };
  volume.system.onBeforeStepObservable.add(({ dt }) => (plate.position.x += 0.25 * dt));
  await stepAsync(volume, 3, 0.02);
  return [
    { label: "lift, N", measured: readings.lift, reference: force.y, tolerance: 1e-9 },
    { label: "drag, N", measured: readings.drag, reference: force.x, tolerance: 1e-9 },
    { label: "planform, m²", measured: readings.area, reference: 0.12, tolerance: 0.05 },
    {
      label: "lift coefficient",
      measured: readings.cl,
      reference: force.y / (500 * readings.area),
      tolerance: 1e-9,
    },
    {
      label: "smoothed lift, with up pointing down",
      measured: readings.smooth,
      reference: -average,
      tolerance: 1e-9,
    },
    {
      label: "the stream that it meets as it drifts, m/s",
      measured: live.speed,
      reference: 0.75,
      tolerance: 0.01,
    },
    { label: "the arrow of lift by its scale, N", measured: drawnLift, reference: force.y, tolerance: 0.01 },
    { label: "that of drag", measured: drawnDrag, reference: force.x, tolerance: 0.01 },
    {
      label: "the torque's arc from the centre, over the plate's half length",
      measured: peak(arc.map((point) => point.length())) / 0.3,
      atLeast: 0.1,
      atMost: 0.5,
    },
    { label: "arrows on the surface", measured: pushes.length, atLeast: 15 },
    {
      label: "the farthest from the chosen body, m",
      measured: peak(points.map((point) => point.length())),
      atMost: 0.6,
    },
    {
      label: "cosine of their sum with the pressure force",
      measured: resultant.normalize().dot(pressureForce.normalizeToNew()),
      atLeast: 0.95,
    },
  ];
}

async function endCapAsync(context) {
  const stage = await createShownVolumeAsync(context, { ...STREAM, resolution: 48, size: vec(3, 3, 0.2) });
  const foil = CreateFoil("foil", { naca: "0030", chord: 1.6, span: 0.2 }, stage.scene);
  foil.rotation.z = -0.25;
  stage.volume.addBody(foil);
  await stepAsync(stage.volume, 2, 0.05);
  const view = await stage.addViewAsync({
    type: "surface",
    colorMap: [new Color3(0, 0, 1), new Color3(1, 0, 1)],
  });
  while (view.meshes[0].getTotalVertices() === 0) await stage.showAsync();
  const picture = await stage.pictureAsync();
  const steepest = [-0.15, -0.1, -0.05, 0].map((x) => {
    const levels = columnOf(picture, x).flatMap(({ r, g, b }) => (b > 0.99 && g === 0 ? [r] : []));
    return (
      (levels.length * peak(levels.slice(1).map((level, row) => level - levels[row]))) /
      Math.abs(levels.at(-1) - levels[0])
    );
  });
  // A seam would put the whole change between two of some twenty rows.
  return [{ label: "the steepest slope across the cap, over the mean", measured: peak(steepest), atMost: 4 }];
}

async function compilesOnceAsync(context) {
  const buildAsync = async () => {
    const { volume, scene, addViewAsync, pictureAsync } = await createShownVolumeAsync(context, STREAM);
    volume.addBody(createSphere(scene, 0.5)).mesh.layerMask = 0;
    for (const type of ["tracers", "slice", "dye"]) await addViewAsync({ type });
    await stepAsync(volume, 2, 0.01, pictureAsync);
    return scene;
  };
  const { _device: device } = context.engine;
  const countAsync = async (
    names = [
      "createShaderModule",
      "createComputePipeline",
      "createComputePipelineAsync",
      "createRenderPipeline",
    ],
    calls = [],
  ) => {
    if (names.length === 0) return ((await buildAsync()).dispose(), calls);
    const create = device[names[0]].bind(device);
    return withPatchAsync(
      device,
      names[0],
      (given) => (calls.push(names[0]), create(given)),
      () => countAsync(names.slice(1), calls),
    );
  };
  return [
    { label: "compilations for the first", measured: (await countAsync()).length, atLeast: 20 },
    { label: "for the second, once the first is gone", measured: await countAsync(), equals: [] },
  ];
}

export default [
  {
    name: "styleSlice",
    title: "a live slice takes a range, a colour map, opacity, contours and a comb",
    run: sliceAsync,
  },
  { name: "styleLines", title: "lines have the width and the range that they are given", run: linesAsync },
  { name: "styleKeeps", title: "new options keep the tracers and the dye", run: keepsAsync },
  {
    name: "styleStreaklines",
    title: "a streakline in a surging stream is unbroken and exact, with timed pulses",
    run: streaklinesAsync,
  },
  {
    name: "styleLoads",
    title: "lift, drag and the arrows of both are the body's force in the stream's axes",
    run: loadsAsync,
  },
  { name: "styleEndCap", title: "the paint on a 2D foil's end cap has no seam", run: endCapAsync },
  {
    name: "styleCompilesOnce",
    title: "a second volume like the first compiles nothing",
    ownEngine: true,
    run: compilesOnceAsync,
  },
];
