import { CALM_TICKS, chooseTick } from "../../dist/plugin/clock/chooseTick.js";
import { Pacer } from "../../dist/plugin/clock/pacer.js";
import { NO_LIMIT } from "../../dist/src/step/limit.js";
import { mean, range } from "../support/scenes/measures.js";

const volume = (seconds, { tickLimit = NO_LIMIT, participants = [] } = {}) => ({
  substepLimit: () => ({ seconds, cause: `a flow of ${seconds}` }),
  model: { tickLimit },
  participants,
});

function choose(simulations, { bodies = [], longestLinkedTick = Infinity, ...others } = {}) {
  const usual = { havokStep: Infinity, lastTick: Infinity, calmTicks: CALM_TICKS };
  return chooseTick({ simulations, coupling: { bodies, longestLinkedTick }, ...usual, ...others }, 1).tick;
}

describe("the choice of a tick", () => {
  const body = { longestTick: Infinity, isNew: false };

  test("with no free body it is eight substeps of the fastest volume, unless a participant needs each", () => {
    expect(choose([volume(0.01), volume(0.001)])).toEqual({ seconds: 0.008, cause: "a flow of 0.001" });
    expect(choose([volume(0.01, { participants: [{ needsEverySubstep: true }] })]).seconds).toBe(0.01);
  });

  test("a face's function and Havok's own step shorten it", () => {
    const tickLimit = { seconds: 0.002, cause: "a face" };
    expect(choose([volume(0.01, { tickLimit })])).toEqual(tickLimit);
    expect(choose([volume(0.01)], { havokStep: 0.003 })).toEqual({ seconds: 0.003, cause: "Havok's step" });
  });

  test("with a free body it is one substep, and at most doubles", () => {
    expect(choose([volume(0.01)], { bodies: [body] }).seconds).toBe(0.01);
    expect(choose([volume(0.01)], { bodies: [body], lastTick: 0.001 }).seconds).toBe(0.002);
  });

  test("a new body starts with a short one, but one that is new at every tick stalls nothing", () => {
    const bodies = [{ ...body, isNew: true }];
    expect(choose([volume(0.01)], { bodies }).seconds).toBe(0.01 / 64);
    expect(choose([volume(0.01)], { bodies, calmTicks: 0 }).seconds).toBe(0.01);
  });

  test("a linkage shortens it, but not without end", () => {
    const secondsFor = (longestLinkedTick) =>
      choose([volume(0.01)], { bodies: [body], longestLinkedTick }).seconds;
    expect([secondsFor(0.004), secondsFor(1e-9)]).toEqual([0.004, 0.0015]);
  });
});

describe("the pacing of frames", () => {
  const UNBOUND = { used: 0, limit: Infinity };

  /** Each substep costs the frame some time, and the fluid always wants more. Returns the substeps of each frame. */
  async function paceAsync(secondsASubstep, ownSeconds = 0.005, { frameBudget, refresh = 0 } = {}) {
    const pacer = new Pacer(false);
    const substeps = [0];
    while (substeps.length <= 400) {
      const frame = Math.max(refresh, ownSeconds + secondsASubstep * substeps.at(-1));
      const count = pacer.allow(frame, UNBOUND, frameBudget);
      substeps.push(count);
      if (count > 0) {
        pacer.sent(Promise.resolve(), true, count);
        pacer.timed(count, count * secondsASubstep);
      }
      await Promise.resolve();
    }
    return substeps.slice(-100);
  }

  test("the work grows until a frame takes 40 ms, and stays about there", async () => {
    const frames = (await paceAsync(0.004)).map((substeps) => 0.005 + 0.004 * substeps);
    expect(Math.max(...frames)).toBeLessThan(0.045);
    expect(Math.min(...frames)).toBeGreaterThan(0.025);
  });

  test("a device that is too slow for one substep a frame still gets one", async () => {
    expect(Math.min(...(await paceAsync(1)))).toBe(1);
  });

  test.each([
    [0.001, 0.004],
    [0.0015, 0.004],
    [0.01, 0.004],
    [0.005, 0.1],
  ])(
    "with substeps of %f s, the fluid takes its budget of %f s, though the display hides it",
    async (cost, frameBudget) => {
      const taken = cost * mean(await paceAsync(cost, 0.005, { frameBudget, refresh: 1 / 60 }));
      expect(taken).toBeLessThan(1.03 * frameBudget);
      expect(taken).toBeGreaterThan(0.8 * frameBudget);
    },
  );

  test("a frame that compiles for seconds does not use up the budget of those after it", () => {
    const pacer = new Pacer(false);
    const allowed = range(10).map((frame) => {
      const count = pacer.allow(0.016, UNBOUND, 0.004);
      pacer.timed(1, frame === 0 ? 3 : 0.002);
      return count;
    });
    expect(Math.min(...allowed)).toBe(1);
  });

  test("no work is sent while six frames' work is out, or while Havok leads its loads by all that it may", () => {
    const pacer = new Pacer(false);
    expect(pacer.allow(0.016, { used: 3, limit: 3 })).toBe(0);
    const allowed = range(8).map(() => {
      const substeps = pacer.allow(0.016, UNBOUND);
      if (substeps > 0) pacer.sent(new Promise(() => undefined), false, substeps);
      return substeps > 0;
    });
    expect(allowed).toEqual([true, true, true, true, true, true, false, false]);
  });
});
