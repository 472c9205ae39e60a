import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Vector6 } from "../math/spatial.js";
import { havokBodyWithId, listJoints, type Joint } from "./havokInternals.js";

const MOTOR_AXES = ["LINEAR_X", "LINEAR_Y", "LINEAR_Z", "ANGULAR_X", "ANGULAR_Y", "ANGULAR_Z"] as const;
/** A motor counts as giving way at this share of its limit. */
const SATURATED = 0.9;

type Id = readonly [bigint];
type Getter<Value> = (joint: Id) => [unknown, Value];

/** The part of Havok's JavaScript bindings that reads joints. */
interface JointBindings {
  ConstraintMotorType: { NONE: unknown; POSITION: unknown; VELOCITY: unknown };
  ConstraintAxisLimitMode: { LOCKED: unknown };
  ConstraintAxis: Record<(typeof MOTOR_AXES)[number], unknown>;
  HP_Constraint_GetEnabled: Getter<number>;
  HP_Constraint_GetAxisMotorType: (joint: Id, axis: unknown) => [unknown, unknown];
  HP_Constraint_GetAxisMode: (joint: Id, axis: unknown) => [unknown, unknown];
  HP_Constraint_GetAxisMotorMaxForce: (joint: Id, axis: unknown) => [unknown, number];
  HP_Constraint_GetAppliedImpulses: (joint: Id) => [unknown, Vector6, Vector6];
  HP_Constraint_GetAxisMotorTarget: (joint: Id, axis: unknown) => [unknown, number];
  HP_Constraint_SetAxisMotorTarget: (joint: Id, axis: unknown, target: number) => void;
  HP_Constraint_GetParentBody: Getter<Id>;
  HP_Constraint_GetChildBody: Getter<Id>;
}

/** The enabled joints. Babylon's list keeps those that were disposed, whose memory may now hold anything. */
export function readJoints(plugin: HavokPlugin): Joint[] {
  const listed = listJoints(plugin);
  const wasm = listed.wasm as JointBindings;
  const { NONE, POSITION, VELOCITY } = wasm.ConstraintMotorType;
  return [...listed.joints].flatMap(([id, ids]) => {
    const joint = [id] as const;
    const ends = ids.flatMap((end) => havokBodyWithId(plugin, end) ?? []);
    const isLive = (): boolean =>
      ends.every(({ isDisposed }) => !isDisposed) &&
      wasm.HP_Constraint_GetEnabled(joint)[1] === 1 &&
      wasm.HP_Constraint_GetParentBody(joint)[1][0] === ids[0] &&
      wasm.HP_Constraint_GetChildBody(joint)[1][0] === ids[1];
    if (ends.length < 2 || !isLive()) {
      return [];
    }
    const types = MOTOR_AXES.map(
      (name) => wasm.HP_Constraint_GetAxisMotorType(joint, wasm.ConstraintAxis[name])[1],
    );
    const positionMotors = MOTOR_AXES.filter((_, axis) => types[axis] === POSITION).map((name) => ({
      key: `${id} ${name}`,
      get target() {
        return wasm.HP_Constraint_GetAxisMotorTarget(joint, wasm.ConstraintAxis[name])[1];
      },
      set target(target) {
        wasm.HP_Constraint_SetAxisMotorTarget(joint, wasm.ConstraintAxis[name], target);
      },
    }));
    const holds = (dt: number): boolean => {
      const [, linear, angular] = wasm.HP_Constraint_GetAppliedImpulses(joint);
      return MOTOR_AXES.every((name, index) => {
        const axis = wasm.ConstraintAxis[name];
        if (types[index] === NONE) {
          return wasm.HP_Constraint_GetAxisMode(joint, axis)[1] === wasm.ConstraintAxisLimitMode.LOCKED;
        }
        // That of the locked axes is in it too, which errs on the safe side.
        const impulse = Math.hypot(...(index < 3 ? linear : angular));
        const limit = dt * wasm.HP_Constraint_GetAxisMotorMaxForce(joint, axis)[1];
        return [POSITION, VELOCITY].includes(types[index]) && impulse < SATURATED * limit;
      });
    };
    return { ends, isDriven: types.some((type) => type !== NONE), positionMotors, holds, isLive };
  });
}
