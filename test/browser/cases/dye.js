// Dye, and the transport that carries it.
import "@babylonjs/core/Materials/standardMaterial.js";
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Field } from "../../../dist/src/gpu/field.js";
import { GpuContext } from "../../../dist/src/gpu/gpuContext.js";
import { Grid } from "../../../dist/src/grid/grid.js";
import { Transport } from "../../../dist/src/transport/transport.js";
import { createBox } from "../../support/scenes/bodies.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import { createShownVolumeAsync } from "../../support/scenes/shownVolume.js";
import { pixelAt } from "../../support/scenes/studio.js";
import { stepAsync } from "../../support/scenes/world.js";

const NO_SOURCES = {
  bindings: {},
  wgsl: { code: "fn withSources(value: vec4f, index: u32, position: vec3f) -> vec4f { return value; }" },
};

/** A hill and a square block go once round a periodic box, along its diagonal, in steps of 0.4 cells. */
async function transportAsync({ engine }) {
  const cells = 64;
  const grid = new Grid(2, [cells, cells, 1], [1, 1, 1], [true, true, false]);
  const gpu = new GpuContext(engine);
  const velocity = new Field(gpu, "velocity", grid.velocityBytes);
  velocity.write(new Float32Array(grid.velocityBytes / 4).fill(1));
  const transport = new Transport(gpu, { grid, velocity }, [cells, cells, 1], NO_SOURCES);
  await gpu.compileAsync();
  const start = range(cells ** 2).map((node) => {
    const [x, y] = [(node % cells) - 32, Math.floor(node / cells) - 32];
    return [Math.exp(-(x * x + y * y) / 50), Number(Math.max(Math.abs(x), Math.abs(y)) < 10), 0, 0];
  });
  transport.values.write(Float32Array.from(start.flat()));
  transport.advance(cells, cells / 0.4);
  const values = await transport.values.readAsync();
  gpu.dispose();
  const [hill, block] = [0, 1].map((part) => start.map((_, node) => values[4 * node + part]));
  const total = (part) => mean(start.map((node) => node[part]));
  return [
    // Linear interpolation would add a variance of 160 · 0.4 · 0.6 to the hill's 25, and leave 0.39.
    { label: "height of the hill", measured: peak(hill), atLeast: 0.85, atMost: 1 },
    {
      label: "largest error of the hill",
      measured: peak(hill.map((value, node) => value - start[node][0])),
      atMost: 0.15,
    },
    { label: "least of the block", measured: Math.min(...block), atLeast: 0 },
    { label: "most of the block", measured: Math.max(...block), atLeast: 0.999, atMost: 1 },
    { label: "amount in the hill", measured: mean(hill), reference: total(0), tolerance: 0.03 },
    { label: "amount in the block", measured: mean(block), reference: total(1), tolerance: 0.03 },
  ];
}

async function plumeAsync(context) {
  const { volume, scene, camera, addViewAsync, showAsync, pictureAsync } = await createShownVolumeAsync(
    context,
    { resolution: 24, flow: vec(1, 0, 0) },
  );
  const emitter = [
    { source: vec(-0.7, 0.5, 0), radius: 0.2, color: Color3.Red() },
    { source: vec(-0.7, -0.5, 0), radius: 0.2, color: Color3.Green() },
  ];
  const view = await addViewAsync({ type: "dye", emitter, fadeTime: Infinity });
  await stepAsync(volume, 4, 0.25);
  const open = await pictureAsync();
  const at = (picture, x, y) => pixelAt(picture, x / 2, y / 2);
  const brightness = ({ r, g, b }) => Math.max(r, g, b);

  // With no light in the scene, these walls are black. One stands in front of the red plume, and one behind the green.
  for (const side of [-1, 1]) createBox(scene, vec(2, 1, 0.1), vec(0, side / 2, -side / 2));
  await showAsync();
  const walled = await pictureAsync();
  camera.mode = Camera.PERSPECTIVE_CAMERA;
  camera.position.z = 3;
  camera.setTarget(vec(0, 0, 0));
  const fromBehind = await pictureAsync();
  await volume.system.resetAsync();
  const afterReset = await pictureAsync();
  const [{ low, high }] = await view.getLegendAsync();
  return [
    { label: "red in the upper plume", measured: at(open, 0, 0.5).r - at(open, 0, 0.5).g, atLeast: 0.5 },
    { label: "green in the lower plume", measured: at(open, 0, -0.5).g - at(open, 0, -0.5).r, atLeast: 0.5 },
    { label: "between the plumes", measured: brightness(at(open, 0, 0)), equals: 0 },
    {
      label: "ahead of the front, which has gone 1 m",
      measured: brightness(at(open, 0.7, 0.5)),
      atMost: 0.02,
    },
    { label: "behind a wall", measured: brightness(at(walled, 0, 0.5)), equals: 0 },
    {
      label: "before a wall",
      measured: at(walled, 0, -0.5).g,
      reference: at(open, 0, -0.5).g,
      tolerance: 0.02,
    },
    { label: "red, from the other side", measured: peak(fromBehind.map(({ r }) => r)), atLeast: 0.5 },
    { label: "green, from the other side", measured: peak(fromBehind.map(({ g }) => g)), atMost: 0.02 },
    { label: "after a reset", measured: peak(afterReset.map(brightness)), equals: 0 },
    { label: "legend", measured: [low, high], equals: [0, 1] },
  ];
}

