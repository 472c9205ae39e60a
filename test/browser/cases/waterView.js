// The water view, as a page shows it.
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { HemisphericLight } from "@babylonjs/core/Lights/hemisphericLight.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3, Color4 } from "@babylonjs/core/Maths/math.color.js";
import { createBox } from "../../support/scenes/bodies.js";
import { mean, range, vec } from "../../support/scenes/measures.js";
import { canvasPictureAsync, changesBetween } from "../../support/scenes/pictures.js";
import { onBothEnginesAsync } from "../../support/scenes/webGl.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

/** The light of a pixel's channel, from 0 to 1. By default that in the picture's middle. */
const lightOf = ({ data, width, height }, channel, row = height >> 1) =>
  (data[4 * (row * width + (width >> 1)) + channel] / 255) ** 2.2;

/** Still water under y = 0, whose colour has no red, and a white slab 0.5 m down. */
async function createPoolAsync(context, options) {
  const scene = createPlainScene(context, { gravity: 9.81 });
  scene.clearColor = new Color4(0, 0, 0, 1);
  new HemisphericLight("sky", vec(0, 1, 0), scene);
  const volume = await createVolumeAsync(scene, {
    size: vec(4, 2, 4),
    resolution: 12,
    freeSurface: true,
    ...options,
  });
  volume.system.autoStep = false;
  const view = volume.addView({ type: "water", color: new Color3(0, 0.3, 0.6), visibility: 2 });
  const slab = createBox(scene, vec(1, 0.1, 1), vec(0, -0.55, 0));
  slab.material = Object.assign(new StandardMaterial("white", scene), {
    disableLighting: true,
    emissiveColor: Color3.White(),
  });
  const camera = Object.assign(new FreeCamera("camera", vec(0, 0, 0), scene), { minZ: 0.02 });
  const pictureAsync = (from, to) => {
    camera.position = from;
    camera.setTarget(to);
    return canvasPictureAsync(scene, [view]);
  };
  return { scene, slab, pictureAsync };
}

async function lookAsync(context) {
  const { scene, slab, pictureAsync } = await createPoolAsync(context);
  const above = await pictureAsync(vec(0, 3, -0.01), vec(0, 0, 0));
  const within = await pictureAsync(vec(0, -0.25, -0.001), vec(0, -1, 0));
  const grazing = await pictureAsync(vec(1.2, 0.3, -1.7), vec(1.2, 0, 0));
  slab.position.y = 0.5;
  const dry = await pictureAsync(vec(0, 3, -0.01), vec(0, 0, 0));
  const upward = await pictureAsync(vec(0, -0.5, -0.01), vec(0, 1, 0));
  const mirrored = await pictureAsync(vec(0, -0.3, -1.5), vec(0, 0, 0));
  scene.dispose();
  return { above, within, grazing, dry, upward, mirrored };
}

const surface = {
  name: "waterView",
  title: "the water absorbs, reflects and lets meshes stand in it, from above and below, on both engines",
  needsPage: true,
  async run(context) {
    const [own, other] = await onBothEnginesAsync(context, lookAsync);
    const red = (name) => lightOf(own[name], 0);
    // Red fades four times as fast as the water's own colour. The sky that is reflected adds 1%.
    return [
      {
        label: "red through 0.5 m, from above",
        measured: red("above"),
        reference: 0.98 * Math.exp(-1) + 0.01,
        tolerance: 0.05,
      },
      {
        label: "red through 0.25 m, from within",
        measured: red("within"),
        reference: Math.exp(-0.5),
        tolerance: 0.05,
      },
      {
        label: "red of the sky at 10° over the surface",
        measured: red("grazing"),
        atLeast: 0.3,
        atMost: 0.45,
      },
      { label: "red of a mesh in the air", measured: red("dry"), equals: 1 },
      { label: "red of that mesh from below", measured: red("upward"), atLeast: 0.25, atMost: Math.exp(-1) },
      { label: "red from below, beyond the critical angle", measured: red("mirrored"), atMost: 0.005 },
      ...Object.keys(own).map((name) => ({
        label: `${name}: mean difference on WebGL`,
        measured: mean(changesBetween(own[name], other[name])),
        atMost: 0.004,
      })),
    ];
  },
};

const outline = {
  name: "waterViewPlane",
  title: "in 2D the water is a fill with a crisp edge at its level",
  needsPage: true,
  async run(context) {
    const { slab, pictureAsync } = await createPoolAsync(context, {
      dimensions: 2,
      resolution: 24,
      freeSurface: { level: 0.05 },
    });
    slab.dispose();
    const picture = await pictureAsync(vec(0, 0.05, -1), vec(0, 0.05, 0));
    const blues = range(picture.height).map((row) => lightOf(picture, 2, row));
    const edge = blues.findIndex((blue) => blue > 0.1);
    const cell = picture.height / (6 * 2 * Math.tan(0.4));
    return [
      {
        label: "the edge's error, in cells",
        measured: Math.abs(edge - picture.height / 2) / cell,
        atMost: 0.1,
      },
      { label: "blue two pixels above it", measured: blues[edge - 2], equals: 0 },
      { label: "least blue under it", measured: Math.min(...blues.slice(edge)), atLeast: 0.1 },
    ];
  },
};

export default [surface, outline];
