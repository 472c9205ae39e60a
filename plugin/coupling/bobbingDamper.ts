import type { Keeper } from "../../src/state/keeper.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import {
  plus,
  plusMatrix,
  times,
  ZERO_MATRIX,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";
import type { Latency, Prediction } from "./predictorCorrector.js";

/** The damper's mass over the added mass, where loads come a whole radian of the bobbing late. Set on the cases freeSurfaceLate and floatingSloshed. */
const LARGEST_SHARE = 4;
/** The predicted load follows the true one about this many ticks after that has come back. */
const FILTER_TICKS = 3.5;

/** Loads may come this many radians of the bobbing late. Any later, and short waves would feed it faster than the damper drains it. */
const MOST_LAG = 0.3;

/** Inertia that a body is lent for one step, and the momentum of that before the step. */
export interface Armature {
  readonly inertia: Matrix6;
  readonly momentum: Vector6;
}

/** About the angular frequency at which a body bobs, in rad/s: √(g/L), with its added-mass length L. */
function bobbingRateOf(parts: readonly ImmersedBody[]): number {
  const rates = parts.map(({ medium, shape }) =>
    shape && medium.surface ? Math.sqrt(medium.gravity.length() / shape.properties.addedMassLength) : 0,
  );
  return Math.max(0, ...rates);
}

/**
 * A floating body hangs on a spring. Whatever the prediction has too much of added mass comes back τ late, and feeds the
 * bobbing at a rate in proportion to (ωτ)³. So the body is tied by a dashpot to a mass μV, with μ of that order, whose twist ū
 * follows its own: F = −μVω(u − ū), with dū/dt = ω(u − ū). That only takes energy, and leaves a steady motion alone.
 */
export class BobbingDamper {
  /** See `WetSurface`. */
  public piercing = 0;
  /** ū. */
  private twist?: Vector6;

  /** How late the loads of these parts may come, in s. */
  public longestLatency(parts: readonly ImmersedBody[]): number {
    return this.piercing > 0 ? MOST_LAG / bobbingRateOf(parts) : Infinity;
  }

  /** Moves on by one step, and returns an armature with the dashpot added. */
  public addTo(
    armature: Armature | undefined,
    step: { parts: readonly ImmersedBody[]; prediction: Prediction; latency: Latency; start: Vector6 },
  ): Armature | undefined {
    if (this.piercing === 0) {
      this.twist = undefined;
      return armature;
    }
    const { dt, response } = step.prediction;
    const rate = bobbingRateOf(step.parts);
    const lag = (rate * (step.latency.seconds + FILTER_TICKS * dt)) ** 3;
    const followed = 1 - Math.exp(-rate * dt);
    const last = this.twist ?? step.start;
    const twist = (this.twist = plus(last, plus(step.start, last, -1), followed));
    const inertia = plusMatrix(
      ZERO_MATRIX,
      response.mass,
      (this.piercing * LARGEST_SHARE * followed * lag) / (1 + lag),
    );
    return {
      inertia: armature ? plusMatrix(inertia, armature.inertia) : inertia,
      momentum: plus(times(inertia, twist), armature?.momentum ?? ZERO_VECTOR),
    };
  }

  /** Only a body that floats has anything to keep. */
  public keep(state: Keeper): void {
    if (state.isLoading ? state.has("dampedTwist") : this.twist) {
      state.field("dampedTwist", VECTOR6, this.twist ?? ZERO_VECTOR, (saved) => (this.twist = saved));
    }
  }
}
