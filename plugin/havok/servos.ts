import { AccelerationEstimate } from "../../src/immersed/deform/accelerationEstimate.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER } from "../../src/state/kinds.js";
import type { HavokBody, Joint, Motor } from "./havokInternals.js";

/** The path of one motor's target. */
interface Course {
  /** Before its first step, and in the last tick. */
  readonly first: number;
  reached: number;
  /** Set by a reset. The path then starts again wherever the target is before the next step's hooks. */
  isReset?: boolean;
  readonly acceleration: AccelerationEstimate;
}

/** One tick within its step. */
export interface TickSpan {
  /** The length of the tick, and of the step, in s. */
  readonly dt: number;
  readonly duration: number;
  /** The step's progress before and after the tick, from 0 to 1. */
  readonly from: number;
  readonly to: number;
}

/**
 * A position motor makes for its target within one Havok step, and the system takes several of those for each of
 * its own. A target that is set once a step would move a joint in jerks, so it is interpolated over the step.
 */
export class Servos {
  private joints: readonly Joint[] = [];
  private courses = new Map<string, Course>();
  private noted = new Map<string, number>();

  /** Takes note of new motors. It runs before the user's hooks for a step. */
  public remember(joints: readonly Joint[]): void {
    this.joints = joints.filter(({ positionMotors }) => positionMotors.length > 0);
    const courseOf = ({ key, target }: Motor): Course =>
      this.courses.get(key) ?? { first: target, reached: target, acceleration: new AccelerationEstimate(1) };
    this.courses = new Map(this.motors.map(({ motor }) => [motor.key, courseOf(motor)]));
    for (const { motor } of this.motors) {
      const course = courseOf(motor);
      if (course.isReset) [course.reached, course.isReset] = [motor.target, false];
    }
  }

  public restore(): void {
    for (const { motor } of this.motors) {
      const course = this.courses.get(motor.key);
      if (course) {
        [motor.target, course.isReset] = [course.first, true];
        course.acceleration.reset();
      }
    }
  }

  /** Runs before the user's hooks for a tick. */
  public noteTargets(): void {
    this.noted = new Map(this.motors.map(({ motor }) => [motor.key, motor.target]));
  }

  /** Runs after them. Gives each motor of a body in a fluid its target for the tick, and returns the user's own. */
  public interpolateTargets(span: TickSpan, inFluid: { has(body: HavokBody): boolean }): Map<Motor, number> {
    const given = new Map<Motor, number>();
    for (const { motor, ends } of this.motors) {
      const [goal, course] = [motor.target, this.courses.get(motor.key)];
      // A target that was set for this very tick is already on time.
      const isInterpolated = goal === this.noted.get(motor.key) && ends.some((body) => inFluid.has(body));
      given.set(motor, goal);
      if (course) {
        motor.target = course.reached = isInterpolated ? targetAt(course, goal, span) : goal;
      }
    }
    return given;
  }

  public keep(state: Keeper): void {
    state.each("motors", "position motors", this.motors, ({ motor }, section) => {
      const course = this.courses.get(motor.key);
      section.field("target", NUMBER, motor.target, (saved) => (motor.target = saved));
      if (course) {
        section.field("reached", NUMBER, course.reached, (saved) => (course.reached = saved));
        course.acceleration.keep(section.at("pace"));
      }
    });
  }

  private get motors(): { motor: Motor; ends: readonly HavokBody[] }[] {
    return this.joints.flatMap(({ positionMotors, ends, isLive }) =>
      isLive() ? positionMotors.map((motor) => ({ motor, ends })) : [],
    );
  }
}

function targetAt({ reached, acceleration }: Course, goal: number, { duration, from, to }: TickSpan): number {
  if (from === 0) {
    acceleration.beginStep([reached], [goal], duration);
  }
  return (
    goal + ((1 - to) / (1 - from)) * (reached - goal) + ((to - from) * (to - 1) * acceleration.curve[0]) / 2
  );
}
