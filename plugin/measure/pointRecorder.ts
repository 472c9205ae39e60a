import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkPosition, isInBox } from "../medium/positions.js";
import { checkVector } from "../options/checks.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Recorder } from "../tick/recorder.js";
import type { Tick } from "../tick/tick.js";
import { History } from "./history.js";
import type { IFluidSample, Instruments } from "./instruments.js";

/** Samples all the recorded points of a volume together, at the end of each step. It skips those that the box has left. */
export class PointRecorder implements Recorder {
  private readonly points = new Map<History<IFluidSample>, Vector3>();

  public constructor(
    private readonly simulation: Simulation,
    private readonly instruments: Instruments,
  ) {}

  public add(point: unknown, options: unknown): History<IFluidSample> {
    const { settings, box, recorders } = this.simulation;
    checkPosition(settings.owner, "point", point, box);
    const history: History<IFluidSample> = new History(settings.owner, options, () => {
      this.points.delete(history);
      if (this.points.size === 0) {
        recorders.delete(this);
      }
    });
    this.points.set(history, checkVector(settings.owner, "point", point));
    recorders.add(this);
    return history;
  }

  public follow({ endedStep }: Tick): Promise<() => void> | undefined {
    if (!endedStep) {
      return undefined;
    }
    const inside = [...this.points].filter(([, point]) => isInBox(point, this.simulation.box));
    return this.instruments.sampleAsync(inside.map(([, point]) => point)).then((samples) => () => {
      inside.forEach(([history], index) => history.add(endedStep, samples[index]));
    });
  }

  public reset(): void {
    this.points.forEach((_, history) => history.clear());
  }

  public dispose(): void {
    for (const history of this.points.keys()) {
      history.dispose();
    }
  }
}
