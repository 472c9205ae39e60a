import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { near } from "../../support/scenes/findings.js";
import { peak, vec } from "../../support/scenes/measures.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { createPondAsync, SWIMMERS, wave } from "../../support/scenes/softSwimmers.js";
import { NEAR_VACUUM, stepAsync } from "../../support/scenes/world.js";

const DT = 1 / 100;

async function momentumRowsAsync(context, kind) {
  const { scene, volume } = await createPondAsync(context);
  const body = SWIMMERS[kind](volume, scene);
  const [start, mass] = [body.centerOfMass, 1000 * body.displacedVolume];
  const records = await stepAsync(volume, 3 / DT, DT, async (time) => ({
    time,
    centre: body.centerOfMass,
    fluid: (await volume.getDiagnosticsAsync()).momentum,
  }));
  // Both are means over a step.
  const momenta = records.slice(1).map(({ time, centre, fluid }, index) => ({
    time,
    own: centre.subtract(records[index].centre).scale(mass / DT),
    fluid: Vector3.Center(fluid, records[index].fluid),
  }));
  context.plot({
    title: "Momentum along the swimmer",
    x: "time, s",
    y: "kg·m/s",
    series: ["own", "fluid"].map((key) => ({
      label: key === "own" ? "swimmer" : key,
      points: momenta.map((one) => [one.time, one[key].x]),
    })),
  });
  const largest = peak(momenta.map(({ own }) => own.length()));
  return [
    {
      label: "advance against the wave in 3 beats, lengths",
      measured: start.x - body.centerOfMass.x,
      atLeast: 0.1,
    },
    {
      label: "largest total momentum, over the swimmer's peak",
      measured: peak(momenta.map(({ own, fluid }) => own.add(fluid).length())) / largest,
      atMost: 0.02,
    },
  ];
}

/** Three beats, and then a rest in which damping leaves only a rigid motion. */
async function vacuumRowsAsync(context, kind) {
  const { scene, volume } = await createPondAsync(context, { fluid: NEAR_VACUUM });
  const gait = (at, time) => wave(at, time) * Math.min(1, Math.max(0, 2 * (3 - time)));
  const body = SWIMMERS[kind](volume, scene, { damping: 0.02 }, gait);
  const [start, straight] = [body.centerOfMass, await pointsOfAsync(body)];
  const [head, tail] = [-1, 1].map((side) => straight.findIndex(({ x }) => side * x > 0.49));
  const records = await stepAsync(volume, 45, 0.1, async () => {
    const points = await pointsOfAsync(body);
    const chord = points[tail].subtract(points[head]);
    return {
      drift: Vector3.Distance(body.centerOfMass, start),
      bend: peak(points.map((point, vertex) => point.y - straight[vertex].y)),
      heading: Math.atan2(chord.y, chord.x),
    };
  });
  const spins = records.slice(1).map(({ heading }, index) => heading - records[index].heading);
  return [
    { label: "largest deflection, lengths", measured: peak(records.map(({ bend }) => bend)), atLeast: 0.1 },
    {
      label: "drift of the centre of mass, lengths",
      measured: peak(records.map(({ drift }) => drift)),
      atMost: 1e-3,
    },
    {
      label: "spin that is left, over the peak",
      measured: peak(spins.slice(-3)) / peak(spins),
      atMost: 1e-3,
    },
  ].map((row) => ({ ...row, label: `${kind}: ${row.label}` }));
}

/** The filament is limp enough to resonate, so its shape depends on all that its muscles have done. */
async function shapeAfterAsync(context, steps) {
  const { scene, volume } = await createPondAsync(context, {
    fluid: { ...NEAR_VACUUM, kinematicViscosity: 1e-6 },
    cellSize: 0.4,
  });
  const muscles = [{ toward: vec(0, 1, 0), curvature: (at, time) => 0.2 * wave(at, time) }];
  const body = SWIMMERS.filament(volume, scene, {
    youngModulus: 2e6,
    bendingModulus: 4,
    damping: 0,
    elementSize: 0.125,
    muscles,
  });
  await stepAsync(volume, steps, 3 / steps);
  return (await pointsOfAsync(body)).map(({ y }) => y);
}

