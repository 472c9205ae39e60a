import type { HavokBody, Joint } from "../havok/havokInternals.js";

/** For each tick in which a joint gives way, it is not trusted for this many more, up to over a cycle of a usual gait. */
const YIELDING_TICKS = 30;
const MOST_YIELDING_TICKS = 300;
/** A body's first ticks are so short that any motor reaches its limit. */
const STARTING_TICKS = 12;

/**
 * Those joints of some bodies that gave way in a step of Havok, or are gone. It must run before any body gets its own
 * mass back: Havok forgets the joints' impulses then.
 */
export function findYieldingJoints(bodies: readonly HavokBody[], dt: number): Set<Joint> {
  const joints = new Set(bodies.flatMap((body) => body.joints));
  return new Set([...joints].filter((joint) => !(joint.isLive() && joint.holds(dt))));
}

/** Tells whether a body's joints hold. Its own load then hardly changes how it moves in them, and may come late. */
export class JointWatch {
  /** Counts down from when a joint last gave way. */
  private yieldingTicks = 0;

  public constructor(private readonly body: HavokBody) {}

  /** False if it has none. */
  public get hold(): boolean {
    return this.body.isJointed && this.yieldingTicks === 0;
  }

  /** Whether they hold, and all tie it to bodies that are not dynamic. */
  public get holdToRoot(): boolean {
    return this.hold && this.body.liveJoints.every(({ ends }) => ends.some(({ isDynamic }) => !isDynamic));
  }

  /**
   * Takes in a step of Havok.
   * @param age - the body's ticks in the fluid
   */
  public observe(yielding: ReadonlySet<Joint>, age: number): void {
    const holds = age < STARTING_TICKS || !this.body.joints.some((joint) => yielding.has(joint));
    this.yieldingTicks = holds
      ? Math.max(0, this.yieldingTicks - 1)
      : Math.min(MOST_YIELDING_TICKS, this.yieldingTicks + YIELDING_TICKS);
  }
}
