import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import { plus, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import type { Medium } from "../medium/medium.js";
import { VECTOR, VECTOR6 } from "../state/kinds.js";
import { bandDrift, impulseOf, outstandingImpulse, type BodyResult } from "./sentBody.js";
import { PointParticle } from "./smallBody.js";

/** Turns the loads that come back for a rigid frame into impulses, with what it remembers of those before. SI units. */
export class ReceivedLoads {
  /** The last tick to come back. */
  public result?: BodyResult;
  /** The momentum that its free body has yet to pass on to the fluid, beyond `outstanding`. */
  public pending = Vector3.Zero();
  /** The linear part of `outstanding`, over its added-mass length. */
  public slipImpulse = Vector3.Zero();
  public readonly particle: PointParticle;
  /** The impulse that it has yet to give the fluid. */
  private outstanding = ZERO_VECTOR;

  public constructor(private readonly medium: Medium) {
    this.particle = new PointParticle(medium);
  }

  /**
   * Takes in a tick of this duration, and returns the fluid's impulse without buoyancy.
   * @param speed - the body's own, if it is a point particle
   */
  public receive(result: BodyResult, duration: number, speed: number): Vector6 {
    const { units } = this.medium;
    const { sent } = result;
    let impulse = impulseOf(result, units);
    if (sent.resistance) {
      const last = sent.isNew ? result : (this.result ?? result);
      const inner = Vector3.FromArray(result.load.innerMomentum).subtractInPlace(
        Vector3.FromArray(last.load.innerMomentum),
      );
      const push = units.toWrench(inner, Vector3.ZeroReadOnly);
      const tick = { resistance: sent.resistance, duration, speed };
      impulse = plus(this.particle.receive(impulse, push, tick), sent.ownMotionImpulse ?? ZERO_VECTOR, -1);
    } else {
      const before = sent.isNew ? ZERO_VECTOR : this.outstanding;
      this.outstanding = outstandingImpulse(result, units);
      const delivered = plus(before, this.outstanding, -1);
      impulse = plus(plus(impulse, delivered), bandDrift(this.result, result, units));
    }
    this.result = result;
    this.pending.setAll(0);
    this.slipImpulse.fromArray(this.outstanding).scaleInPlace(1 / sent.shape.properties.addedMassLength);
    return sent.sharedImpulse ? plus(impulse, sent.sharedImpulse, -1) : impulse;
  }

  public reset(): void {
    this.result = undefined;
    this.outstanding = ZERO_VECTOR;
    this.particle.reset();
  }

  /** All but `result`, which needs the body's shape. */
  public keep(state: Keeper): void {
    state.field("pending", VECTOR, this.pending, (saved) => (this.pending = saved));
    state.field("lag", VECTOR, this.slipImpulse, (saved) => (this.slipImpulse = saved));
    state.field("outstanding", VECTOR6, this.outstanding, (saved) => (this.outstanding = saved));
    this.particle.keep(state);
  }
}