/** The mean speed of a filament through its last two beats of six, and how far the box has then moved. */
async function cruiseAsync(context, length, follows) {
  const { scene, volume } = await createPondAsync(context, {
    size: vec(length, 1.5, 1),
    center: vec(2.5 - length / 2, 0, 0),
    cellSize: 1 / 32,
    boundaries: { xMin: "slip", xMax: "outflow", yMin: "slip", yMax: "slip" },
  });
  const body = SWIMMERS.filament(volume, scene);
  volume.follow = follows ? body : null;
  const places = await stepAsync(volume, 6 / DT, DT, () => body.centerOfMass.x);
  return { speed: (places.at(-1 - 2 / DT) - places.at(-1)) / 2, moved: 2.5 - length / 2 - volume.center.x };
}

async function advanceAsync(context, cells, steps) {
  const { scene, volume } = await createPondAsync(context, { cellSize: 1 / cells });
  const body = SWIMMERS.filament(volume, scene);
  await stepAsync(volume, steps, 2 / steps);
  return -body.centerOfMass.x;
}

async function gridRowsAsync(context) {
  const advances = [];
  for (const cells of [20, 40, 80]) advances.push(await advanceAsync(context, cells, 400));
  const [coarse, middle, fine] = advances;
  return [
    near("advance on 40 cells against 80, m", middle, fine, 0.15),
    {
      label: "error on 20 cells, over that on 40",
      measured: Math.abs((coarse - fine) / (middle - fine)),
      atLeast: 2,
    },
    near("advance on 40 cells in one step, m", await advanceAsync(context, 40, 1), middle, 0.15),
  ];
}

export default [
  ...Object.keys(SWIMMERS).map((kind) => ({
    name: `softSwimmer${kind[0].toUpperCase()}${kind.slice(1)}`,
    title: `a ${kind} swims by its muscles in a periodic box, and gives the fluid the momentum that it gains`,
    kind: "exact",
    source: "Conservation of momentum",
    setup: "2D, 20 cells along the body, length²·frequency/viscosity = 500, steps of 0.01 s",
    run: (context) => momentumRowsAsync(context, kind),
  })),
  {
    name: "softSwimmerVacuum",
    title: "in a near vacuum, muscles can neither move a body's centre of mass nor leave it spinning",
    kind: "exact",
    source: "Conservation of momentum",
    setup: "The fluid has a millionth of the body's density",
    run: async (context) => [
      ...(await vacuumRowsAsync(context, "filament")),
      ...(await vacuumRowsAsync(context, "solid")),
    ],
  },
  {
    name: "softSwimmerFollowed",
    title: "a soft swimmer is as fast in a volume that follows it as in a long one",
    kind: "regression",
    source: "The same swimmer in a fixed box, 6 m long",
    setup: "2D, 32 cells along the body, a following box of 4 m",
    async run(context) {
      const [following, fixed] = [await cruiseAsync(context, 4, true), await cruiseAsync(context, 6, false)];
      return [
        near("speed, m/s", following.speed, fixed.speed, 0.03),
        { label: "move of the box, m", measured: following.moved, atLeast: 1 },
      ];
    },
  },
  {
    name: "softSwimmerGrid",
    title: "the advance of a soft swimmer converges as the grid is refined",
    kind: "regression",
    source: "The same swimmer on a finer grid",
    setup: "2D, two beats from rest, in steps of 0.005 s",
    missNote:
      "The error is of first order in the cell. Markers drag a band of about one cell on each side of a sheet, " +
      "and the true boundary layer is only 0.7 cell thick on 40 cells and 1.4 on 80.",
    pins: { "advance on 40 cells against 80, m": { reference: 0.49496, tolerance: 0.01 } },
    run: gridRowsAsync,
  },
  {
    name: "softSwimmerLongStep",
    title: "one step of three beats leaves a resonating filament in the shape that 300 steps do",
    kind: "regression",
    source: "The same filament in steps of 0.01 s",
    setup: "In a near vacuum, on cells so large that the flow puts no limit on the step",
    async run(context) {
      const [long, short] = [await shapeAfterAsync(context, 1), await shapeAfterAsync(context, 300)];
      const gap = peak(long.map((y, vertex) => y - short[vertex])) / peak(short);
      return [{ label: "largest gap, over the largest deflection", measured: gap, atMost: 0.02 }];
    },
  },
];
