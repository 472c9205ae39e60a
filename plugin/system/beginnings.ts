import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { PhysicsWorld } from "../havok/physicsWorld.js";

function rememberNode(node: TransformNode): () => void {
  const [position, rotation, quaternion] = [
    node.position.clone(),
    node.rotation.clone(),
    node.rotationQuaternion?.clone(),
  ];
  return () => {
    node.position.copyFrom(position);
    node.rotation.copyFrom(rotation);
    node.rotationQuaternion = quaternion?.clone() ?? null;
  };
}

function rememberAnimation(animation: Animatable): () => void {
  const { masterFrame, animationStarted, paused } = animation;
  return animationStarted || paused ? () => animation.goToFrame(masterFrame) : () => animation.reset();
}

/** How the things that a system moves were before their first step, so that a reset can put them back. */
export class Beginnings {
  private readonly restorers = new WeakMap<object, () => void>();

  /** @param nodes - those of the fluids' bodies, and those that hold soft bodies */
  public constructor(
    private readonly scene: Scene,
    private readonly nodes: () => readonly TransformNode[],
  ) {}

  /** Remembers what is new. It runs before anything moves for a step. */
  public remember(): void {
    this.forEach((thing, remember) => {
      if (!this.restorers.has(thing)) {
        this.restorers.set(thing, remember());
      }
    });
  }

  public restore(): void {
    this.forEach((thing) => this.restorers.get(thing)?.());
  }

  /** Havok's bodies come last, since they put their meshes where they are. */
  private forEach(visit: (thing: object, remember: () => () => void) => void): void {
    for (const first of this.nodes()) {
      for (let node: Node | null = first; node; node = node.parent) {
        const movable = node as Partial<TransformNode>;
        if (movable.rotationQuaternion !== undefined && !node.isDisposed()) {
          visit(node, () => rememberNode(movable as TransformNode));
        }
      }
    }
    for (const animation of (this.scene as Partial<Scene>).animatables ?? []) {
      visit(animation, () => rememberAnimation(animation));
    }
    for (const body of PhysicsWorld.of(this.scene)?.movingBodies ?? []) {
      visit(body, () => body.remember());
    }
  }
}
