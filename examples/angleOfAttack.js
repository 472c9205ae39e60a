// One case of a sweep: the mean lift and drag of a NACA 0012 section at Re 1000, as a row of CSV.
//
//   node examples/angleOfAttack.js 8                  one angle, in degrees
//   node examples/angleOfAttack.js --header 0 4 8     several, in turn, under a header
import { parseArgs } from "node:util";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { CreateFoil, FluidVolume } from "babylon-immersed-fluid";
import { CreateHeadlessEngineAsync } from "babylon-immersed-fluid/node";
import { SingleBar } from "cli-progress";

const USAGE = "Usage: node angleOfAttack.js [--header] [--cells 48] [--time 20] angle…";
const STEP = 0.05;

function readArguments() {
  // A negative angle would be taken for an option.
  const args = process.argv.slice(2).map((word) => word.replace(/^-(?=[\d.])/, " -"));
  const options = {
    header: { type: "boolean" },
    cells: { type: "string", default: "48" },
    time: { type: "string", default: "20" },
  };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [cells, time, ...angles] = [values.cells, values.time, ...positionals].map(Number);
  if (
    !(cells >= 8 && time >= 4 * STEP && angles.every(Number.isFinite)) ||
    (angles.length === 0 && !values.header)
  ) {
    throw new Error("Give angles in degrees, 8 or more cells along the chord, and a time of 0.2 s or more.");
  }
  return { header: values.header, cells, time, angles };
}

async function measureAsync(engine, angle, { cells, time }) {
  const scene = new Scene(engine);
  const foil = CreateFoil("foil", { naca: "0012", chord: 1, span: 1 }, scene);
  foil.rotation.z = (-angle * Math.PI) / 180;
  const tunnel = await FluidVolume.CreateAsync(
    "tunnel",
    {
      size: new Vector3(16, 12, 1),
      center: new Vector3(3, 0, 0),
      dimensions: 2,
      cellSize: 1 / cells,
      refine: { center: new Vector3(0.5, 0, 0), size: new Vector3(2.5, 1.2, 1) },
      flow: new Vector3(1, 0, 0),
      fluid: { density: 1, kinematicViscosity: 1e-3 },
    },
    scene,
  );
  tunnel.system.onWarningObservable.add(({ message }) => console.error(message));
  const forces = tunnel.addBody(foil).recordForces();

  const steps = Math.round(time / STEP);
  const bar = new SingleBar({
    format: `${angle}° {bar} {percentage}%, {eta} s left`,
    noTTYOutput: true,
    notTTYSchedule: 10_000,
  });
  bar.start(steps, 0);
  for (let step = 0; step < steps; step++) {
    await tunnel.system.stepAsync(STEP);
    bar.increment();
  }
  bar.stop();

  // The first half of the run is the start.
  const coefficient = (direction) =>
    forces.getCoefficient({ area: 1, speed: 1, direction }).window(time / 2).mean;
  const row = [angle, coefficient(Vector3.Up()).toFixed(4), coefficient(Vector3.Right()).toFixed(4)];
  scene.dispose();
  return row;
}

try {
  const settings = readArguments();
  // Babylon's greeting would land in the CSV.
  Logger.LogLevels = Logger.ErrorLogLevel;
  if (settings.header) console.log("angle_deg,lift_coefficient,drag_coefficient");
  const engine = await CreateHeadlessEngineAsync();
  for (const angle of settings.angles) console.log((await measureAsync(engine, angle, settings)).join());
  engine.dispose();
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exitCode = 1;
}
