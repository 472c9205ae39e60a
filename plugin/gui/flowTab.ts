import { Fluids } from "../fluids.js";
import { formatNumber } from "../formatNumber.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import type { IFluidRestartOptions } from "../volume/volumeOptions.js";
import type { Attempt, Tab } from "./tab.js";
import {
  COLORS,
  createColumn,
  createParagraph,
  createSlider,
  createStepper,
  stepThrough,
} from "./widgets.js";

/** From one grid to the next, which in 3D is about twice the cells. */
const REFINEMENT = 1.25;
/** The slider's ends, over the speed that it is scaled to. It stops short of zero, which would close the tunnel. */
const [SLOWEST, FASTEST] = [0.1, 2];

type Fluid = FluidVolume["fluid"] & { name: string };

const isSame = (a: FluidVolume["fluid"], b: FluidVolume["fluid"]): boolean =>
  a.density === b.density &&
  JSON.stringify(a.shearThinning) === JSON.stringify(b.shearThinning) &&
  Math.abs(a.kinematicViscosity / b.kinematicViscosity - 1) < 1e-9;

/** The fluid, the stream's speed and the grid. */
export function createFlowTab(volume: FluidVolume, attempt: Attempt): Tab {
  const fluids: Fluid[] = Object.entries(Fluids).map(([name, { density, dynamicViscosity }]) => ({
    name: name.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
    density,
    kinematicViscosity: dynamicViscosity / density,
  }));
  /** A fluid that is no preset joins the list, so that there is a way back to it. */
  function currentFluid(): Fluid {
    const known = fluids.find((one) => isSame(one, volume.fluid));
    return known ?? fluids[fluids.push({ ...volume.fluid, name: "Custom" }) - 1];
  }

  let isRestarting = false;
  function restart(options: IFluidRestartOptions): void {
    if (!isRestarting) {
      isRestarting = true;
      attempt(() => volume.restartAsync(options).finally(() => (isRestarting = false)));
    }
  }
  const fluid = createStepper("Fluid", (step) => {
    const { density, kinematicViscosity, shearThinning } = stepThrough(fluids, currentFluid(), step);
    restart({ fluid: { density, kinematicViscosity, shearThinning } });
  });
  const grid = createStepper("Grid", (step) => {
    const { x, y, z } = volume.cellSize;
    restart({ cellSize: Math.max(x, y, volume.cells.z > 1 ? z : 0) / REFINEMENT ** step });
  });

  // A slider also reports the changes that code makes.
  let isShowing = true;
  const speed = createSlider("Speed", (value) => {
    if (!isShowing) {
      attempt(() => (volume.flow = volume.flow.normalize().scaleInPlace(value)));
    }
  });
  speed.slider.maximum = 0;
  const hint = createParagraph("flow hint", COLORS.quiet);

  return {
    content: createColumn([fluid.row, speed.row, grid.row, hint]),
    refresh() {
      const { cells } = volume;
      const { slider } = speed;
      const now = volume.flow.length();
      fluid.value.text = currentFluid().name;
      grid.value.text = [cells.x, cells.y, cells.z].filter((count) => count > 1).join("×");
      hint.text = isRestarting ? "Compiling…" : "A new fluid or grid starts the flow again.";
      speed.row.isVisible = now > 0;
      speed.value.text = `${formatNumber(now)} m/s`;
      isShowing = true;
      if (now > 1.001 * slider.maximum || now < 0.999 * slider.minimum) {
        Object.assign(slider, { minimum: SLOWEST * now, maximum: FASTEST * now });
      }
      slider.value = now;
      isShowing = false;
    },
  };
}
