import { near } from "../../support/scenes/findings.js";
import { peak, pointsAlong, range, vec } from "../../support/scenes/measures.js";
import { createCylinder, createRing, turnTo } from "../../support/scenes/sections.js";
import {
  createPlainScene,
  createVolumeAsync,
  stepAsync,
  velocitiesAtAsync,
} from "../../support/scenes/world.js";

/** Radii in m. The inner cylinder turns at 1 rad/s. */
const [INNER, OUTER] = [0.5, 1];
/** The ring's outer diameter and the box's side, in m. A ring that nears the box shares its torque with it. */
const [RING, SIDE] = [2.5, 3];
const VISCOSITY = 0.01;
const CELL = 1 / 32;
/** The walls are diffuse, and reach this far into the gap. */
const REACH = 1.5 * CELL;

const strength = (INNER * OUTER) ** 2 / (OUTER ** 2 - INNER ** 2);
const exactSpeed = (radius) => strength * (1 / radius - radius / OUTER ** 2);

export default {
  title: "the flow between a turning cylinder and a fixed one has its exact profile and torque",
  kind: "exact",
  setup: "Radius ratio 2, 32 cells across the inner cylinder",
  source: "exact; as in Goncharuk et al. 2025",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(SIDE, SIDE, 1),
      cellSize: CELL,
      dimensions: 2,
      fluid: { density: 1, kinematicViscosity: VISCOSITY },
    });
    const rotor = createCylinder(scene, 2 * INNER);
    volume.system.onBeforeStepObservable.add(({ time }) => turnTo(rotor, time));
    const [inner, outer] = [rotor, createRing(scene, 2 * OUTER, RING)].map((mesh) =>
      volume.addBody(mesh).recordForces(),
    );
    await stepAsync(volume, 240, 0.1);
    const points = range(7).flatMap((ray) => {
      const outward = vec(Math.cos(ray), Math.sin(ray), 0);
      return pointsAlong(outward.scale(INNER + REACH), outward.scale(OUTER - REACH), 12);
    });
    const velocities = await velocitiesAtAsync(volume, points);
    const profile = points.map((point, i) => [point.length(), point.cross(velocities[i]).z / point.length()]);
    const radii = range(21).map((i) => INNER + (i / 20) * (OUTER - INNER));
    context.plot({
      title: "Circular Couette flow",
      x: "radius, m",
      y: "speed, m/s",
      series: [
        { label: "measured", points: profile, marks: true },
        { label: "exact", points: radii.map((radius) => [radius, exactSpeed(radius)]) },
      ],
    });
    const error = peak(profile.map(([radius, speed]) => speed - exactSpeed(radius)));
    const torqueOf = (history) => history.getSeries(({ torque }) => torque.z).window(23).mean;
    const exactTorque = 4 * Math.PI * VISCOSITY * strength;
    return [
      { label: "largest error over the wall's speed", measured: error / INNER, atMost: 0.03 },
      near("torque on the inner cylinder, N·m", torqueOf(inner), -exactTorque, 0.03),
      near("torque on the outer cylinder, N·m", torqueOf(outer), exactTorque, 0.03),
    ];
  },
};
