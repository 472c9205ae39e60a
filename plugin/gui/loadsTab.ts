import { formatNumber } from "../formatNumber.js";
import type { IFluidForceHistory } from "../measure/forceHistory.js";
import type { FluidBody } from "../measure/fluidBody.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import { createPlot } from "./plot.js";
import type { Attempt, Tab } from "./tab.js";
import {
  createButton,
  createColumn,
  createRow,
  createStepper,
  createText,
  showButton,
  stepThrough,
} from "./widgets.js";

const AXES = [
  { axis: "x", color: "#ff8a70" },
  { axis: "y", color: "#7be0a0" },
  { axis: "z", color: "#5cc8ff" },
] as const;
const UNITS = { force: "Force, N", torque: "Torque, N·m" };
/** Ten seconds at 60 steps a second. */
const SAMPLES = 600;
/** Of a name, in characters. */
const LONGEST_NAME = 16;

/** The body that the panel is about, and the recording of its loads. */
export class ChosenBody {
  public history?: IFluidForceHistory;
  private chosen?: FluidBody;

  public constructor(private readonly volume: FluidVolume) {}

  /** The volume's first, until another is chosen, and again when that one has gone. */
  public get body(): FluidBody | undefined {
    if (this.chosen?.isDisposed !== false) {
      this.choose(this.volume.bodies.at(0));
    }
    return this.chosen;
  }

  public choose(body: FluidBody | undefined): void {
    this.history?.dispose();
    this.history = body?.recordForces({ capacity: SAMPLES });
    this.chosen = body;
  }
}

/** A live plot of one body's force or torque. */
export function createLoadsTab(volume: FluidVolume, attempt: Attempt, choice: ChosenBody): Tab {
  let load: keyof typeof UNITS = "force";
  const body = createStepper("Body", (step) =>
    attempt(() => choice.choose(stepThrough(volume.bodies, choice.body, step))),
  );
  const switcher = createButton("load", () => attempt(() => (load = load === "force" ? "torque" : "force")));
  const values = AXES.map(({ axis, color }) =>
    Object.assign(createText(`load ${axis}`, "", color), { fontSize: 11 }),
  );
  const plot = createPlot("loads plot");
  return {
    content: createColumn([body.row, plot.control, createRow([switcher, ...values], [88])]),
    refresh() {
      const name = choice.body?.mesh.name ?? "none";
      const samples = choice.history?.samples ?? [];
      body.value.text = name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
      showButton(switcher, false, UNITS[load]);
      AXES.forEach(
        ({ axis }, index) =>
          (values[index].text = `${axis}\n${formatNumber(choice.body?.[load][axis] ?? NaN)}`),
      );
      plot.show(
        samples.map(({ time }) => time),
        AXES.map(({ axis, color }) => ({ color, values: samples.map((sample) => sample[load][axis]) })),
      );
    },
    dispose: () => choice.choose(undefined),
  };
}
