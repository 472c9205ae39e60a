import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, NUMBER, optional, record } from "../../src/state/kinds.js";
import { VECTOR6, VECTOR } from "../state/kinds.js";
import {
  findHavokPlugin,
  havokBodiesOf,
  overrideGravity,
  readJoints,
  setTargetTime,
  stepWorld,
  type HavokBody,
  type HavokState,
  type Joint,
} from "./havokInternals.js";
import { Servos, type TickSpan } from "./servos.js";

/**
 * Havok brakes any body slower than about 0.1 m/s, in proportion to the world's gravity. So for one step the
 * world gets this much less gravity, and every body this much more gravity factor. A power of two is exact.
 */
const GRAVITY_SPLIT = 2 ** 20;
/** Havok brakes as if under this gravity in a world that has none. */
const STANDARD_GRAVITY = [0, -9.81, 0];
/** The step that Havok's solver is tuned for, in s. */
const LONGEST_TICK = 1 / 60;
/**
 * Havok undoes an overlap within the step that it is tuned for. After a long step, a very short one would
 * fling the bodies apart, so the tuning follows shorter steps only by this factor each time.
 */
const IDEAL_STEP_DECAY = 0.8;
/** A bent joint holds energy, which stiffening it adds to. With a linkage in a fluid, the tuning follows by this factor. */
const LINKED_STEP_DECAY = 0.99;

const STATE = record<HavokState>({
  position: ["position", VECTOR],
  rotation: ["rotation", list(NUMBER, 4)],
  twist: ["twist", VECTOR6],
  isAwake: ["isAwake", FLAG],
});

/** What is kept of a world from step to step. */
interface Memory {
  idealStep: number;
  joints: readonly Joint[];
  readonly servos: Servos;
}

const memories = new WeakMap<HavokPlugin, Memory>();

/** The scene's Havok world, stepped by the fluid's clock. */
export class PhysicsWorld {
  private constructor(
    private readonly scene: Scene,
    private readonly engine: PhysicsEngine,
    private readonly plugin: HavokPlugin,
  ) {}

  /** Nothing if the scene has no Havok, or its physics is switched off. */
  public static of(scene: Scene): PhysicsWorld | undefined {
    const plugin = scene.physicsEnabled ? findHavokPlugin(scene) : undefined;
    return plugin && new PhysicsWorld(scene, scene.getPhysicsEngine() as PhysicsEngine, plugin);
  }

  /** The longest step that Havok should take, in s. */
  public get longestTick(): number {
    const asked = this.engine.getSubTimeStep() / 1000;
    const moves = (body: PhysicsBody): boolean =>
      havokBodiesOf(this.plugin, body).some(({ isStatic }) => !isStatic);
    return this.engine.getBodies().some(moves) ? Math.min(LONGEST_TICK, asked || Infinity) : Infinity;
  }

  public get movingBodies(): HavokBody[] {
    return this.engine
      .getBodies()
      .flatMap((body) => havokBodiesOf(this.plugin, body).filter(({ isStatic }) => !isStatic));
  }

  /** Runs before the user's hooks for a step of the system. */
  public beginStep(): void {
    const { memory } = this;
    memory.joints = readJoints(this.plugin);
    memory.servos.remember(memory.joints);
  }

  /** Runs the user's `onBeforePhysicsObservable`, within `withTimeStep`. Returns whether there was any, which may have moved bodies. */
  public beginTick(): boolean {
    // The scene has these observables only once the physics component is imported, as it is here.
    const { onBeforePhysicsObservable: observable } = this.scene;
    const isObserved = observable.hasObservers();
    this.memory.servos.noteTargets();
    observable.notifyObservers(this.scene);
    return isObserved;
  }

  public endTick(): void {
    this.scene.onAfterPhysicsObservable.notifyObservers(this.scene);
  }

  /** Forgets the steps that it has taken. */
  public reset(): void {
    this.memory.idealStep = 0;
    this.memory.servos.restore();
    this.forgetContacts();
  }

