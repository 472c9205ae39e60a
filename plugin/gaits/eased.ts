/** (1 + x)·e⁻ˣ, the share of a change that is still to come, is under 2% from this x on. */
const SETTLED = 6;

/**
 * A number that follows its target as a critically damped spring does, so that neither it nor its rate jumps.
 * It is in closed form: its values do not depend on the times at which it is read.
 */
export class Eased {
  private readonly rate: number;
  /** At τ after `since` the value is target + (gap + drift·τ)·exp(−rate·τ). */
  private since = 0;
  private gap = 0;
  private drift = 0;
  private integralBefore = 0;

  /** @param easeTime - the time in which a change is 98% made, in s */
  constructor(
    private goal: number,
    easeTime: number,
  ) {
    this.rate = SETTLED / easeTime;
  }

  get target(): number {
    return this.goal;
  }

  /** Heads for a new target from `time` on. At time 0 there is nothing to ease from. */
  retarget(target: number, time: number): void {
    if (time > 0) {
      const { elapsed, decay } = this.progressAt(time);
      const slope = (this.drift - this.rate * (this.gap + this.drift * elapsed)) * decay;
      this.integralBefore = this.integralAt(time);
      this.gap = this.valueAt(time) - target;
      this.drift = slope + this.rate * this.gap;
      this.since = time;
    }
    this.goal = target;
  }

  /** Forgets every change, as if it had had its target from time 0. */
  restart(): void {
    this.since = this.gap = this.drift = this.integralBefore = 0;
  }

  valueAt(time: number): number {
    const { elapsed, decay } = this.progressAt(time);
    return this.goal + (this.gap + this.drift * elapsed) * decay;
  }

  /** The integral of the value from time 0. */
  integralAt(time: number): number {
    const { elapsed, decay } = this.progressAt(time);
    const { gap, drift, rate } = this;
    const ofGap = ((gap + drift / rate) * (1 - decay) - drift * elapsed * decay) / rate;
    const beforeChange = Math.min(0, time - this.since) * (this.goal + gap);
    return this.integralBefore + this.goal * elapsed + ofGap + beforeChange;
  }

  /** Before the last change, the value is held at what it was then. */
  private progressAt(time: number): { elapsed: number; decay: number } {
    const elapsed = Math.max(0, time - this.since);
    return { elapsed, decay: Math.exp(-this.rate * elapsed) };
  }
}
