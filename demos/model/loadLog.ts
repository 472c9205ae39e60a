import type { FluidBody, FluidSystem, IFluidForceHistory } from "babylon-immersed-fluid";
import type { Similarity } from "./similarity.js";

const HEADER = "time_s,drag_N,lift_N,side_force_N,yaw_deg,pitch_deg,roll_deg";

/** The loads on a model, with the angles that it had at each step. */
export class LoadLog {
  private history?: IFluidForceHistory;
  private time = 0;
  /** An entry for each step at which the angles changed. */
  private turns: { time: number; angles: string }[] = [];

  public constructor(
    system: FluidSystem,
    angles: readonly number[],
    private readonly real: Similarity,
  ) {
    system.onAfterStepObservable.add(({ time }) => {
      const now = angles.map((angle) => angle.toFixed(2)).join();
      // Time runs back when the tunnel starts again.
      if (time <= this.time) {
        this.turns = [];
      }
      this.time = time;
      if (now !== this.turns.at(-1)?.angles) {
        this.turns.push({ time, angles: now });
      }
    });
  }

  public start(body: FluidBody): void {
    this.history = body.recordForces();
  }

  public toCsv(): Blob {
    const rows = (this.history?.samples ?? []).map((sample) => {
      const { time } = sample;
      const numbers = [time * this.real.length, ...this.real.loadOf(sample).asArray()].map((value) =>
        Number(value.toPrecision(7)),
      );
      return [...numbers, this.turns.findLast((turn) => turn.time <= time)?.angles ?? ",,"].join();
    });
    return new Blob([[HEADER, ...rows, ""].join("\r\n")], { type: "text/csv" });
  }
}
