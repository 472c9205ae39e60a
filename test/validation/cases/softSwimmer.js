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

async function vacuumRowsAsync(context, kind) {
  const { scene, volume } = await createPondAsync(context, { fluid: NEAR_VACUUM });
  const body = SWIMMERS[kind](volume, scene);
  const [start, straight] = [body.centerOfMass, await pointsOfAsync(body)];
  const records = await stepAsync(volume, 30, 0.1, async () => ({
    drift: Vector3.Distance(body.centerOfMass, start),
    bend: peak((await pointsOfAsync(body)).map((point, vertex) => point.y - straight[vertex].y)),
  }));
  return [
    {
      label: `${kind}: largest deflection, lengths`,
      measured: peak(records.map(({ bend }) => bend)),
      atLeast: 0.1,
    },
    {
      label: `${kind}: drift of the centre of mass in 3 beats, lengths`,
      measured: peak(records.map(({ drift }) => drift)),
      atMost: 1e-3,
    },
  ];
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

export default [
  ...Object.keys(SWIMMERS).map((kind) => ({
    name: `softSwimmer${kind[0].toUpperCase()}${kind.slice(1)}`,
    title: `a ${kind} swims by its muscles in a periodic box, and gives the fluid the momentum that it gains`,
    source: "Conservation of momentum",
    setup: "2D, 20 cells along the body, length²·frequency/viscosity = 500, steps of 0.01 s",
    run: (context) => momentumRowsAsync(context, kind),
  })),
  {
    name: "softSwimmerVacuum",
    title: "muscles cannot move a body's centre of mass in a near vacuum",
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
    name: "softSwimmerLongStep",
    title: "one step of three beats leaves a resonating filament in the shape that 300 steps do",
    source: "The same filament in steps of 0.01 s",
    setup: "In a near vacuum, on cells so large that the flow puts no limit on the step",
    async run(context) {
      const [long, short] = [await shapeAfterAsync(context, 1), await shapeAfterAsync(context, 300)];
      const gap = peak(long.map((y, vertex) => y - short[vertex])) / peak(short);
      return [{ label: "largest gap, over the largest deflection", measured: gap, atMost: 0.02 }];
    },
  },
];
