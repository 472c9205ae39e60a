import { PhysicsPrestepType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { moveBetween, movedBy, type Pose } from "../math/pose.js";
import { shadow } from "../shadow.js";
import { havokBodiesOf, type HavokBody } from "./havokInternals.js";
import type { TickSpan } from "./servos.js";

function poseOf({ transformNode: node }: PhysicsBody): Pose {
  node.computeWorldMatrix(true);
  return { position: node.absolutePosition.clone(), rotation: node.absoluteRotationQuaternion.clone() };
}

/**
 * Havok takes a body to its target transform in one of its steps, and then lets it go on at that speed. The system takes
 * several of those steps for each of its own, so a target that is set once a step is approached over all of them.
 */
export class Targets {
  public readonly release: () => void;
  private readonly goals = new Map<HavokBody, Pose>();
  /** Where the nodes of the bodies that follow theirs were, before the user's hooks for this tick. */
  private followed = new Map<PhysicsBody, Pose>();
  private phase: "step" | "tick" | "solving" = "step";

  public constructor(private readonly plugin: HavokPlugin) {
    const setTarget = plugin.setTargetTransform.bind(plugin);
    this.release = shadow(plugin, {
      setTargetTransform: (body, position, rotation, instance) => {
        const all = havokBodiesOf(plugin, body);
        const bodies = instance === undefined || all.length === 1 ? all : all.slice(instance, instance + 1);
        if (this.phase === "step") {
          bodies.forEach((one) =>
            this.goals.set(one, { position: position.clone(), rotation: rotation.clone() }),
          );
        } else if (this.phase === "tick") {
          // A target that is set for this very tick is already on time.
          bodies.forEach((one) => this.goals.delete(one));
        } else if (bodies.some((one) => this.goals.has(one))) {
          return;
        }
        setTarget(body, position, rotation, instance);
      },
    });
  }

  /** Runs after the user's hooks for a step. A body with the pre-step `ACTION` has its node for a target. */
  public beginStep(bodies: readonly PhysicsBody[]): void {
    const followers = bodies.filter((body) => body.getPrestepType() === PhysicsPrestepType.ACTION);
    this.followed = new Map(followers.map((body) => [body, poseOf(body)]));
    this.followed.forEach((pose, body) =>
      havokBodiesOf(this.plugin, body).forEach((one) => this.goals.set(one, pose)),
    );
  }

  /** Runs the user's hooks for a tick. */
  public withTickHooks(notify: () => void): void {
    const before = [...this.followed.keys()].map((body) => [body, poseOf(body)] as const);
    this.phase = "tick";
    notify();
    this.phase = "step";
    for (const [body, { position, rotation }] of before) {
      const now = poseOf(body);
      if (!now.position.equals(position) || !now.rotation.equals(rotation)) {
        havokBodiesOf(this.plugin, body).forEach((one) => this.goals.delete(one));
      }
    }
  }

  /** Gives each body its target for a tick. `endTick` must follow Havok's step. */
  public beginTick({ from, to }: TickSpan): void {
    this.phase = "solving";
    for (const [body, goal] of this.goals) {
      if (!body.isDisposed) {
        const now = { position: body.position(), rotation: body.rotation() };
        body.setTarget(to < 1 ? movedBy(now, moveBetween(now, goal), (to - from) / (1 - from)) : goal);
      }
    }
  }

  public endTick({ to }: TickSpan): void {
    this.phase = "step";
    if (to === 1) {
      this.goals.clear();
    }
  }

  public reset(): void {
    this.goals.clear();
  }
}
