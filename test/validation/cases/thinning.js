import { near } from "../../support/scenes/findings.js";
import { peak, range, vec } from "../../support/scenes/measures.js";
import { createSheet } from "../../support/scenes/soft.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

const [HALF, CELLS] = [0.002, 32];
/** One with the constants of blood, and a polymer that follows Carreau's own law. */
const FLUIDS = {
  blood: {
    density: 1060,
    dynamicViscosity: 0.0035,
    shearThinning: { restViscosity: 0.16, relaxationTime: 8.2, powerIndex: 0.2128, transition: 0.64 },
  },
  polymer: {
    density: 1000,
    dynamicViscosity: 0.001,
    shearThinning: { restViscosity: 0.02, relaxationTime: 0.5, powerIndex: 0.5 },
  },
};

function viscosityAt({ dynamicViscosity, shearThinning }, rate) {
  const { restViscosity, relaxationTime, powerIndex, transition = 2 } = shearThinning;
  const share = (1 + (relaxationTime * rate) ** transition) ** ((powerIndex - 1) / transition);
  return dynamicViscosity + (restViscosity - dynamicViscosity) * share;
}

/** The rate of shear that bears a stress, by bisection. */
function rateAt(fluid, stress) {
  let [low, high] = [0, stress / fluid.dynamicViscosity];
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    [low, high] = middle * viscosityAt(fluid, middle) < stress ? [middle, high] : [low, middle];
  }
  return low;
}

/** The stress grows evenly from the middle, so the speed is the integral of its rate from the wall. */
function exactSpeed(fluid, gradient, distance) {
  const step = (HALF - distance) / 400;
  return range(400).reduce(
    (sum, part) => sum + step * rateAt(fluid, gradient * (distance + (part + 0.5) * step)),
    0,
  );
}

async function profileAsync(context, name, along, across, dimensions) {
  const fluid = FLUIDS[name];
  const gradient = 40;
  const [cellSize, axes] = [(2 * HALF) / CELLS, "xyz"];
  const vector = (values, other) => vec(...range(3).map((axis) => values[axis] ?? other));
  const volume = await createVolumeAsync(createPlainScene(context), {
    size: vector({ [along]: 8 * cellSize, [across]: 2 * HALF }, 4 * cellSize),
    cellSize,
    dimensions,
    fluid,
    boundaries: {
      ...(dimensions === 3 && { yMin: "slip", yMax: "slip" }),
      [`${axes[along]}Min`]: { type: "pressure", pressure: gradient * 8 * cellSize },
      [`${axes[along]}Max`]: { type: "pressure", pressure: 0 },
    },
  });
  await volume.system.stepAsync(3);
  const places = range(CELLS).map((cell) => (cell + 0.5) * cellSize - HALF);
  const samples = await volume.sampleAsync(places.map((place) => vector({ [across]: place }, 0)));
  const speeds = samples.map(({ velocity }) => velocity.asArray()[along]);
  const exact = places.map((place) => exactSpeed(fluid, gradient, Math.abs(place)));
  const series = Object.entries({ [name]: speeds, "1D solution": exact }).map(([label, values]) => ({
    label,
    points: values.map((speed, cell) => [1000 * places[cell], 1000 * speed]),
  }));
  context.plot({ title: `A channel of ${name}`, x: "from the middle, mm", y: "speed, mm/s", series });
  return [
    {
      label: `${name}: largest error, over the peak speed`,
      measured: peak(speeds.map((speed, cell) => speed - exact[cell])) / peak(exact),
      atMost: 0.02,
    },
    near(`${name}: peak speed, m/s`, peak(speeds), peak(exact), 0.02),
  ];
}

const wallShear = {
  name: "carreauWallShear",
  title: "a sheet in a thinning fluid bears the stress of its rate of shear",
  kind: "exact",
  setup: "At rest, half way between two walls that slide at 20 mm/s",
  quick: true,
  async run(context) {
    const { polymer } = FLUIDS;
    const wall = { type: "wall", velocity: vec(0.02, 0, 0) };
    const scene = createPlainScene(context);
    const volume = await createVolumeAsync(scene, {
      size: vec(HALF / 2, 2 * HALF, 1),
      cellSize: (2 * HALF) / CELLS,
      dimensions: 2,
      fluid: polymer,
      boundaries: { xMin: "periodic", xMax: "periodic", yMin: wall, yMax: wall },
    });
    const body = volume.addBody(createSheet(scene, 1, 1, (s, t) => vec((HALF / 2) * (s - 0.5), 0, t - 0.5)));
    await stepAsync(volume, 10, 0.05);
    const [far, close] = await volume.sampleAsync([0.75, 0.25].map((share) => vec(0, share * HALF, 0)));
    const rate = (far.velocity.x - close.velocity.x) / (HALF / 2);
    const drag = HALF * rate * viscosityAt(polymer, rate);
    return [
      near("rate of shear, 1/s: the sheet holds up to a cell of the 16", rate, 0.02 / HALF, 1 / 15),
      near("drag, N", body.force.x, drag, 0.02),
      near(
        "the same from the surface's stresses, N",
        (await body.getSurfaceLoadsAsync()).viscousForce.x,
        drag,
        0.1,
      ),
    ];
  },
};

const channel = {
  name: "carreauChannel",
  title: "a shear-thinning fluid has the flattened profile of the 1D solution",
  kind: "exact",
  setup: "A channel 4 mm wide, of 32 cells, under 40 Pa/m: blood in 2D, and a polymer in 3D",
  async run(context) {
    return [
      ...(await profileAsync(context, "blood", 1, 0, 2)),
      ...(await profileAsync(context, "polymer", 0, 2, 3)),
    ];
  },
};

export default [channel, wallShear];
