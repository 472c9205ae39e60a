import type { Tick } from "./tick.js";

/** What follows a simulation tick by tick. */
export interface Recorder {
  /**
   * Runs when a tick has been submitted. If it reads from the GPU, the promise gives the function that keeps the
   * reading, which is called in the order of the ticks, and only if the tick was sound.
   */
  follow(tick: Tick): Promise<() => void> | undefined;
  /** Runs when the flow has been lost. */
  forget?(): void;
  /** Runs after that, when the clock goes back to 0, or to the time of a saved state. */
  reset?(): void;
}
