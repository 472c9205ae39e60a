/** A case that has met an error is a miss already, and may be waiting for a kernel that will never compile. */
const secondsAfterProblem = 10;

/** What went wrong during one case, and when to stop waiting for it. */
export class ProblemLog {
  #problems = new Set();
  #timers = [];
  #giveUp;
  #givenUp = new Promise((resolve) => (this.#giveUp = resolve));

  constructor(timeoutSeconds) {
    this.#giveUpAfter(timeoutSeconds, `The case did not finish in ${timeoutSeconds} s.`);
  }

  /** Records a text or a thrown value. */
  report = (problem) => {
    if (this.#problems.size === 0)
      this.#giveUpAfter(secondsAfterProblem, "The case was abandoned after the error.");
    this.#problems.add(String(problem?.stack ?? problem));
  };

  /** The result of `work`; undefined if it throws or outlasts the wait. */
  guardAsync(work) {
    return Promise.race([(async () => work())().catch(this.report), this.#givenUp]);
  }

  /** Ends the wait, and returns the distinct problems. */
  close() {
    this.#timers.forEach(clearTimeout);
    return [...this.#problems];
  }

  #giveUpAfter(seconds, reason) {
    const giveUp = () => {
      this.#problems.add(reason);
      this.#giveUp();
    };
    this.#timers.push(setTimeout(giveUp, 1000 * seconds));
  }
}
