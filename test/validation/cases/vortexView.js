import "@babylonjs/core/Cameras/universalCamera.js";
import { Viewport } from "@babylonjs/core/Maths/math.viewport.js";
import { STREAK_COLORS } from "../../../dist/plugin/views/colorMaps.js";
import { createSphere } from "../../support/scenes/bodies.js";
import { near } from "../../support/scenes/findings.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import { createStudio, PIXELS } from "../../support/scenes/studio.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { criterionAt } from "../../support/scenes/vortices.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const SIDE = 4;
const CORE = vec(0.5, -0.25, 0);

/** A vortex along z, of no net circulation, which is fastest, at 1 m/s, 0.5 m from its axis. */
function column(position) {
  const { x, y } = position.subtract(CORE);
  return vec(-y, x, 0).scale(2 * Math.exp((1 - 4 * (x * x + y * y)) / 2));
}

async function createStageAsync(context, options, rightHanded) {
  const studio = createStudio(createPlainScene(context), vec(0, 0, 0), SIDE, { rightHanded });
  const volume = await createVolumeAsync(studio.scene, {
    size: vec(6, 6, 1),
    dimensions: 2,
    cellSize: 1 / 16,
    fluid: fluidAt(100),
    boundaries: "slip",
    ...options,
  });
  volume.system.autoStep = false;
  /** The world positions and the colours of the pixels that a view lights. */
  async function litAsync(settings, change) {
    const view = volume.addView({ type: "vortices", ...settings });
    await studio.showAsync();
    change?.();
    const picture = await studio.pictureAsync();
    view.dispose();
    const along = (at) => ((at + 0.5) / PIXELS - 0.5) * SIDE;
    return picture.flatMap((color, index) =>
      color.r + color.g + color.b > 0.1
        ? { color, position: vec(along(index % PIXELS), along(Math.floor(index / PIXELS)), 0) }
        : [],
    );
  }
  return { ...studio, volume, litAsync };
}

const radiusOf = (lit) => Math.sqrt(lit.length / Math.PI) * (SIDE / PIXELS);
const gapOf = (lit, center) =>
  Math.hypot(...["x", "y"].map((axis) => mean(lit.map(({ position }) => position[axis])) - center[axis]));
const brightnessOf = (lit) => mean(lit.map(({ color }) => color.r + color.g + color.b));

export default [
  {
    name: "vortexViewCores",
    title: "the vortices view draws a known core in its place, on any grid and from any camera",
    kind: "regression",
    async run(context) {
      const threshold = criterionAt(column, CORE.add(vec(0.35, 0, 0)));
      const plain = await createStageAsync(context, { initialVelocity: column });
      const refine = { center: vec(-0.5, 0.5, 0), size: vec(1, 1, 1), growth: 1.05 };
      const stretched = await createStageAsync(context, { initialVelocity: column, refine }, true);
      const pictures = {
        even: await plain.litAsync({ threshold }),
        moved: await plain.litAsync({ threshold }, () => (plain.volume.center = vec(0.5, 0.25, 0))),
        "stretched, right-handed": await stretched.litAsync({ threshold }),
      };
      const automatic = await plain.litAsync({});
      const slow = await plain.litAsync({ threshold, range: [5, 6] });
      const [blue] = STREAK_COLORS;

      // The second camera sees the plane from behind, in the right half of the picture.
      const behind = plain.camera.clone("behind");
      behind.position.z *= -1;
      behind.setTarget(vec(0, 0, 0));
      behind.outputRenderTarget = plain.camera.outputRenderTarget;
      [plain.camera.viewport, behind.viewport] = [0, 0.5].map((x) => new Viewport(x, 0, 0.5, 1));
      plain.scene.activeCameras = [plain.camera, behind];
      const both = await plain.litAsync({ threshold });
      const [front, back] = [-1, 1].map((side) => both.filter(({ position }) => side * position.x > 0));
      return [
        ...Object.entries(pictures).flatMap(([label, lit]) => [
          near(`${label}: radius, m`, radiusOf(lit), 0.35, 0.05),
          { label: `${label}: error of place, m`, measured: gapOf(lit, CORE), atMost: 0.02 },
        ]),
        near(
          "brightness when right-handed",
          brightnessOf(pictures["stretched, right-handed"]),
          brightnessOf(pictures.even),
          0.05,
        ),
        {
          label: "radius at the automatic threshold, m",
          measured: radiusOf(automatic),
          atLeast: 0.3,
          atMost: 0.5,
        },
        {
          label: "least blue less red, under a range above all speeds",
          measured: Math.min(...slow.map(({ color }) => color.b - color.r)),
          atLeast: 0.3 * (blue.b - blue.r),
        },
        near("pixels from behind", back.length, front.length, 0.03),
        near("brightness from behind", brightnessOf(back), brightnessOf(front), 0.03),
      ];
    },
  },
  {
    name: "vortexViewLimits",
    title: "the vortices view draws nothing in a solid or a shear, and thins a crowd of vortices evenly",
    kind: "regression",
    async run(context) {
      const spun = await createStageAsync(context, { fluid: fluidAt(2) });
      const disc = createSphere(spun.scene, 1.5, CORE);
      [disc.layerMask, disc.rotationQuaternion] = [0, null];
      spun.volume.system.onBeforeStepObservable.add(({ time }) => (disc.rotation.z = time));
      const body = spun.volume.addBody(disc);
      await stepAsync(spun.volume, 10, 0.1);
      const inside = (lit) => lit.filter(({ position }) => position.subtract(CORE).length() < 0.7).length;
      const withBody = inside(await spun.litAsync({ threshold: 0.3 }));
      body.dispose();
      await stepAsync(spun.volume, 1, 0.001);
      const without = inside(await spun.litAsync({ threshold: 0.3 }));

      const sheared = await createStageAsync(context, {
        boundaries: { xMin: "periodic", xMax: "periodic" },
        initialVelocity: ({ y }) => vec(Math.sin(2 * y), 0, 0),
      });
      // Cells of 4 nodes a side, whose surfaces at a low threshold are far more than the mesh holds.
      const crowd = await createStageAsync(context, {
        size: vec(SIDE, SIDE, SIDE),
        dimensions: 3,
        cellSize: 1 / 8,
        boundaries: "periodic",
        initialVelocity({ x, y, z }) {
          const [a, b, c] = [x, y, z].map((at) => 2 * Math.PI * at + 0.3);
          return vec(Math.sin(a) * Math.cos(b), -Math.cos(a) * Math.sin(b), 0).scale(
            Math.cos(c) * (1.5 + Math.sin((z * Math.PI) / 2)),
          );
        },
      });
      const counts = [];
      for (const side of [-1, 1]) {
        // Only the layer at one end of the box, which a mesh that overflowed would fill first or last.
        [crowd.camera.minZ, crowd.camera.maxZ] = range(2).map((end) => 5 + 1.5 * side + end - 0.5);
        counts.push((await crowd.litAsync({ threshold: 1e-2 })).length);
      }
      return [
        { label: "pixels inside a spinning disc", measured: withBody, equals: 0 },
        near("and once it is gone", without, Math.PI * ((0.7 * PIXELS) / SIDE) ** 2, 0.05),
        { label: "pixels in a shear flow", measured: (await sheared.litAsync({})).length, equals: 0 },
        { label: "pixels of the crowd's far end", measured: counts[1], atLeast: 0.5 * peak(counts) },
      ];
    },
  },
];
