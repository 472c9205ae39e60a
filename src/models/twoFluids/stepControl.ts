import type { Grid } from "../../grid/grid.js";
import type { Keeper } from "../../state/keeper.js";
import { LIMIT, NUMBER, within } from "../../state/kinds.js";
import { countSteps, type StepLimit } from "../../step/limit.js";
import type { Peaks } from "../../step/report.js";
import { SETTLING_STAGE, type PlannedStage, type TickPlan } from "../../step/timeSchemes.js";
import { gravityLimitOf, substepLimitOf } from "./limits.js";
import type { Mixture } from "./mixture.js";

/** Of the pressure solve. The first has the most, since it may start from a pressure that is far off. */
export const [FEWEST_ITERATIONS, MOST_ITERATIONS] = [2, 16];
/** The iterations aim to leave a divergence between these shares of the cells crossed in a second. */
const [SMALL_RESIDUAL, LARGE_RESIDUAL] = [2e-4, 2e-3];
/** Water counts as at rest below this share of the speed that crosses a cell in the longest tick. */
const LEAST_SPEED = 0.02;
/**
 * What a short substep adds to the pressure is mostly an impulse, which a longer one must not repeat. So it is divided by the
 * length of the substeps before it, which is remembered with this factor.
 */
const SUBSTEP_MEMORY = 0.7;
/** No slip counts for more than this many cells in the longest substep. */
const MOST_CROSSED = 4;

/** Chooses the substeps of two fluids, and the iterations of their pressure solve, from the reports that have come back. */
export class TwoFluidStepControl {
  public speed = 0;
  public iterations = MOST_ITERATIONS;
  /** Of the last tick, in s. */
  public duration = 1;
  private crossingRate = 0;
  private usualSubstep = Infinity;

  public constructor(
    private readonly grid: Grid,
    private readonly mixture: () => Mixture,
  ) {}

  /** What falls in a longer tick would outrun the speed that was last reported. */
  public get tickLimit(): StepLimit {
    return gravityLimitOf(this.grid, this.mixture());
  }

  /** @param givenSpeed - the most that faces and bodies give the fluid */
  public substepLimit(givenSpeed: number): StepLimit {
    return substepLimitOf(this.grid, this.mixture(), Math.max(this.crossingRate, givenSpeed));
  }

  public plan(duration: number, givenSpeed: number, ceiling: number): TickPlan {
    const longest = this.substepLimit(givenSpeed).seconds;
    const substeps = countSteps(duration, Math.min(longest, ceiling));
    this.duration = duration;
    const span = duration / substeps;
    const stages = Array.from({ length: substeps }, (_, index): PlannedStage => {
      this.usualSubstep = Math.max(span, SUBSTEP_MEMORY * Math.min(this.usualSubstep, longest, 64 * span));
      return {
        ...SETTLING_STAGE,
        span,
        advance: span,
        share: 1 / (substeps - index),
        fraction: (index + 1) / substeps,
        isLast: Number(index === substeps - 1),
        pressureGain: 1 / this.usualSubstep,
        // The markers store no force, since at the interface that feeds the flow.
        persistence: 1,
        findsCrowding: 1,
      };
    });
    const limit = MOST_CROSSED / Math.min(longest, 64 * span);
    const viscosity = this.mixture().viscosities[0];
    const { crossingRate } = this;
    return {
      substeps,
      stages,
      shared: {
        duration,
        viscosity,
        crossingRate,
        retention: 1,
        upwinding: 0,
        speedLimit: limit,
        slipLimit: limit,
      },
      slipSubstep: 0,
      isBrief: false,
      hasFreeBody: false,
      disturbance: 0,
      addedSpeed: 0,
    };
  }

  /** @param residual - the divergence that the iterations left, or none for the start */
  public observe({ crossingRate, speed }: Peaks, residual?: number): void {
    [this.crossingRate, this.speed] = [crossingRate, speed];
    const scale = Math.max(crossingRate, LEAST_SPEED / this.tickLimit.seconds);
    if (residual !== undefined) {
      const change = Number(residual > LARGE_RESIDUAL * scale) - Number(residual < SMALL_RESIDUAL * scale);
      this.iterations = Math.min(Math.max(this.iterations + change, FEWEST_ITERATIONS), MOST_ITERATIONS);
    }
  }

  /** Expects a sudden change of pressure, and of speed by so much. */
  public disturb(speed = 0): void {
    this.crossingRate += speed;
    this.iterations = Math.max(this.iterations, MOST_ITERATIONS / 2);
    this.usualSubstep = Infinity;
  }

  public reset(): void {
    this.speed = this.crossingRate = 0;
    this.duration = 1;
    this.iterations = MOST_ITERATIONS;
    this.usualSubstep = Infinity;
  }

  public keep(state: Keeper): void {
    const counts = within(FEWEST_ITERATIONS, MOST_ITERATIONS, true);
    state.field("duration", NUMBER, this.duration, (saved) => (this.duration = saved));
    state.field("speed", NUMBER, this.speed, (saved) => (this.speed = saved));
    state.field("crossingRate", NUMBER, this.crossingRate, (saved) => (this.crossingRate = saved));
    state.field("iterations", counts, this.iterations, (saved) => (this.iterations = saved));
    state.field("usualSubstep", LIMIT, this.usualSubstep, (saved) => (this.usualSubstep = saved));
  }
}
