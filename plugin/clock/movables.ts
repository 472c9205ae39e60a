import type { Animatable } from "@babylonjs/core/Animations/animatable.js";
import type { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { list, NUMBER, optional, record } from "../../src/state/kinds.js";
import { PhysicsWorld } from "../havok/physicsWorld.js";
import { snapshotPlacing } from "../mesh/deformationSnapshot.js";
import { ROTATION, VECTOR } from "../state/kinds.js";

type Placing = Pick<TransformNode, "position" | "rotation"> & { quaternion: Quaternion | undefined };

const hasTransform = (node: Node): node is TransformNode =>
  (node as Partial<TransformNode>).rotationQuaternion !== undefined;

const PLACING = record<Placing>({
  position: ["position", VECTOR],
  rotation: ["rotation", VECTOR],
  quaternion: ["quaternion", optional(ROTATION)],
});

function placingOf({ position, rotation, rotationQuaternion }: TransformNode): Placing {
  return { position: position.clone(), rotation: rotation.clone(), quaternion: rotationQuaternion?.clone() };
}

function place(node: TransformNode, { position, rotation, quaternion }: Placing): void {
  node.position.copyFrom(position);
  node.rotation.copyFrom(rotation);
  node.rotationQuaternion = quaternion?.clone() ?? null;
}

/** Returns the function that sets what is read now. */
const remember =
  <Value>(value: Value, set: (value: Value) => void) =>
  (): void =>
    set(value);

function rememberAnimation(animation: Animatable): () => void {
  const { masterFrame, animationStarted, paused } = animation;
  return animationStarted || paused ? () => animation.goToFrame(masterFrame) : () => animation.reset();
}

/** The things of the scene that a system moves: how they were before their first step, for a reset, and how they are. */
export class Movables {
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

  /** Keeps the nodes, and the animations' frames. Animations come and go, so if their number has changed they play on. */
  public keep(state: Keeper): void {
    state.each("nodes", "nodes that hold bodies", this.holders, (node, section) => {
      const placing = section.value("placing", PLACING, placingOf(node));
      section.onLoad(() => place(node, placing));
    });
    const { animations } = this;
    const frames = state.value(
      "frames",
      list(NUMBER),
      animations.map(({ masterFrame }) => masterFrame),
    );
    if (frames.length === animations.length) {
      state.onLoad(() => animations.forEach((animation, index) => animation.goToFrame(frames[index])));
    }
  }

  private get holders(): TransformNode[] {
    const found = new Set<TransformNode>();
    for (const first of this.nodes()) {
      for (let node: Node | null = first; node; node = node.parent) {
        if (hasTransform(node) && !node.isDisposed()) found.add(node);
      }
    }
    return [...found];
  }

  private get animations(): readonly Animatable[] {
    return (this.scene as Partial<Scene>).animatables ?? [];
  }

  /** Havok's bodies come last, since they put their meshes where they are. */
  private forEach(visit: (thing: object, remember: () => () => void) => void): void {
    for (const node of this.holders) {
      visit(node, () => snapshotPlacing(node));
    }
    for (const animation of this.animations) {
      visit(animation, () => rememberAnimation(animation));
    }
    for (const body of PhysicsWorld.of(this.scene)?.movingBodies ?? []) {
      visit(body, () => remember(body.readState(), (state) => body.setState(state)));
    }
  }
}
