/** The frame time to keep under, in s. On a software device a few frames a second is the best to be had. */
const HARDWARE_FRAME = 0.04;
const SOFTWARE_FRAME = 0.15;
/** The cost of a substep is the median of these many frames, at least and at most. One in which a kernel compiles must not count. */
const TIMED_FRAMES = [3, 7];
/** A scene that is slow by itself may be slowed by this factor more, on a real GPU. */
const SLOW_SCENE_SLACK = 1.3;
/** A frame may be this factor longer than the shortest by chance. */
const FRAME_JITTER = 1.1;
/** Substeps a frame. */
const FIRST_SUBSTEPS = 4;
const MOST_SUBSTEPS = 32;
/** It grows by a whole one while frames are under half their time. */
const SUBSTEPS_GROWTH = 0.25;
const SUBSTEPS_CUT = 0.7;
/** No more work is sent while this many frames' work has not come back. */
const MAX_FRAMES_IN_FLIGHT = 6;

export const defaultFrameBudget = (isSoftware: boolean): number =>
  isSoftware ? SOFTWARE_FRAME : HARDWARE_FRAME;

/** How far Havok is ahead of the loads on its free bodies, and how far it may be. In ticks of full length. */
export interface Lead {
  readonly used: number;
  readonly limit: number;
}

/** Decides how much work each frame gets, without waiting for the GPU. */
export class Pacer {
  /** The frame time with the least work, in s. */
  private ownFrame = 0;
  private substeps = FIRST_SUBSTEPS;
  private frame = 0;
  /** The frames whose work has not come back, oldest first. */
  private readonly pending: number[] = [];
  /** How many frames work has taken to come back, of late. */
  private latency = 1;
  private wasShort = false;
  /** What a substep has taken of late, and the part of the frame budgets that has not been spent, in s. */
  private costs: readonly number[] = [];
  private cost?: number;
  private credit = 0;

  public constructor(private readonly isSoftware: boolean) {}

  /**
   * Starts a frame, and returns the substeps that it may take: none if the GPU is behind.
   * @param frameBudget - the time that the user allows the fluid in a frame, in s
   */
  public allow(frameSeconds: number, lead: Lead, frameBudget?: number): number {
    this.frame++;
    const isBehind = this.pending.length >= MAX_FRAMES_IN_FLIGHT;
    this.ownFrame = this.substeps === 1 ? frameSeconds : Math.min(this.ownFrame, frameSeconds);
    const usual = this.isSoftware
      ? SOFTWARE_FRAME
      : Math.max(HARDWARE_FRAME, SLOW_SCENE_SLACK * this.ownFrame);
    const target = frameBudget === undefined ? usual : FRAME_JITTER * this.ownFrame + frameBudget;
    if (frameSeconds > target || isBehind) {
      this.substeps = Math.max(1, SUBSTEPS_CUT * this.substeps);
    } else if (this.wasShort) {
      this.substeps = Math.min(
        MOST_SUBSTEPS,
        this.substeps + (frameSeconds < target / 2 ? 1 : SUBSTEPS_GROWTH),
      );
    }
    // An even share of the lead keeps the motion smooth, where all of it at once would stall the next frames.
    const share = Math.min(lead.limit - lead.used, Math.max(1, lead.limit / this.latency));
    return isBehind
      ? 0
      : Math.max(0, Math.floor(Math.min(this.substeps, share, this.affordable(frameBudget))));
  }

  /** Takes in how long the substeps of a frame took, in s. */
  public timed(substeps: number, seconds: number): void {
    const costs = (this.costs = [...this.costs, seconds / substeps].slice(-TIMED_FRAMES[1]));
    this.cost =
      costs.length < TIMED_FRAMES[0] ? undefined : [...costs].sort((a, b) => a - b)[(costs.length - 1) >> 1];
  }

  /** Notes that the frame sent work, and whether that fell short of the wall clock. */
  public sent(arrival: Promise<void>, wasShort: boolean, substeps: number): void {
    const { frame } = this;
    this.credit = Math.max(0, this.credit - substeps * (this.cost ?? 0));
    this.wasShort = wasShort;
    this.pending.push(frame);
    void arrival.then(() => {
      this.pending.shift();
      this.latency = this.frame - frame + 1;
    });
  }

  /** A budget under the cost of one substep is saved up over several frames. */
  private affordable(frameBudget?: number): number {
    const { cost } = this;
    if (frameBudget === undefined || cost === undefined) {
      return frameBudget === undefined ? Infinity : 1;
    }
    this.credit = Math.min(this.credit, cost) + frameBudget;
    return this.credit / cost;
  }
}