  /** Havok's own memory of contacts and joints cannot be read, so saving drops it as loading does. Both runs then agree. */
  public keep(state: Keeper): void {
    this.beginStep();
    const placings: (() => void)[] = [];
    state.each("bodies", "moving Havok bodies", this.movingBodies, (body, section) => {
      section.same("name", "a Havok body", `"${body.name}"`);
      const kept = section.value("state", STATE, body.readState());
      section.field(
        "animation",
        optional(
          record({ centre: ["centre", VECTOR], twist: ["twist", VECTOR6], change: ["change", VECTOR6] }),
        ),
        body.animation,
        (saved) => (body.animation = saved),
      );
      placings.push(() => body.setState(kept));
    });
    state.field("idealStep", NUMBER, this.memory.idealStep, (saved) => (this.memory.idealStep = saved));
    this.memory.servos.keep(state);
    state.onSaveOrLoad(() => {
      placings.forEach((place) => place());
      this.forgetContacts();
    });
  }

  private forgetContacts(): void {
    // All leave before any returns, so that Havok numbers them, and solves their joints, in the same order each time.
    const returns = this.movingBodies.reverse().map((body) => body.leaveWorld());
    returns.reverse().forEach((comeBack) => comeBack());
  }

  /** For each body that had joints when the system's step began, those joints. */
  public get joints(): Map<HavokBody, Joint[]> {
    const joints = new Map<HavokBody, Joint[]>();
    for (const joint of this.memory.joints.filter(({ ends }) =>
      ends.every(({ isDisposed }) => !isDisposed),
    )) {
      joint.ends.forEach((body) => joints.set(body, [...(joints.get(body) ?? []), joint]));
    }
    return joints;
  }

  /** Runs an action in which `applyForce` acts for `dt`, and a target transform is reached in `dt`. */
  public withTimeStep(dt: number, action: () => void): void {
    const own = this.plugin.getTimeStep();
    this.plugin.setTimeStep(dt);
    setTargetTime(this.plugin, dt);
    try {
      action();
    } finally {
      this.plugin.setTimeStep(own);
    }
  }

  /**
   * Steps the world, within `withTimeStep`.
   * @param gravityFactors - for the bodies in a fluid, in place of their own
   * @param onSolved - runs when Havok has solved, before it tells the user's code of collisions
   */
  public step(
    span: TickSpan,
    isLinked: boolean,
    gravityFactors: ReadonlyMap<HavokBody, number>,
    onSolved: () => void,
  ): void {
    const { plugin, memory } = this;
    const bodies = this.engine.getBodies();
    const ownFactors = gravityFactors.size > 0 ? this.splitGravity(bodies, gravityFactors) : undefined;
    const targets = memory.servos.interpolateTargets(span, gravityFactors);
    memory.idealStep = Math.max(
      span.dt,
      (isLinked ? LINKED_STEP_DECAY : IDEAL_STEP_DECAY) * memory.idealStep,
    );
    stepWorld(plugin, span.dt, memory.idealStep, bodies, () => {
      if (ownFactors) {
        this.restoreGravity(ownFactors);
      }
      onSolved();
      targets.forEach((target, motor) => (motor.target = target));
    });
  }

  private get memory(): Memory {
    const memory = memories.get(this.plugin) ?? { idealStep: 0, joints: [], servos: new Servos() };
    memories.set(this.plugin, memory);
    return memory;
  }

  /** Returns the bodies' own gravity factors. */
  private splitGravity(
    bodies: PhysicsBody[],
    factors: ReadonlyMap<HavokBody, number>,
  ): Map<HavokBody, number> {
    const ownFactors = new Map(
      bodies
        .flatMap((body) => havokBodiesOf(this.plugin, body))
        .filter((body) => factors.has(body) || (body.isDynamic && body.isAwake))
        .map((body) => [body, body.gravityFactor]),
    );
    for (const [body, own] of ownFactors) {
      body.gravityFactor = body.gravity.length() > 0 ? GRAVITY_SPLIT * (factors.get(body) ?? own) : 0;
    }
    overrideGravity(this.plugin, (own) =>
      (own.some(Boolean) ? own : STANDARD_GRAVITY).map((part) => part / GRAVITY_SPLIT),
    );
    return ownFactors;
  }

  private restoreGravity(ownFactors: ReadonlyMap<HavokBody, number>): void {
    overrideGravity(this.plugin, (own) => own);
    for (const [body, own] of ownFactors) {
      const fellAsleep = !body.isAwake;
      body.gravityFactor = own;
      if (fellAsleep) {
        body.isAwake = false;
      }
    }
  }
}
