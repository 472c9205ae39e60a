/** The frame time to keep under, in s. On a software device a few frames a second is the best to be had. */
const HARDWARE_FRAME = 0.04;
const SOFTWARE_FRAME = 0.15;
/** A scene that is slow by itself may be slowed by this factor more, on a real GPU. */
const SLOW_SCENE_SLACK = 1.3;
/** Substeps a frame. */
const FIRST_BUDGET = 4;
const MAX_BUDGET = 32;
const BUDGET_GROWTH = 0.25;
const BUDGET_CUT = 0.7;
/** No more work is sent while this many frames' work has not come back. */
const MAX_FRAMES_IN_FLIGHT = 6;

/** How far Havok is ahead of the loads on its free bodies, and how far it may be. In ticks of full length. */
export interface Lead {
  readonly used: number;
  readonly limit: number;
}

/** Decides how much work each frame gets, without waiting for the GPU. */
export class Pacer {
  /** The frame time with the least work, in s. */
  private ownFrame = 0;
  private budget = FIRST_BUDGET;
  private frame = 0;
  /** The frames whose work has not come back, oldest first. */
  private readonly pending: number[] = [];
  /** How many frames work has taken to come back, of late. */
  private latency = 1;
  private wasShort = false;

  public constructor(private readonly isSoftware: boolean) {}

  /**
   * Starts a frame, and returns the substeps that it may take: none if the GPU is behind.
   */
  public allow(frameSeconds: number, lead: Lead): number {
    this.frame++;
    const isBehind = this.pending.length >= MAX_FRAMES_IN_FLIGHT;
    this.ownFrame = this.budget === 1 ? frameSeconds : Math.min(this.ownFrame, frameSeconds);
    const target = this.isSoftware
      ? SOFTWARE_FRAME
      : Math.max(HARDWARE_FRAME, SLOW_SCENE_SLACK * this.ownFrame);
    if (frameSeconds > target || isBehind) {
      this.budget = Math.max(1, BUDGET_CUT * this.budget);
    } else if (this.wasShort) {
      this.budget = Math.min(MAX_BUDGET, this.budget + BUDGET_GROWTH);
    }
    // An even share of the lead keeps the motion smooth, where all of it at once would stall the next frames.
    const share = Math.min(lead.limit - lead.used, Math.max(1, lead.limit / this.latency));
    return isBehind ? 0 : Math.max(0, Math.floor(Math.min(this.budget, share)));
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