async function meshInkAsync(context) {
  const refine = { center: vec(0.4, 0.4, 0), size: vec(0.8, 0.8, 2) };
  const options = { dimensions: 2, cellSize: 0.04, refine, boundaries: "slip" };
  const { volume, scene, addViewAsync, pictureAsync } = await createShownVolumeAsync(context, options, {
    rightHanded: true,
  });
  const [loose, solid] = [vec(-0.4, -0.4, 0), vec(0.4, 0.4, 0)].map((at) => createBox(scene, 0.5, at));
  volume.addBody(solid);
  loose.layerMask = solid.layerMask = 0;
  await addViewAsync({ type: "dye", emitter: [loose, solid], color: Color3.White(), fadeTime: 1 });
  await stepAsync(volume, 3, 0.01);
  const inkAt = (picture, x, y) => pixelAt(picture, x / 2, y / 2).r;
  const fresh = await pictureAsync();
  loose.setEnabled(false);
  await stepAsync(volume, 2, 1);
  const faded = await pictureAsync();
  // What is seen is 1 − exp(−depth), and the depth goes as the concentration.
  const depthAt = (picture) => -Math.log(1 - inkAt(picture, -0.4, -0.15));
  return [
    { label: "on a mesh that is no body", measured: inkAt(fresh, -0.4, -0.15), atLeast: 0.5 },
    { label: "within it", measured: inkAt(fresh, -0.4, -0.4), equals: 0 },
    { label: "just outside a solid", measured: inkAt(fresh, 0.4, 0.675), atLeast: 0.5 },
    { label: "within the solid", measured: inkAt(fresh, 0.4, 0.58), equals: 0 },
    {
      label: "left after two fading times",
      measured: depthAt(faded) / depthAt(fresh),
      reference: Math.exp(-2),
      tolerance: 0.05,
    },
  ];
}

async function movingBoxAsync(context) {
  const options = { dimensions: 2, resolution: 32, boundaries: "slip" };
  const { volume, addViewAsync, pictureAsync } = await createShownVolumeAsync(context, options);
  const source = vec(0.3, 0.2, 0);
  await addViewAsync({ type: "dye", emitter: { source, radius: 0.2 }, fadeTime: Infinity });
  await stepAsync(volume, 1);
  const before = await pictureAsync();
  volume.center = vec(0.5, -0.25, 0);
  const after = await pictureAsync();
  return [
    { label: "the blot", measured: peak(before.map(({ r, g, b }) => r + g + b)), atLeast: 1 },
    { label: "its change", measured: peak(after.map(({ g }, index) => g - before[index].g)), atMost: 0.02 },
  ];
}

async function reliefAsync(context) {
  const { addViewAsync, pictureAsync } = await createShownVolumeAsync(context, {
    dimensions: 2,
    resolution: 32,
  });
  const view = await addViewAsync({ type: "dye", emitter: null });
  view.splat({ position: vec(0, 0, 0), radius: 0.6, color: Color3.Gray() });
  const rimsAsync = async () => {
    const picture = await pictureAsync();
    return [-1, 0, 1].map((side) => pixelAt(picture, 0.17 * side, -0.17 * side).r);
  };
  const flat = await rimsAsync();
  view.setOptions({ relief: 10 });
  const shaded = await rimsAsync();
  return [
    { label: "upper left slope, over its flat colour", measured: shaded[0] / flat[0], atLeast: 1.1 },
    { label: "level middle", measured: shaded[1], reference: flat[1], tolerance: 0.02 },
    { label: "lower right slope, over its flat colour", measured: shaded[2] / flat[2], atMost: 0.8 },
  ];
}

export default [
  { name: "dyeRelief", title: "a hill of dye is lit from the upper left", run: reliefAsync },
  { name: "dyeTransport", title: "carried scalars keep their bounds and their shape", run: transportAsync },
  {
    name: "dyePlume",
    title: "dye goes with the stream, and meshes hide it from either side",
    run: plumeAsync,
  },
  {
    name: "dyeMeshes",
    title: "meshes give off dye on a stretched grid, and it fades at its rate",
    run: meshInkAsync,
  },
  { name: "dyeMovingBox", title: "dye stays where it is when the box moves", run: movingBoxAsync },
];
