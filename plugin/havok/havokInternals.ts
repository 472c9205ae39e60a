// Every use of the Havok plugin's internals. The public calls recompute mass from the shape, and keep what
// they are given as the user's own settings, so they cannot lend a body other values for one step.
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { requireMembers } from "../../src/gpu/babylonInternals.js";
import type { Pose } from "../math/pose.js";
import { ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { shadow } from "../shadow.js";

/** Centre of mass, mass, principal inertia per unit mass, and the principal axes' rotation, in the body's frame. */
export type MassProperties = readonly [Vector6, number, Vector6, Vector6];

type Id = unknown;
type Getter<Value> = (body: Id) => [unknown, Value];
type Setter<Value> = (body: Id, value: Value) => void;

const MOTOR_AXES = ["LINEAR_X", "LINEAR_Y", "LINEAR_Z", "ANGULAR_X", "ANGULAR_Y", "ANGULAR_Z"] as const;
/** A motor counts as giving way at this share of its limit. */
const SATURATED = 0.9;

interface Wasm {
  MotionType: { STATIC: unknown; DYNAMIC: unknown };
  ActivationState: { ACTIVE: unknown; INACTIVE: unknown };
  ConstraintMotorType: { NONE: unknown; POSITION: unknown; VELOCITY: unknown };
  ConstraintAxisLimitMode: { LOCKED: unknown };
  ConstraintAxis: Record<(typeof MOTOR_AXES)[number], unknown>;
  HP_Body_GetMotionType: Getter<unknown>;
  HP_Body_GetQTransform: Getter<[Vector6, Vector6]>;
  HP_Body_SetQTransform: Setter<[Vector6, Vector6]>;
  HP_Body_SetTargetQTransform: Setter<[Vector6, Vector6]>;
  HP_Body_GetLinearVelocity: Getter<Vector6>;
  HP_Body_SetLinearVelocity: Setter<Vector6>;
  HP_Body_GetAngularVelocity: Getter<Vector6>;
  HP_Body_SetAngularVelocity: Setter<Vector6>;
  HP_Body_GetMassProperties: Getter<MassProperties>;
  HP_Body_SetMassProperties: Setter<MassProperties>;
  HP_Body_GetGravityFactor: Getter<number>;
  HP_Body_SetGravityFactor: Setter<number>;
  HP_Body_GetAngularDamping: Getter<number>;
  HP_Body_SetAngularDamping: Setter<number>;
  HP_Body_GetActivationState: Getter<unknown>;
  HP_Body_SetActivationState: Setter<unknown>;
  HP_Constraint_GetEnabled: Getter<number>;
  HP_Constraint_GetAxisMotorType: (joint: Id, axis: unknown) => [unknown, unknown];
  HP_Constraint_GetAxisMode: (joint: Id, axis: unknown) => [unknown, unknown];
  HP_Constraint_GetAxisMotorMaxForce: (joint: Id, axis: unknown) => [unknown, number];
  HP_Constraint_GetAppliedImpulses: (joint: Id) => [unknown, Vector6, Vector6];
  HP_Constraint_GetAxisMotorTarget: (joint: Id, axis: unknown) => [unknown, number];
  HP_Constraint_SetAxisMotorTarget: (joint: Id, axis: unknown, target: number) => void;
  HP_Constraint_GetParentBody: Getter<[Id]>;
  HP_Constraint_GetChildBody: Getter<[Id]>;
  HP_Body_GetWorldTransformOffset: Getter<number>;
  HP_World_AddBody: (world: Id, body: Id, startsAsleep: boolean) => void;
  HP_World_RemoveBody: Setter<Id>;
  HP_World_SetGravity: Setter<Vector6>;
  HP_World_SetIdealStepTime: Setter<number>;
}

interface Region {
  readonly world: Id;
  readonly gravity: Vector6;
  readonly floatingOrigin: Vector3;
}

interface PluginData {
  readonly hpBodyId: Id;
  readonly worldRegion: Region;
  worldTransformOffset: number;
  readonly userMassProps: { readonly centerOfMass?: Vector3 };
}

interface PluginInternals {
  _hknp: Wasm;
  _worldRegions: Region[];
  _bodies: Map<unknown, { body: PhysicsBody; index: number }>;
  _constraintToBodyIdPair: Map<bigint, [Id, Id]>;
  _notifyCollisions: (world: Id) => void;
  _useDeltaForWorldStep: boolean;
}

function internals(plugin: HavokPlugin): PluginInternals {
  return plugin as unknown as PluginInternals;
}

/** The scene's Havok plugin, if its physics runs on one. */
export function findHavokPlugin(scene: Scene): HavokPlugin | undefined {
  // The scene has this method only once the physics component is imported.
  const plugin = (scene as Partial<Scene>).getPhysicsEngine?.()?.getPhysicsPlugin();
  return plugin && ("_hknp" in plugin || plugin.name === "HavokPlugin") ? (plugin as HavokPlugin) : undefined;
}

/** @throws if this release of Babylon has renamed one of them */
export function checkHavokInternals(plugin: HavokPlugin): void {
  requireMembers("HavokPlugin", plugin, [
    "_hknp",
    "_worldRegions",
    "_bodies",
    "_constraintToBodyIdPair",
    "_notifyCollisions",
    "_useDeltaForWorldStep",
  ] satisfies (keyof PluginInternals)[]);
}

/** Whether each of Babylon's physics steps takes `getTimeStep()`, however long the frame was. */
export function hasFixedStep(plugin: HavokPlugin): boolean {
  return !internals(plugin)._useDeltaForWorldStep;
}

/** Havok's default limits on speed and spin, in m/s and rad/s. */
const DEFAULT_SPEED_LIMITS = [200, 100] as const;
const NO_SPEED_LIMIT = 1e12;

/** The greater of a twist's speed and spin, as shares of Havok's default limits. */
export function shareOfSpeedLimits([x, y, z, ...spin]: Vector6): number {
  return Math.max(
    Math.hypot(x, y, z) / DEFAULT_SPEED_LIMITS[0],
    Math.hypot(...spin) / DEFAULT_SPEED_LIMITS[1],
  );
}

/** Lifts those limits, unless the user has set others. Returns the function that puts them back, if it has. */
export function liftSpeedLimits(plugin: HavokPlugin): (() => void) | undefined {
  const [speed, spin] = DEFAULT_SPEED_LIMITS;
  if (plugin.getMaxLinearVelocity() !== speed || plugin.getMaxAngularVelocity() !== spin) {
    return undefined;
  }
  plugin.setVelocityLimits(NO_SPEED_LIMIT, NO_SPEED_LIMIT);
  return () => plugin.setVelocityLimits(speed, spin);
}

/** `PhysicsPrestepType.TELEPORT`. */
const TELEPORT = 1;

const handles = new WeakMap<PluginData, HavokBody>();

function recordsOf(body: PhysicsBody): PluginData[] {
  const instances = body._pluginDataInstances as PluginData[];
  const single = body._pluginData as PluginData | undefined;
  return instances.length > 0 || !single ? instances : [single];
}

function handleOf(plugin: HavokPlugin, body: PhysicsBody, data: PluginData, instance: number): HavokBody {
  let handle = handles.get(data);
  if (!handle) {
    handles.set(data, (handle = new HavokBody(plugin, body, data, instance)));
  }
  return handle;
}

/** One handle for a plain physics body, and one for each thin instance otherwise. */
export function havokBodiesOf(plugin: HavokPlugin, body: PhysicsBody): HavokBody[] {
  return recordsOf(body).map((data, instance) => handleOf(plugin, body, data, instance));
}

/** The Havok body of a node, or of its nearest ancestor that has one. A body of many instances needs an index. */
export function findHavokBody(node: TransformNode, thinInstanceIndex?: number): HavokBody | undefined {
  const plugin = findHavokPlugin(node.getScene());
  for (let owner: Node | null = node; plugin && owner; owner = owner.parent) {
    const body = (owner as Partial<TransformNode>).physicsBody;
    if (body && !body.isDisposed) {
      const instance = body.numInstances > 0 ? thinInstanceIndex : 0;
      const data = instance === undefined ? undefined : recordsOf(body).at(instance);
      return data && handleOf(plugin, body, data, instance ?? 0);
    }
  }
  return undefined;
}

/** A position motor on one axis of a joint. */
export interface Motor {
  readonly key: string;
  target: number;
}

export interface Joint {
  readonly ends: readonly HavokBody[];
  /** Whether it has a motor of any kind. */
  readonly isDriven: boolean;
  readonly positionMotors: readonly Motor[];
  /** Whether each of its axes is locked, or has a stiff motor that stayed under its limit in the last step, of `dt` seconds. */
  readonly holds: (dt: number) => boolean;
  /** Whether it is still there, and enabled. Nothing else of it may be used otherwise. */
  readonly isLive: () => boolean;
}

/** The enabled joints. Babylon's list keeps those that were disposed, whose memory may now hold anything. */
export function readJoints(plugin: HavokPlugin): Joint[] {
  const { _hknp: wasm, _bodies: bodies, _constraintToBodyIdPair: joints } = internals(plugin);
  const { NONE, POSITION, VELOCITY } = wasm.ConstraintMotorType;
  const handleOf = (id: Id): HavokBody | never[] => {
    const found = bodies.get(id);
    return (found && havokBodiesOf(plugin, found.body).at(found.index)) ?? [];
  };
  return [...joints].flatMap(([id, ids]) => {
    const joint = [id];
    const ends = ids.flatMap(handleOf);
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

/** Where a body is, and how it moves. */
export interface HavokState {
  readonly position: Vector3;
  /** A quaternion, as Havok gave it. */
  readonly rotation: Vector6;
  readonly twist: Vector6;
  readonly isAwake: boolean;
}

/** Direct access to one rigid body. World space. */
export class HavokBody {
  /**
   * Set while its mesh is animated: where that has taken its centre of mass, in its own frame, and the part of
   * `twist` that the animation made in the last tick, with how much that changed. Its frame moves with the rest.
   */
  public animation?: { readonly centre: Vector3; readonly twist: Vector6; readonly change: Vector6 };
  /** Those that it had when the step began. */
  public joints: readonly Joint[] = [];
  private readonly wasm: Wasm;

  public constructor(
    private readonly plugin: HavokPlugin,
    private readonly body: PhysicsBody,
    private readonly data: PluginData,
    private readonly instance: number,
  ) {
    this.wasm = internals(plugin)._hknp;
  }

  /** Of those, the ones whose other end is still there. */
  public get liveJoints(): Joint[] {
    return this.joints.filter(({ ends }) => ends.every(({ isDisposed }) => !isDisposed));
  }

  public get isJointed(): boolean {
    return this.joints.length > 0;
  }

  public get isDisposed(): boolean {
    return this.body.isDisposed || recordsOf(this.body)[this.instance] !== this.data;
  }

  public get isDynamic(): boolean {
    return this.wasm.HP_Body_GetMotionType(this.data.hpBodyId)[1] === this.wasm.MotionType.DYNAMIC;
  }

  public get isStatic(): boolean {
    return this.wasm.HP_Body_GetMotionType(this.data.hpBodyId)[1] === this.wasm.MotionType.STATIC;
  }

  /** Whether Havok decides where the mesh goes, rather than the mesh where the body goes. */
  public get movesMesh(): boolean {
    return !this.body.disableSync && (this.body.disablePreStep || this.isDynamic);
  }

  /** Whether the user has chosen its centre of mass. */
  public get hasGivenCentre(): boolean {
    return this.data.userMassProps.centerOfMass !== undefined;
  }

  public get isAwake(): boolean {
    return this.wasm.HP_Body_GetActivationState(this.data.hpBodyId)[1] === this.wasm.ActivationState.ACTIVE;
  }

  public set isAwake(isAwake: boolean) {
    const { ACTIVE, INACTIVE } = this.wasm.ActivationState;
    this.wasm.HP_Body_SetActivationState(this.data.hpBodyId, isAwake ? ACTIVE : INACTIVE);
  }

  /** About the centre of mass. */
  public get twist(): Vector6 {
    const { hpBodyId } = this.data;
    if (this.isStatic) {
      return ZERO_VECTOR;
    }
    const linear = this.wasm.HP_Body_GetLinearVelocity(hpBodyId)[1];
    const angular = this.wasm.HP_Body_GetAngularVelocity(hpBodyId)[1];
    return [linear[0], linear[1], linear[2], angular[0], angular[1], angular[2]];
  }

  /** Havok's default limits on speed do not bind it. */
  public set twist(twist: Vector6) {
    const { wasm, data } = this;
    const restoreLimits = shareOfSpeedLimits(twist) > 1 / 2 ? liftSpeedLimits(this.plugin) : undefined;
    if (restoreLimits) {
      // A body takes its world's limits when its gravity factor changes.
      const own = this.gravityFactor;
      this.gravityFactor = own === 0 ? 1 : 0;
      this.gravityFactor = own;
    }
    // Havok ignores a change of under 1.2e-7, which is a large one for a small body.
    for (const parts of [twist.map((part) => part + 1), twist]) {
      wasm.HP_Body_SetLinearVelocity(data.hpBodyId, parts.slice(0, 3));
      wasm.HP_Body_SetAngularVelocity(data.hpBodyId, parts.slice(3));
    }
    restoreLimits?.();
  }

  /** The next step takes it there. */
  public setTarget({ position, rotation }: Pose): void {
    const { hpBodyId, worldRegion } = this.data;
    this.wasm.HP_Body_SetTargetQTransform(hpBodyId, [
      position.subtract(worldRegion.floatingOrigin).asArray(),
      rotation.asArray(),
    ]);
  }

  public get massProperties(): MassProperties {
    return this.wasm.HP_Body_GetMassProperties(this.data.hpBodyId)[1];
  }

  public set massProperties(properties: MassProperties) {
    this.wasm.HP_Body_SetMassProperties(this.data.hpBodyId, properties);
  }

  /**
   * Sets them for one step. Where the centre and the principal axes are both within 0.001 of the body's own frame, Havok's
   * next step moves the body by that offset. The axes are then turned half a turn about x, which leaves the same inertia.
   */
  public lendMassProperties([centre, mass, inertia, axes]: MassProperties): void {
    const [x, y, z, w] = axes;
    const offset = Math.max(...[...centre, x, y, z].map(Math.abs));
    this.massProperties = [centre, mass, inertia, offset > 0 && offset < 2e-3 ? [w, z, -y, -x] : axes];
  }

  public get gravityFactor(): number {
    return this.wasm.HP_Body_GetGravityFactor(this.data.hpBodyId)[1];
  }

  /** Setting it wakes the body. */
  public set gravityFactor(factor: number) {
    this.wasm.HP_Body_SetGravityFactor(this.data.hpBodyId, factor);
  }

  public get angularDamping(): number {
    return this.wasm.HP_Body_GetAngularDamping(this.data.hpBodyId)[1];
  }

  public set angularDamping(damping: number) {
    this.wasm.HP_Body_SetAngularDamping(this.data.hpBodyId, damping);
  }

  public get gravity(): Vector3 {
    return Vector3.FromArray(this.data.worldRegion.gravity);
  }

  public rotation(): Quaternion {
    return Quaternion.FromArray(this.wasm.HP_Body_GetQTransform(this.data.hpBodyId)[1][1]).normalize();
  }

  public position(): Vector3 {
    const [position] = this.wasm.HP_Body_GetQTransform(this.data.hpBodyId)[1];
    return Vector3.FromArray(position).addInPlace(this.data.worldRegion.floatingOrigin);
  }

  public centreOfMass(): Vector3 {
    const [position, rotation] = this.wasm.HP_Body_GetQTransform(this.data.hpBodyId)[1];
    return (this.animation?.centre.clone() ?? Vector3.FromArray(this.massProperties[0]))
      .applyRotationQuaternionInPlace(Quaternion.FromArray(rotation))
      .addInPlace(Vector3.FromArray(position))
      .addInPlace(this.data.worldRegion.floatingOrigin);
  }

  public get name(): string {
    return this.body.transformNode.name;
  }

  public readState(): HavokState {
    if ((this.body.getPrestepType() as number) === TELEPORT) {
      this.agreeWithMesh();
    }
    const [, rotation] = this.wasm.HP_Body_GetQTransform(this.data.hpBodyId)[1];
    return { position: this.position(), rotation, twist: this.twist, isAwake: this.isAwake };
  }

  /** Its mesh goes there too. */
  public setState({ position, rotation, twist, isAwake }: HavokState): void {
    const { body, data } = this;
    // Havok ignores a value that a body already has, and keeps its own finer one, which cannot be read.
    this.wasm.HP_Body_SetQTransform(data.hpBodyId, [
      position.add(Vector3.OneReadOnly).asArray(),
      [-rotation[1], rotation[0], rotation[3], -rotation[2]],
    ]);
    this.wasm.HP_Body_SetQTransform(data.hpBodyId, [
      position.subtract(data.worldRegion.floatingOrigin).asArray(),
      rotation,
    ]);
    this.twist = twist;
    this.isAwake = isAwake;
    if (!body.disableSync) {
      this.plugin.sync(body);
    }
  }

  /** Takes it out of its world, and returns the function that puts it back, with no memory of contacts or motors. */
  public leaveWorld(): () => void {
    const { data, wasm, twist, isAwake } = this;
    wasm.HP_World_RemoveBody(data.worldRegion.world, data.hpBodyId);
    return () => {
      wasm.HP_World_AddBody(data.worldRegion.world, data.hpBodyId, !isAwake);
      data.worldTransformOffset = wasm.HP_Body_GetWorldTransformOffset(data.hpBodyId)[1];
      if (isAwake) {
        this.twist = twist;
      }
    };
  }

  /** Does now what the next step would: puts the body where its mesh is, or the mesh where its body is. */
  public agreeWithMesh(): void {
    const { body, plugin } = this;
    if (this.instance > 0) {
      return;
    }
    if ((body.getPrestepType() as number) === TELEPORT) {
      plugin.setPhysicsBodyTransformation(body, body.transformNode);
    } else {
      plugin.sync(body);
    }
  }
}

/** What Havok's worlds are lent for one step. */
export interface WorldSettings {
  /** The step for which the solver's stiffness is tuned, in s. */
  readonly idealStep: number;
  /** From a world's own gravity to the one that it steps with. */
  readonly gravityFor?: (own: Vector6) => Vector6;
}

/** Steps the world, and calls `onSolved` once, before any of the user's collision observers. */
export function stepWorld(
  plugin: HavokPlugin,
  dt: number,
  { idealStep, gravityFor }: WorldSettings,
  bodies: PhysicsBody[],
  onSolved: () => void,
): void {
  const own = internals(plugin);
  const { _hknp: wasm, _worldRegions: regions } = own;
  const setIdealStep = wasm.HP_World_SetIdealStepTime;
  // Babylon calls this just before it steps each world. With a floating origin, it may have only just made that one.
  const restoreWasm = shadow(wasm, {
    HP_World_SetIdealStepTime(world) {
      setIdealStep(world, idealStep);
      const region = gravityFor && regions.find((one) => one.world === world);
      if (region) wasm.HP_World_SetGravity(world, gravityFor(region.gravity));
    },
  });
  let restorePlugin: (() => void) | undefined = shadow(own, {
    _useDeltaForWorldStep: true,
    _notifyCollisions(world) {
      finish();
      own._notifyCollisions(world);
    },
  });
  function finish(): void {
    if (restorePlugin) {
      restorePlugin();
      restorePlugin = undefined;
      restoreWasm();
      if (gravityFor) regions.forEach(({ world, gravity }) => wasm.HP_World_SetGravity(world, gravity));
      onSolved();
    }
  }
  try {
    plugin.executeStep(dt, bodies);
  } finally {
    finish();
  }
}
