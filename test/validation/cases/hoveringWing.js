import { HeaveAndPitch } from "babylon-immersed-fluid";
import { near, nearRange } from "../../support/scenes/findings.js";
import { mean, peak, range, vec } from "../../support/scenes/measures.js";
import { createEllipse, pitch } from "../../support/scenes/sections.js";
import { fluidAt } from "../../support/scenes/tunnel.js";
import { createPlainScene, createVolumeAsync, stepAsync } from "../../support/scenes/world.js";

// The chord is 1 m and the peak speed 1 m/s.
const STROKE = 2.8;
const PERIOD = Math.PI * STROKE;
const LEAN = Math.PI / 4;
const STEPS_A_CYCLE = 100;

/**
 * What the published forces are divided by, as in PetIBM's example: the peak of ½ρu²c·C(α) over the stroke,
 * where u is the speed of the faster edge and C is the fit to the wing in steady translation.
 */
function peakQuasiSteady(coefficientAt) {
  const forces = range(180).map((degrees) => {
    const phase = (degrees * Math.PI) / 180;
    const attack = Math.PI / 2 - LEAN * Math.sin(phase);
    const swing = ((LEAN * Math.PI) / PERIOD) * Math.abs(Math.cos(phase));
    const speed = Math.hypot(Math.sin(phase) + swing * Math.sin(attack), swing * Math.cos(attack));
    return 0.5 * speed ** 2 * coefficientAt(attack);
  });
  return peak(forces);
}

/** The coefficients at each step of four cycles, from rest at one end of the stroke. */
async function hoverAsync(context, cellsAChord) {
  const scene = createPlainScene(context);
  const volume = await createVolumeAsync(scene, {
    size: vec(30, 30, 1),
    refine: { center: vec(0, -0.6, 0), size: vec(4, 2.6, 1), growth: 1.15 },
    cellSize: 1 / cellsAChord,
    dimensions: 2,
    fluid: fluidAt(75),
  });
  const wing = pitch(createEllipse(scene, 1, 0.1), 90);
  const gait = new HeaveAndPitch({
    frequency: 1 / PERIOD,
    heaveAmplitude: STROKE / 2,
    pitchAmplitude: LEAN,
    rampTime: 0,
  });
  const move = ({ time }) => gait.apply(wing, time + PERIOD / 4);
  move({ time: 0 });
  volume.system.onBeforeStepObservable.add(move);
  const body = volume.addBody(wing);
  const unitLift = peakQuasiSteady((attack) => 1.2 * Math.sin(2 * attack));
  const unitDrag = peakQuasiSteady((attack) => 1.4 - Math.cos(2 * attack));
  const dt = PERIOD / STEPS_A_CYCLE;
  const records = await stepAsync(volume, 4 * STEPS_A_CYCLE, dt, (time) => {
    const cycles = (time - dt / 2) / PERIOD;
    const againstMotion = Math.sign(Math.sin(2 * Math.PI * cycles));
    return { cycles, lift: body.force.y / unitLift, drag: (againstMotion * body.force.x) / unitDrag };
  });
  scene.dispose();
  return records;
}

export default {
  title: "a wing hovering at Re 75 has its mean lift and drag",
  kind: "published",
  setup: "Ellipse 0.1 thick, stroke of 2.8 chords, pitch 90° ± 45°; closed box of 30 chords; fourth cycle",
  source: "Wang, Birch & Dickinson 2004, as simulated by Eldredge 2007 and by Li, Dong & Liu 2015",
  async run(context) {
    const rows = [];
    const series = [];
    for (const cells of [16, 32]) {
      const cycle = (await hoverAsync(context, cells)).slice(-STEPS_A_CYCLE);
      const meanOf = (name) => mean(cycle.map((record) => record[name]));
      rows.push(
        near(`${cells} cells a chord: mean lift`, meanOf("lift"), 0.49, 0.1),
        nearRange(`${cells} cells a chord: mean drag`, meanOf("drag"), [0.72, 0.74], 0.1),
      );
      for (const name of ["lift", "drag"]) {
        series.push({ label: `${name}, ${cells}`, points: cycle.map((at) => [at.cycles, at[name]]) });
      }
    }
    context.plot({ title: "Hovering wing", x: "cycles", y: "force over the quasi-steady peak", series });
    return rows;
  },
};
