import { countCrossings, trianglesOf } from "../../support/scenes/crossings.js";
import { plotHistories } from "../../support/scenes/findings.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createSheet, pointsOfAsync, recordAsync } from "../../support/scenes/soft.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync } from "../../support/scenes/world.js";

const RADIUS = 0.5;
const THICKNESS = 0.025;
const PERIOD = 6;
const THIRD = (2 * Math.PI) / 3;
/** A leaflet spans this angle to each side of its middle. It is sewn along a U, and then up two posts. */
const HALF_SPAN = 0.98;
const [SEAM_HEIGHT, POST_HEIGHT] = [0.4, 0.7];

/** A pulse of 8ρU² for two fifths of the period, against a steady 2ρU². */
const drivingPressure = (time) => 10 * Math.sin(Math.PI * Math.min(1, (time % PERIOD) / (0.4 * PERIOD))) - 2;

const onRing = (x, angle, radius = RADIUS) => vec(x, radius * Math.cos(angle), radius * Math.sin(angle));

/** Nearly shut: the free edge runs from one post to the axis and on to the next. */
function leafletPoint(turn, s, t) {
  const across = 2 * s - 1;
  const seam = onRing(SEAM_HEIGHT * across ** 2, HALF_SPAN * across);
  const inward = (Math.cos(HALF_SPAN) * Math.hypot(across, 0.25)) / Math.hypot(1, 0.25);
  const edge = vec(POST_HEIGHT, RADIUS * inward, RADIUS * Math.sin(HALF_SPAN) * across);
  const bulge = Math.sin((Math.PI * t) / 2);
  const [y, z] = [seam.y + bulge * (edge.y - seam.y), seam.z + bulge * (edge.z - seam.z)];
  return onRing(
    seam.x + (0.6 * t + 0.4 * t * t) * (edge.x - seam.x),
    Math.atan2(z, y) + turn,
    Math.hypot(y, z),
  );
}

/** A wall across the duct with a round hole, and the crown that the leaflets are sewn to. */
function addStent(volume, scene) {
  volume.addBody(
    createSheet(scene, 48, 1, (s, t) => onRing(-0.1, 2 * Math.PI * s, RADIUS + 0.7 * t)),
    { surface: "sheet" },
  );
  const crown = (s, t) => {
    const across = (((3 * s + 0.5) % 1) - 0.5) * (THIRD / HALF_SPAN);
    const top = Math.abs(across) < 1 ? SEAM_HEIGHT * across ** 2 : POST_HEIGHT;
    return onRing(-0.1 + t * (top + 0.1), 2 * Math.PI * s);
  };
  volume.addBody(createSheet(scene, 180, 1, crown), { surface: "sheet" });
}

export default {
  title: "a valve of three leaflets opens, shuts and seals in a pulsing flow",
  kind: "regression",
  setup:
    "16 cells across, Re about 400 at the peak; a square duct, whose outlet has a resistance that damps the water hammer",
  source: "After Vagnoli et al. 2026, section 4.6",
  async run(context) {
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      center: vec(0.6, 0, 0),
      size: vec(3, 1.5, 1.5),
      cellSize: 1 / 16,
      fluid: fluidAt(200),
      boundaries: {
        xMin: { type: "pressure", pressure: drivingPressure },
        xMax: { type: "pressure", pressure: 0, resistance: 7 },
      },
    });
    addStent(volume, scene);
    const leaflets = range(3).map((index) =>
      volume.addSoftBody(
        createSheet(scene, 12, 7, (s, t) => leafletPoint(index * THIRD, s, t)),
        {
          density: 1,
          thickness: THICKNESS,
          youngModulus: 25 / THICKNESS,
          bendingModulus: 1e-3,
          pinned: ({ y, z }) => Math.hypot(y, z) > RADIUS - 1e-4,
        },
      ),
    );
    const shapes = [];
    const flow = await recordAsync(volume, 3 * PERIOD, PERIOD / 40, async () => {
      const points = await Promise.all(leaflets.map(pointsOfAsync));
      const triangles = leaflets.map(({ mesh }, index) => trianglesOf(mesh, points[index]));
      shapes.push({
        opening: Math.min(...points.flat().map(({ y, z }) => Math.hypot(y, z))) / RADIUS,
        crossings: range(3).reduce(
          (sum, index) => sum + countCrossings(triangles[index], triangles[(index + 1) % 3]),
          0,
        ),
      });
      return volume.getFlowRateAsync({ center: vec(-0.6, 0, 0), normal: vec(1, 0, 0) });
    });
    plotHistories(context, "Flow through the valve", "flow rate, U·D²", { flow });
    const cycles = range(3).flatMap((cycle) => {
      const openings = shapes.slice(40 * cycle, 40 * (cycle + 1)).map(({ opening }) => opening);
      const shut = flow.window((cycle + 0.8) * PERIOD, (cycle + 1) * PERIOD);
      const name = `cycle ${cycle + 1}`;
      return [
        { label: `${name}: widest opening, over the radius`, measured: Math.max(...openings), atLeast: 0.5 },
        { label: `${name}: opening when shut`, measured: openings.at(-1), atMost: 0.15 },
        {
          label: `${name}: backflow once shut, over the peak flow`,
          measured: peak([shut.min, shut.max]) / flow.max,
          atMost: 0.05,
        },
      ];
    });
    return [
      ...cycles,
      {
        label: "triangles that cross another leaflet",
        measured: peak(shapes.map(({ crossings }) => crossings)),
        equals: 0,
      },
    ];
  },
};
