import { assembleHeartAsync } from "../../../build/demos/heart/assemble.js";
import { near } from "../../support/scenes/findings.js";
import { peak, range } from "../../support/scenes/measures.js";
import { pointsOfAsync } from "../../support/scenes/soft.js";
import { collect, createPlainScene, stepAsync } from "../../support/scenes/world.js";

const [BEATS, STEPS_A_BEAT] = [3, 1200];
const ML = 1e-6;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const spanOf = (values) => Math.max(...values) - Math.min(...values);

/** How far a leaflet's tip has left its place at rest, across the tube, in mm. */
const openingAsync = async ({ valve }) =>
  28 - 1000 * peak((await pointsOfAsync(valve)).filter(({ z }) => Math.abs(z) < 0.006).map(({ x }) => x));

function describeBeat(beat) {
  const [volumes, pressures] = ["volume", "pressure"].map((key) => beat.map((sample) => sample[key]));
  // The ejection is the run of outflow round its peak.
  const fastest = beat.reduce((best, { outflow }, at) => (outflow > beat[best].outflow ? at : best), 0);
  const first = beat.findLastIndex(({ outflow }, at) => at < fastest && outflow <= 0) + 1;
  const end = beat.findIndex(({ outflow }, at) => at > fastest && outflow <= 0);
  const through = (samples, key) => sum(samples.map((sample) => sample[key])) / STEPS_A_BEAT;
  return {
    stroke: spanOf(volumes),
    ejectionFraction: spanOf(volumes) / Math.max(...volumes),
    ejected: through(beat.slice(first, end), "outflow"),
    regurgitated: -through(beat.slice(first, end), "inflow"),
    shrinkage: volumes[first] - volumes[end],
    netOutflow: through(beat, "outflow"),
    opening: Math.hypot(
      (volumes.at(-1) - volumes[0]) / spanOf(volumes),
      (pressures.at(-1) - pressures[0]) / spanOf(pressures),
    ),
    // The share of its bounding rectangle that the loop encloses, anticlockwise.
    fullness:
      -sum(beat.slice(1).map(({ volume, pressure }, at) => pressure * (volume - volumes[at]))) /
      (spanOf(volumes) * spanOf(pressures)),
    atFastest: beat[fastest],
    atFilling: beat.reduce((best, sample) => (sample.inflow > best.inflow ? sample : best)),
  };
}

export default {
  title: "a paced ventricle pumps through two valves that only the flow moves",
  kind: "calibrated",
  setup:
    "The gallery's heart at 60 beats a minute, in steps of 1/1200 s: cells of 5 mm, 3.4 times the viscosity of blood, and under a tenth of life's pressures. The leaflets end 6 mm short of the wall. The last of three beats",
  source: "After Viola et al. 2022, who have an ejection fraction of 63.5%",
  async run(context) {
    const scene = createPlainScene(context);
    const { volume, chamber, inlet, outlet } = await assembleHeartAsync(scene, 32, 0.013);
    scene.metadata.noteVolume(volume);
    const errors = collect(volume.system.onErrorObservable);
    const samples = await stepAsync(volume, BEATS * STEPS_A_BEAT, 1 / STEPS_A_BEAT, async (time) => ({
      time,
      volume: chamber.samples.at(-1).volume / ML,
      pressure: chamber.samples.at(-1).pressure,
      outflow: outlet.load.port.flowRate / ML,
      inflow: -inlet.load.port.flowRate / ML,
      inletOpening: await openingAsync(inlet),
      outletOpening: await openingAsync(outlet),
    }));
    const beats = range(BEATS).map((beat) => samples.slice(beat * STEPS_A_BEAT, (beat + 1) * STEPS_A_BEAT));
    const curve = (label, some, x, y) => ({
      label,
      points: some.filter((_, at) => at % 8 === 0).map((one) => [one[x], one[y]]),
    });
    context.plot({
      title: "Pressure and volume",
      x: "volume, ml",
      y: "pressure, Pa",
      series: beats.map((beat, index) => curve(`beat ${index + 1}`, beat, "volume", "pressure")),
    });
    context.plot({
      title: "Flow through the ports",
      x: "time, s",
      y: "ml/s",
      series: [curve("out", samples, "time", "outflow"), curve("in", samples, "time", "inflow")],
    });
    const last = describeBeat(beats.at(-1));
    const reynolds =
      (4 * last.atFilling.inflow * ML) / ((Math.PI + 2) * 0.034) / volume.fluid.kinematicViscosity;
    return [
      {
        label: "Reynolds number of the inlet at peak flow (the paper's: about 3,000)",
        measured: reynolds,
        atMost: 3000,
      },
      { label: "gap between the ends of the loop, over its size", measured: last.opening, atMost: 0.05 },
      { label: "share of its rectangle that the loop encloses", measured: last.fullness, atLeast: 0.4 },
      { label: "ejection fraction", measured: last.ejectionFraction, atLeast: 0.45, atMost: 0.7 },
      near(
        "volume through the outlet, against the chamber's change meanwhile, ml",
        last.ejected,
        last.shrinkage,
        0.1,
      ),
      near("the same against its whole stroke, ml", last.ejected, last.stroke, 0.1),
      {
        label: "volume back through the inlet meanwhile, over the stroke",
        measured: last.regurgitated / last.stroke,
        atMost: 0.1,
      },
      { label: "net volume through the outlet in a beat, ml", measured: last.netOutflow, atLeast: 0 },
      {
        label: "at peak outflow: opening of the outlet valve, mm",
        measured: last.atFastest.outletOpening,
        atLeast: 10,
      },
      {
        label: "at peak outflow: opening of the inlet valve, mm",
        measured: last.atFastest.inletOpening,
        atMost: 2,
      },
      {
        label: "at peak inflow: opening of the inlet valve, mm",
        measured: last.atFilling.inletOpening,
        atLeast: 10,
      },
      {
        label: "at peak inflow: opening of the outlet valve, mm",
        measured: last.atFilling.outletOpening,
        atMost: 2,
      },
      { label: "errors", measured: errors.length, equals: 0 },
    ];
  },
};
