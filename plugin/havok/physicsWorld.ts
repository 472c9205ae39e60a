import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { PhysicsEngine } from "@babylonjs/core/Physics/v2/physicsEngine.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Observable } from "@babylonjs/core/Misc/observable.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, NUMBER, optional, record } from "../../src/state/kinds.js";
import { scaled, type Vector6 } from "../math/spatial.js";
import type { Notices } from "../notices.js";
import { shadow } from "../shadow.js";
import { VECTOR6, VECTOR } from "../state/kinds.js";
import {
  checkHavokInternals,
  findHavokPlugin,
  hasFixedStep,
  havokBodiesOf,
  stepWorld,
  type HavokBody,
  type HavokState,
  type Joint,
} from "./havokInternals.js";
import { readJoints } from "./joints.js";
import { Servos, type TickSpan } from "./servos.js";
import { liftSpeedLimits, shareOfSpeedLimits } from "./speedLimits.js";
import { Targets } from "./targets.js";

/**
 * Havok brakes any body slower than about 0.1 m/s, in proportion to the world's gravity. So for one step that gravity is
 * divided down to this or a little more, in m/s², and every body's gravity factor is multiplied to match. Havok takes
 * one under 1.2e-7 for none.
 */
const LEAST_GRAVITY = 2e-7;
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
  readonly targets: Targets;
}

/** The divisor for a gravity. A power of two is exact. */
const splitOf = (gravity: Vector6): number =>
  2 ** Math.floor(Math.log2(Math.hypot(...gravity) / LEAST_GRAVITY));

function reducedGravity(own: Vector6): Vector6 {
  const gravity = own.some(Boolean) ? own : STANDARD_GRAVITY;
  return gravity.map((part) => part / splitOf(gravity));
}

const memories = new WeakMap<HavokPlugin, Memory>();

/** The scene's Havok world, stepped by the fluid's clock. */
export class PhysicsWorld {
  private readonly memory: Memory;

  private constructor(
    private readonly scene: Scene,
    private readonly engine: PhysicsEngine,
    private readonly plugin: HavokPlugin,
  ) {
    let memory = memories.get(plugin);
    if (!memory) {
      checkHavokInternals(plugin);
      memories.set(
        plugin,
        (memory = { idealStep: 0, joints: [], servos: new Servos(), targets: new Targets(plugin) }),
      );
    }
    this.memory = memory;
  }

  /** Leaves the scene's Havok as it was before the system had it. */
  public static release(scene: Scene): void {
    const plugin = findHavokPlugin(scene);
    if (plugin) {
      memories.get(plugin)?.targets.release();
      memories.delete(plugin);
    }
  }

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

  /** The time by which Babylon would move it on in a frame of this length, in s. With a fixed step they differ. */
  public timeIn(frame: number): number {
    const subStep = this.engine.getSubTimeStep() / 1000;
    return hasFixedStep(this.plugin)
      ? this.plugin.getTimeStep() * (subStep > 0 ? frame / subStep : 1)
      : frame;
  }

  public get movingBodies(): HavokBody[] {
    return this.engine
      .getBodies()
      .flatMap((body) => havokBodiesOf(this.plugin, body).filter(({ isStatic }) => !isStatic));
  }

  /** Runs before the user's hooks for a step of the system. */
  public beginStep(): void {
    const { memory } = this;
    memory.joints.forEach(({ ends }) => ends.forEach((body) => (body.joints = [])));
    memory.joints = readJoints(this.plugin);
    memory.joints.forEach((joint) => joint.ends.forEach((body) => (body.joints = [...body.joints, joint])));
    memory.servos.remember(memory.joints);
  }

  /** Runs after them. */
  public readTargets(): void {
    this.memory.targets.beginStep(this.engine.getBodies());
  }

  /** Runs the user's `onBeforePhysicsObservable`. Returns whether there was any, which may have moved bodies. */
  public beginTick(dt: number, notices: Notices): boolean {
    // The scene has these observables only once the physics component is imported, as it is here.
    const { onBeforePhysicsObservable: observable } = this.scene;
    const isObserved = observable.hasObservers();
    this.memory.servos.noteTargets();
    if (isObserved) {
      this.memory.targets.withTickHooks(() => this.notify(observable, dt, notices));
    }
    return isObserved;
  }

  public endTick(dt: number, notices: Notices): void {
    this.notify(this.scene.onAfterPhysicsObservable, dt, notices);
  }

  /** To its observers the tick is a frame, by each of the measures that Babylon offers them. */
  private notify(observable: Observable<Scene>, dt: number, notices: Notices): void {
    const { scene, engine } = this;
    if (observable.hasObservers()) {
      const restorers = [
        shadow(scene, { deltaTime: 1000 * dt * scene.animationTimeScale, getAnimationRatio: () => 60 * dt }),
        shadow(scene.getEngine(), { getDeltaTime: () => 1000 * dt }),
        shadow(engine, engine.getSubTimeStep() > 0 ? { getSubTimeStep: () => 1000 * dt } : {}),
      ];
      notices.callUser(() => observable.notifyObservers(scene));
      restorers.forEach((restore) => restore());
    }
  }

  /** Forgets the steps that it has taken. */
  public reset(): void {
    this.memory.idealStep = 0;
    this.memory.servos.restore();
    this.memory.targets.reset();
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

  /** Runs an action in which `applyForce` acts for `dt`. A step that the action sets, as to pause, stays. */
  public withTimeStep(dt: number, action: () => void): void {
    const restore = shadow(this.plugin, { getTimeStep: () => dt });
    try {
      action();
    } finally {
      restore();
    }
  }

  /**
   * Steps the world.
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
    const isFast = [...gravityFactors.keys()].some(({ twist }) => shareOfSpeedLimits(twist) > 1 / 2);
    const restoreLimits = isFast ? liftSpeedLimits(plugin) : undefined;
    const ownFactors = gravityFactors.size > 0 ? this.splitGravity(bodies, gravityFactors) : undefined;
    const motorTargets = memory.servos.interpolateTargets(span, gravityFactors);
    memory.targets.beginTick(span);
    memory.idealStep = Math.max(
      span.dt,
      (isLinked ? LINKED_STEP_DECAY : IDEAL_STEP_DECAY) * memory.idealStep,
    );
    const settings = { idealStep: memory.idealStep, gravityFor: ownFactors && reducedGravity };
    stepWorld(plugin, span.dt, settings, bodies, () => {
      memory.targets.endTick(span);
      ownFactors?.forEach((own, body) => {
        const { isAwake } = body;
        body.gravityFactor = own;
        if (restoreLimits && !gravityFactors.has(body)) {
          body.twist = scaled(body.twist, Math.min(1, 1 / shareOfSpeedLimits(body.twist)));
        }
        if (!isAwake) body.isAwake = false;
      });
      restoreLimits?.();
      onSolved();
      motorTargets.forEach((target, motor) => (motor.target = target));
    });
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
      body.gravityFactor = splitOf(body.gravity.asArray()) * (factors.get(body) ?? own);
    }
    return ownFactors;
  }
}
