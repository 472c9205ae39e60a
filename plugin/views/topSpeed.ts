/** A peak is forgotten while fluid at that speed travels this far, in grid units. */
const MEMORY_DISTANCE = 25;
/** The value stays above this part of the highest speed so far, so that a dying flow fades. */
const LEAST_PART_OF_PEAK = 0.1;
/** Slower than this, in grid units a second, is at rest. */
const LEAST_SPEED = 1e-6;

/** The recent peak speed, in grid units a second. It rises at once and falls slowly. */
export class TopSpeed {
  private value = LEAST_SPEED;
  private peak = LEAST_SPEED;

  public follow(speed: number, elapsed: number): number {
    if (Number.isFinite(speed)) {
      this.peak = Math.max(this.peak, speed);
      const remembered = this.value / (1 + (elapsed * this.value) / MEMORY_DISTANCE);
      this.value = Math.max(speed, remembered, LEAST_PART_OF_PEAK * this.peak);
    }
    return this.value;
  }
}
