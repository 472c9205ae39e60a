// The coupling, against a fluid whose load is known exactly: J = −V·Δu − dt·C·u, along x.
import fc from "fast-check";
import { AddedMassFactor } from "../../dist/plugin/coupling/addedMassFactor.js";
import { PredictorCorrector } from "../../dist/plugin/coupling/predictorCorrector.js";
import { matrix6, plusMatrix } from "../../dist/plugin/math/spatial.js";
import { peak, range } from "../support/scenes/measures.js";

const DT = 0.01;
const FREE = [0, 1, 2, 3, 4, 5];
const diagonal = (value) => matrix6((row, column) => (row === column ? value : 0));
const alongX = (value) => [value, 0, 0, 0, 0, 0];

/**
 * Pushes a body of mass `mass` with `force`, while each true impulse comes back `latency` ticks late.
 * @param estimate - the added mass and the drag that the prediction takes, which are the true ones by default
 * @param floorAt - from this tick on, a floor holds the body still
 */
function push({
  mass,
  addedMass = 1,
  drag = 2,
  estimate,
  force = 1,
  latency = 1,
  ticks = 600,
  floorAt = Infinity,
}) {
  const loads = new PredictorCorrector();
  const run = { loads, speeds: [], arrived: 0 };
  const inFlight = [];
  const late = { seconds: latency * DT, timeRatio: 1, step: DT };
  let speed = 0;
  for (const tick of range(ticks)) {
    const response = {
      mass: diagonal((estimate?.addedMass ?? addedMass) * loads.predictor.addedMassFactor),
      drag: diagonal(estimate?.drag ?? drag),
    };
    const prediction = loads.predict(response, DT, alongX(speed));
    const total = plusMatrix(diagonal(mass), prediction.resistance);
    const [correction] = loads.takeCorrection(prediction, { total, free: FREE }, late);
    const target = (mass * speed + DT * force + prediction.base[0] + correction) / total[0][0];
    const next = tick < floorAt ? target : Math.min(0, target);
    loads.record(prediction, alongX(speed), alongX(next), alongX(next - target));
    const impulse = -addedMass * (next - speed) - DT * drag * next;
    inFlight.push({ ...loads.close(), impulse });
    run.speeds.push((speed = next));
    if (inFlight.length >= latency) {
      const arrival = inFlight.shift();
      loads.correct(arrival, alongX(arrival.impulse), late);
      run.arrived += arrival.impulse;
    }
  }
  const predictedInFlight = inFlight.reduce((sum, { interval }) => sum + interval.impulse[0], 0);
  return { ...run, speed, predictedInFlight };
}

const between = (min, max) => fc.integer({ min: 0, max: 100 }).map((n) => min * (max / min) ** (n / 100));
const anyCoupling = fc.record({
  mass: between(1e-3, 1e3),
  latency: fc.integer({ min: 1, max: 8 }),
  estimate: fc.record({ addedMass: between(0.8, 3), drag: between(0.5, 8) }),
});
const SEEDED = { seed: 16, numRuns: 60 };

test("the body's momentum is what the force and the fluid gave it, but for the residual and the ticks in flight", () => {
  const property = fc.property(anyCoupling, fc.integer({ min: 1, max: 80 }), (coupling, ticks) => {
    const { speed, arrived, predictedInFlight, loads } = push({ ...coupling, ticks });
    const given = ticks * DT + arrived + predictedInFlight - loads.predictor.residual[0];
    expect(coupling.mass * speed).toBeCloseTo(given, 10);
  });
  fc.assert(property, SEEDED);
});

test("a body of any lightness reaches its terminal speed without overshooting, with a rough estimate and late loads", () => {
  const property = fc.property(anyCoupling, (coupling) => {
    const { speed, speeds } = push({ ...coupling, mass: Math.min(1, coupling.mass), ticks: 1500 });
    expect(speed).toBeCloseTo(0.5, 3);
    expect(peak(speeds)).toBeLessThan(0.505);
  });
  fc.assert(property, SEEDED);
});

test("with the true added mass and drag, the body follows the implicit solution at any latency", () => {
  const exact = 0.5 * (1 - (1.05 / (1.05 + 2 * DT)) ** 40);
  for (const latency of [1, 8]) expect(push({ mass: 0.05, latency, ticks: 40 }).speed).toBeCloseTo(exact, 10);
});

test("where walls give a body many times its estimated added mass, the estimate rises and the motion settles", () => {
  const confined = { mass: 0.01, addedMass: 10, drag: 20, estimate: { addedMass: 1, drag: 2 }, latency: 3 };
  expect(push({ ...confined, ticks: 60 }).loads.predictor.addedMassFactor).toBeGreaterThan(4);
  expect(push({ ...confined, ticks: 1500 }).speed).toBeCloseTo(0.05, 3);
});

test("added mass that was predicted, and is not there, does not bounce a body off the floor", () => {
  const { speeds } = push({
    mass: 0.2,
    estimate: { addedMass: 3, drag: 2 },
    latency: 3,
    floorAt: 300,
    ticks: 400,
  });
  expect(speeds[299]).toBeGreaterThan(0.45);
  expect(peak(speeds.slice(300))).toBeLessThan(0.01 * speeds[299]);
});

test("a linkage's added-mass factor stays put in a smooth gait, rises in an oscillation, and then decays", () => {
  const factor = new AddedMassFactor();
  const observe = (ticks, speedAt) => {
    range(ticks).forEach((tick) => factor.observe(alongX(speedAt(tick)), diagonal(1), 1));
    return factor.value;
  };
  const smooth = (tick) => Math.sin((2 * Math.PI * tick) / 200);
  const least = factor.value;
  expect(observe(400, smooth)).toBe(least);
  const raised = observe(40, (tick) => 0.2 * Math.sin((2 * Math.PI * tick) / 7));
  expect([raised > 2 * least, factor.isRaised, factor.slowdown]).toEqual([true, true, raised / least]);
  expect(observe(2000, smooth)).toBe(least);
});
