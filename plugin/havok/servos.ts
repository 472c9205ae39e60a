import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { positionMotors, type HavokBody, type Motor } from "./havokInternals.js";

/**
 * A position motor makes for its target within one Havok step, and the system takes several of those for each of
 * its own. A target that is set once a step would move a joint in jerks, so it is spread over the step.
 */
export class Servos {
  /** By motor: the target that the last tick had, and the one before its first step. */
  private states = new Map<string, { reached: number; readonly first: number }>();

  /** Takes note of new motors. It runs before the user's hooks for a step. */
  public remember(plugin: HavokPlugin): void {
    const state = ({ key, target }: Motor): { reached: number; first: number } =>
      this.states.get(key) ?? { reached: target, first: target };
    this.states = new Map(positionMotors(plugin).map((motor) => [motor.key, state(motor)]));
  }

  public restore(plugin: HavokPlugin): void {
    for (const motor of positionMotors(plugin)) {
      const state = this.states.get(motor.key);
      if (state) {
        motor.target = state.reached = state.first;
        motor.restart();
      }
    }
  }

  /**
   * Call this before the user's hooks for a tick, and its result after them. That gives each motor of a body in a
   * fluid its target for the tick, and returns the function that gives the user's back.
   * @param share - how much of what remains of the step the tick takes
   */
  public beginTick(
    plugin: HavokPlugin,
    share: number,
  ): (isInFluid: (body: HavokBody) => boolean) => () => void {
    const read = (): Motor[] => (this.states.size > 0 ? positionMotors(plugin) : []);
    const before = new Map(read().map(({ key, target }) => [key, target]));
    return (isInFluid) => {
      const given = read().map((motor) => ({ motor, goal: motor.target }));
      for (const { motor, goal } of given) {
        const state = this.states.get(motor.key);
        // A target that was set for this very tick is already on time.
        const isSpread = goal === before.get(motor.key) && motor.ends.some(isInFluid);
        if (state) {
          motor.target = state.reached = isSpread ? goal + (1 - share) * (state.reached - goal) : goal;
        }
      }
      return () => given.forEach(({ motor, goal }) => (motor.target = goal));
    };
  }
}
