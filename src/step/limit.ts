/** The longest that a substep or a tick may be, and why. */
export interface StepLimit {
  readonly seconds: number;
  /** Completes the sentence "It is limited by…". */
  readonly cause: string;
}

export const NO_LIMIT: StepLimit = { seconds: Infinity, cause: "nothing" };

/** One that is not a number wins, as in `Math.min`. */
export function shortest(limits: readonly (StepLimit | undefined)[]): StepLimit {
  return limits.reduce<StepLimit>(
    (least, limit = NO_LIMIT) =>
      limit.seconds < least.seconds || Number.isNaN(limit.seconds) ? limit : least,
    NO_LIMIT,
  );
}

/** How many equal steps of at most `longest` make up a duration, forgiving rounding. */
export function countSteps(duration: number, longest: number): number {
  return Math.max(1, Math.ceil(duration / longest - 1e-9));
}
