/** The frame time to keep under, in s. On a software device a few frames a second is the best to be had. */
const HARDWARE_FRAME = 0.036;
const SOFTWARE_FRAME = 0.15;
/** Substeps a frame. */
const FIRST_BUDGET = 4;
const MAX_BUDGET = 32;
const BUDGET_GROWTH = 0.25;
const BUDGET_CUT = 0.7;
/** No more work is sent while this many frames' work has not come back. */
const MAX_FRAMES_IN_FLIGHT = 6;
/** Havok never runs more substeps than this ahead of the loads on its free bodies. */
const MAX_SUBSTEPS_AHEAD = 12;

/** Decides how much work each frame gets, without waiting for the GPU. */
export class Pacer {
  private readonly frameTarget: number;
  private budget = FIRST_BUDGET;
  private frame = 0;
  /** The frames whose work has not come back, oldest first. */
  private readonly pending: number[] = [];
  /** How many frames work has taken to come back, of late. */
  private latency = 1;
  private wasShort = false;

  public constructor(isSoftware: boolean) {
    this.frameTarget = isSoftware ? SOFTWARE_FRAME : HARDWARE_FRAME;
  }

  /**
   * Starts a frame, and returns the substeps that it may take: none if the GPU is behind.
   * @param ahead - the substeps in flight, if bodies are free
   */
  public allow(frameSeconds: number, ahead: number | undefined): number {
    this.frame++;
    const isBehind = this.pending.length >= MAX_FRAMES_IN_FLIGHT;
    if (frameSeconds > this.frameTarget || isBehind) {
      this.budget = Math.max(1, BUDGET_CUT * this.budget);
    } else if (this.wasShort) {
      this.budget = Math.min(MAX_BUDGET, this.budget + BUDGET_GROWTH);
    }
    // An even share of the lead keeps the motion smooth, where all of it at once would stall the next frames.
    const lead =
      ahead === undefined
        ? Infinity
        : Math.min(MAX_SUBSTEPS_AHEAD - ahead, Math.max(1, MAX_SUBSTEPS_AHEAD / this.latency));
    return isBehind ? 0 : Math.max(0, Math.floor(Math.min(this.budget, lead)));
  }

  /** Notes that the frame sent work, and whether that fell short of the wall clock. */
  public sent(arrival: Promise<void>, wasShort: boolean): void {
    const { frame } = this;
    this.wasShort = wasShort;
    this.pending.push(frame);
    void arrival.then(() => {
      this.pending.shift();
      this.latency = this.frame - frame + 1;
    });
  }
}
