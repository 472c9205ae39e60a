import { shortest, type StepLimit } from "../../src/step/limit.js";
import type { Coupling } from "../coupling/coupling.js";
import type { Simulation } from "../simulation/simulation.js";
import { FRAME } from "../tick.js";

/** Substeps in a tick while no body is free. With one, Havok and the fluid exchange loads at every substep. */
const SUBSTEPS_PER_TICK = 8;
/** While bodies are free, a tick is at most this multiple of the last, since that one's loads predict its own. */
const TICK_GROWTH = 2;
/** A linkage or an attachment may shorten a tick to this share of a substep, or of a frame if that is shorter. */
const LEAST_LINKED_SHARE = 0.15;
/** The first tick of a body in the fluid is this share of the usual, so that its impact is over before it has gone far. */
const FIRST_TICK_SHARE = 1 / 64;
/** That holds only after this many ticks with no new body, so that one teleported every frame stalls nothing. */
export const CALM_TICKS = 16;

/** All that limits a tick. */
export interface TickConditions {
  readonly simulations: readonly Simulation[];
  readonly coupling: Coupling;
  /** The longest step that Havok should take, and the length of the last tick, in s. */
  readonly havokStep: number;
  readonly lastTick: number;
  /** The ticks since a free body was new. */
  readonly calmTicks: number;
}

export interface TickChoice {
  readonly substep: StepLimit;
  /** The longest that the next tick may be. */
  readonly tick: StepLimit;
  /** In s: one substep, as far as linkages and Havok allow. Latency is counted in these. */
  readonly fullTick: number;
}

/** The volumes of a scene share their substep. */
export function chooseSubstep(simulations: readonly Simulation[], horizon: number): StepLimit {
  return shortest(simulations.map((simulation) => simulation.substepLimit(horizon)));
}

/**
 * The one place where the limits on time meet. It changes nothing.
 * @param horizon - the most that the tick could be, in s. A body that cannot reach a fluid in that time does not limit it.
 */
export function chooseTick(conditions: TickConditions, horizon: number): TickChoice {
  const { simulations, coupling, havokStep, lastTick, calmTicks } = conditions;
  const substep = chooseSubstep(simulations, horizon);
  const needsEverySubstep = simulations.some(({ participants }) =>
    [...participants].some((one) => one.needsEverySubstep),
  );
  const leastLinked = LEAST_LINKED_SHARE * Math.min(substep.seconds, FRAME);
  const linked = Math.min(substep.seconds, Math.max(leastLinked, coupling.longestLinkedTick));
  const free = coupling.bodies.reduce((least, body) => {
    const usual = Math.min(linked, body.longestTick);
    const isFirst = body.isNew && calmTicks >= CALM_TICKS;
    return Math.min(
      least,
      isFirst ? FIRST_TICK_SHARE * Math.min(usual, horizon) : usual,
      TICK_GROWTH * lastTick,
    );
  }, Infinity);
  const tick = shortest([
    { ...substep, seconds: (needsEverySubstep ? 1 : SUBSTEPS_PER_TICK) * substep.seconds },
    ...simulations.map(({ model }) => model.tickLimit),
    { seconds: free, cause: "the motion of a free body" },
    { seconds: havokStep, cause: "Havok's step" },
  ]);
  return { substep, tick, fullTick: Math.min(linked, havokStep) };
}
