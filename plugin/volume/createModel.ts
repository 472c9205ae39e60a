import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Grid } from "../../src/grid/grid.js";
import type { FlowModel } from "../../src/models/flowModel.js";
import { Solver } from "../../src/models/incompressible/solver.js";
import { DriverForces } from "../../src/terms/drivers/drivers.js";
import { InnerDrag } from "../../src/terms/innerDrag/innerDrag.js";
import { BodyOffsets } from "../../src/terms/offsets/bodyOffsets.js";
import { Subgrid } from "../../src/terms/subgrid/subgrid.js";
import { Thinning } from "../../src/terms/thinning/thinning.js";
import { WallModel } from "../../src/terms/wallModel/wallModel.js";
import type { UnboundedFluid } from "../../src/unbounded/unboundedFluid.js";
import type * as TwoFluids from "../freeSurface/index.js";
import { resolveBoundaries } from "../options/boundaries.js";
import { restViscosityOf } from "../options/fluidOptions.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

let Exterior: typeof UnboundedFluid | undefined;
let twoFluids: typeof TwoFluids | undefined;

const findUnbounded = (settings: VolumeSettings): boolean[] =>
  resolveBoundaries(settings, settings.flow).map(({ kind }) => kind === "unbounded");

/** Loads the parts that only some volumes have. It must come before the first `createModel` for these boundaries. */
export async function loadModelAsync(settings: VolumeSettings): Promise<void> {
  if (findUnbounded(settings).includes(true)) {
    Exterior = (await import("../../src/unbounded/unboundedFluid.js")).UnboundedFluid;
  }
  if (settings.freeSurface !== undefined) {
    twoFluids = await import("../freeSurface/index.js");
  }
}

/** The code of a free surface, if these settings have one. */
export const twoFluidsFor = (settings: VolumeSettings): typeof twoFluids =>
  settings.freeSurface === undefined ? undefined : twoFluids;

/** Puts together the flow model and the terms that a volume's options ask for. It is ready after `gpu.compileAsync()`. */
export function createModel(engine: WebGPUEngine, grid: Grid, settings: VolumeSettings): FlowModel {
  const { kinematicViscosity, shearThinning, turbulence, forcing } = settings;
  const passes = {
    corrected: ["corrected", "hybrid"].includes(forcing.scheme),
    iterations: forcing.iterations,
  };
  const parts = twoFluidsFor(settings);
  if (parts) {
    parts.checkFreeSurface(settings);
    const model = new parts.TwoFluidFlow(engine, grid, passes);
    model.addTerm(new DriverForces(model.fields));
    return model;
  }
  const viscosity = kinematicViscosity / grid.unit ** 2;
  const isUnbounded = findUnbounded(settings);
  const Unbounded = isUnbounded.includes(true) ? Exterior : undefined;
  const model = new Solver(engine, grid, {
    viscosity,
    slipTolerance: forcing.tolerance && forcing.tolerance / grid.unit,
    forcing: passes,
    createExterior: Unbounded && ((...parts) => new Unbounded(...parts, isUnbounded)),
  });
  const { fields, table } = model;
  // It moves the bodies, so it comes before all that reads them.
  model.addTerm(new BodyOffsets(fields, table));
  if (turbulence !== "none") {
    const subgrid = model.addTerm(new Subgrid(fields, table, viscosity, turbulence === "les"));
    model.addTerm(new WallModel(fields, table, model.forcing, subgrid.switch));
    model.addTerm(new InnerDrag(fields, table, model.forcing));
  }
  if (shearThinning) {
    const excess = (restViscosityOf(settings) - kinematicViscosity) / grid.unit ** 2;
    const { relaxationTime: time, powerIndex: index, transition } = shearThinning;
    model.addTerm(new Thinning(fields, { excess, time, index, transition }));
  }
  model.addTerm(new DriverForces(fields));
  return model;
}
