import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkPosition, isInBox } from "../medium/positions.js";
import { checkVector } from "../options/checks.js";
import { turnsClockBack, type Participant, type RestartCause } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { IFluidStep, Tick } from "../tick.js";
import { History } from "./history.js";
import type { IFluidSample, Instruments } from "./instruments.js";

interface Sampled {
  readonly step: IFluidStep;
  readonly histories: readonly History<IFluidSample>[];
  readonly samples: readonly IFluidSample[];
}

/** Samples all the recorded points of a volume together, at the end of each step. It skips those that the box has left. */
export class PointRecorder implements Participant<unknown, Sampled> {
  private readonly points = new Map<History<IFluidSample>, Vector3>();

  public constructor(
    private readonly simulation: Simulation,
    private readonly instruments: Instruments,
  ) {}

  public add(point: unknown, options: unknown): History<IFluidSample> {
    const { settings, box, participants } = this.simulation;
    checkPosition(settings.owner, "point", point, box);
    const history: History<IFluidSample> = new History(settings.owner, options, () => {
      this.points.delete(history);
      if (this.points.size === 0) {
        participants.delete(this);
      }
    });
    this.points.set(history, checkVector(settings.owner, "point", point));
    participants.add(this);
    return history;
  }

  public read({ endedStep: step }: Tick): Promise<Sampled> | undefined {
    if (!step) {
      return undefined;
    }
    const inside = new Map([...this.points].filter(([, point]) => isInBox(point, this.simulation.box)));
    return this.instruments
      .sampleAsync([...inside.values()])
      .then((samples) => ({ step, histories: [...inside.keys()], samples }));
  }

  public record({ step, histories, samples }: Sampled): void {
    histories.forEach((history, index) => history.add(step, samples[index]));
  }

  public restart(cause: RestartCause): void {
    if (turnsClockBack(cause)) {
      this.points.forEach((_, history) => history.clear());
    }
  }

  public dispose(): void {
    for (const history of this.points.keys()) {
      history.dispose();
    }
  }
}
