import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { FluidSeries } from "babylon-immersed-fluid";
import { addDynamicBody, createSphere } from "../../support/scenes/bodies.js";
import { near, plotHistories } from "../../support/scenes/findings.js";
import { vec } from "../../support/scenes/measures.js";
import { boxOf } from "../../support/scenes/openFlow.js";
import { turnTo } from "../../support/scenes/sections.js";
import { createHavokScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [GALILEO, ASPECT, DENSITY_RATIO, CELLS_ACROSS] = [150, 1.5, 2.14, 20];
const [FALL_SPEED, STROUHAL] = [1.74, 0.198];

/** The gravitational velocity, in m/s, for a diameter of 1 m. At this speed the fluid limits the step, not Havok. */
const SPEED = 4;
const GRAVITY = (6 * ASPECT * SPEED ** 2) / (Math.PI * (DENSITY_RATIO - 1));
/** In s. The counter-flow pulls the body back to the origin over the time `HOLD`. */
const [STEP, HOLD, SETTLED, DURATION] = [0.2, 4, 24, 40].map((time) => time / SPEED);
/** In radians. It starts the swing. */
const TILT = 0.35;

export default {
  title: "a Havok spheroid at Ga 150 falls in a periodic zigzag, at its speed and frequency",
  kind: "published",
  setup: `Aspect ratio 1.5, density ratio 2.14, in a counter-flow of 4×4 D with periodic sides, ${CELLS_ACROSS} cells across`,
  source: "Moriche et al., in Vagnoli et al., table 3",
  missNote:
    "The path swings, but irregularly, so it has no frequency. On 14 cells across it is steady and oblique, as published for Ga 110, and 5.9% too fast. The likely cause is that of the sphere at Re 300: a boundary layer of little over one cell delays the wake's instabilities. No finer grid has been run; the source has 50 cells across.",
  // The path is irregular, so another device's rounding may give another. The bands take any swing that drifts, and
  // that has no frequency or a wrong one. A regular zigzag fails them, and a steady path fails the amplitude's row.
  pins: {
    "Strouhal number": { mayBeNaN: true, atLeast: 0.05, atMost: 0.3 },
    "sideways drift over that amplitude": { atLeast: 0.1, atMost: 1.5 },
    "late amplitude over the earlier": { mayPass: true, atLeast: 0.4, atMost: 2.5 },
  },
  async run(context) {
    // It falls along x, since that axis costs least to stretch.
    const scene = createHavokScene(context);
    scene.getPhysicsEngine().setGravity(vec(-GRAVITY, 0, 0));
    const mesh = turnTo(createSphere(scene, 1, vec(0, 0, 0), { diameterX: 1 / ASPECT }), TILT);
    mesh.metadata.collider = PhysicsShapeType.CONVEX_HULL;
    const stream = vec(FALL_SPEED * SPEED, 0, 0);
    const sides = Object.fromEntries(["yMin", "yMax", "zMin", "zMax"].map((face) => [face, "periodic"]));
    const volume = await createVolumeAsync(scene, {
      ...boxOf({ x: [-3, 5], height: 4, depth: 4 }),
      refine: { ...boxOf({ x: [-0.9, 2], height: 4, depth: 4 }), growth: 1.2 },
      cellSize: 1 / CELLS_ACROSS,
      fluid: { density: 1000, kinematicViscosity: SPEED / GALILEO },
      boundaries: { ...sides, xMin: { type: "inflow", velocity: () => stream }, xMax: "outflow" },
      initialVelocity: () => stream,
    });
    const { physics } = addDynamicBody(volume, mesh, 1000 * DENSITY_RATIO);
    scene.onAfterPhysicsObservable.add(() => (stream.x = FALL_SPEED * SPEED - mesh.position.x / HOLD));
    const record = (time) => ({
      time,
      velocity: physics
        .getLinearVelocity()
        .subtract(stream)
        .scale(1 / SPEED),
    });
    const path = await stepAsync(volume, Math.round(DURATION / STEP), STEP, record);
    const seriesOf = (pick) =>
      new FluidSeries(path.map(({ time, velocity }) => ({ time, dt: STEP, value: pick(velocity) })));
    const [fall, sideways] = [seriesOf(({ x }) => -x), seriesOf(({ y }) => y)];
    plotHistories(context, "Falling spheroid, Ga 150", "speed over the gravitational one", {
      fall,
      sideways,
    });
    const swing = sideways.window(SETTLED);
    const middle = (SETTLED + DURATION) / 2;
    return [
      near("fall speed over the gravitational one", fall.window(SETTLED).mean, FALL_SPEED, 0.05),
      near("Strouhal number", swing.getStrouhalNumber({ length: 1, speed: SPEED }), STROUHAL, 0.1),
      {
        label: "amplitude of the sideways speed (published: 0.194)",
        measured: swing.amplitude,
        atLeast: 0.194 / 2,
      },
      {
        label: "sideways drift over that amplitude",
        measured: Math.abs(swing.wholeCycles().mean) / swing.amplitude,
        atMost: 0.1,
      },
      near(
        "late amplitude over the earlier",
        swing.window(middle).amplitude / swing.window(SETTLED, middle).amplitude,
        1,
        0.1,
      ),
    ];
  },
};
