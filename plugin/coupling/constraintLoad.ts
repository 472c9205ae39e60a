import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import type { HavokBody } from "../havok/havokInternals.js";
import type { PhysicsWorld } from "../havok/physicsWorld.js";
import { minmod, scaled, vector6, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { VECTOR6 } from "../state/kinds.js";

/**
 * Predicts the load of contacts and joints on a free body. Havok solves them with a mass that has no direction, and the
 * error of that is in proportion to their impulse. With this load already in the body's equation, only its change has
 * that error. So a lasting one, such as the weight of a cargo, meets the whole added mass. A body that
 * only a fixed one holds has no need of it, and would chatter against it.
 */
export class ConstraintLoad {
  /** In the last two ticks. */
  private last = ZERO_VECTOR;
  private before = ZERO_VECTOR;

  /** The impulse to expect in a tick: that of the load on which the last two agree, which leaves impacts out. */
  public predict(dt: number): Vector6 {
    return vector6((index) => dt * minmod(this.last[index], this.before[index]));
  }

  public record(impulse: Vector6, dt: number): void {
    this.before = this.last;
    this.last = scaled(impulse, 1 / dt);
  }

  public keep(state: Keeper): void {
    state.field("last", VECTOR6, this.last, (saved) => (this.last = saved));
    state.field("before", VECTOR6, this.before, (saved) => (this.before = saved));
  }
}

/** No part of a body lies much farther from its centre of mass than this many of its largest radius of gyration. */
const REACH = 2.5;

/** Returns the function that says whether a body has a joint to another dynamic one, or may be touching one. */
export function findPartners(world: PhysicsWorld): (body: HavokBody) => boolean {
  let balls: readonly Ball[] | undefined;
  return (body) => {
    const all = (balls ??= world.movingBodies.filter(({ isDynamic }) => isDynamic).map(ballOf));
    const own = all.find((ball) => ball.body === body) ?? ballOf(body);
    for (const other of all) {
      if (other !== own && Vector3.Distance(other.centre, own.centre) < other.radius + own.radius)
        return true;
    }
    return body.liveJoints.some(({ ends }) => ends.every(({ isDynamic }) => isDynamic));
  };
}

interface Ball {
  readonly body: HavokBody;
  readonly centre: Vector3;
  readonly radius: number;
}

/** A body whose turning is locked tells nothing of its size, and so may reach any other. */
function ballOf(body: HavokBody): Ball {
  return {
    body,
    centre: body.centreOfMass(),
    radius: REACH * Math.sqrt(Math.max(...body.massProperties[2]) || Infinity),
  };
}
