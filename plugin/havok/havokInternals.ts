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
import { plus, vector6, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import { shadow } from "../shadow.js";
import { BODY_ACCESS_MEMBERS, BodyAccess, type MassProperties, type WasmExports } from "./bodyAccess.js";
import { liftSpeedLimits, shareOfSpeedLimits } from "./speedLimits.js";

type Id = readonly [bigint];
type Getter<Value> = (body: Id) => [unknown, Value];
type Setter<Value> = (body: Id, value: Value) => void;

/** A member of one of Havok's enumerations. */
interface Choice {
  readonly value: number;
}

/** Havok's JavaScript bindings. */
interface Wasm extends WasmExports {
  MotionType: { STATIC: Choice; DYNAMIC: Choice };
  ActivationState: { ACTIVE: Choice; INACTIVE: Choice };
  HP_Body_SetQTransform: Setter<[Vector6, Vector6]>;
  HP_Body_SetTargetQTransform: Setter<[Vector6, Vector6]>;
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
  _bodies: Map<bigint, { body: PhysicsBody; index: number }>;
  _constraintToBodyIdPair: Map<bigint, [bigint, bigint]>;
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
  requireMembers("Havok", internals(plugin)._hknp, BODY_ACCESS_MEMBERS);
}

/** Whether each of Babylon's physics steps takes `getTimeStep()`, however long the frame was. */
export function hasFixedStep(plugin: HavokPlugin): boolean {
  return !internals(plugin)._useDeltaForWorldStep;
}

function recordsOf(body: PhysicsBody): PluginData[] {
  const instances = body._pluginDataInstances as PluginData[];
  const single = body._pluginData as PluginData | undefined;
  return instances.length > 0 || !single ? instances : [single];
}

/** `PhysicsPrestepType.TELEPORT`. */
const TELEPORT = 1;

const ONES = vector6(() => 1);

const scratchRotation = new Quaternion();
const handles = new WeakMap<PluginData, HavokBody>();

const largestOfThree = (parts: Vector6): number =>
  Math.max(Math.abs(parts[0]), Math.abs(parts[1]), Math.abs(parts[2]));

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

/** Havok's module, and Babylon's list of its joints: each one's id, with those of its parent and its child. */
export function listJoints(plugin: HavokPlugin): {
  wasm: object;
  joints: ReadonlyMap<bigint, readonly bigint[]>;
} {
  const { _hknp: wasm, _constraintToBodyIdPair: joints } = internals(plugin);
  return { wasm, joints };
}

export function havokBodyWithId(plugin: HavokPlugin, id: bigint): HavokBody | undefined {
  const found = internals(plugin)._bodies.get(id);
  return found && havokBodiesOf(plugin, found.body).at(found.index);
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
  private readonly access: BodyAccess;

  public constructor(
    private readonly plugin: HavokPlugin,
    private readonly body: PhysicsBody,
    private readonly data: PluginData,
    private readonly instance: number,
  ) {
    this.wasm = internals(plugin)._hknp;
    this.access = BodyAccess.of(internals(plugin)._hknp);
  }

  private get id(): bigint {
    return this.data.hpBodyId[0];
  }

  /** Of those, the ones whose other end is still there. */
  public get liveJoints(): Joint[] {
    return this.joints.filter(({ ends }) => ends.every(({ isDisposed }) => !isDisposed));
  }

  public get isJointed(): boolean {
    return this.joints.length > 0;
  }

  public get isDisposed(): boolean {
    const { body, data, instance } = this;
    const instances = body._pluginDataInstances;
    return body.isDisposed || (instances.length > 0 ? instances[instance] : body._pluginData) !== data;
  }

  public get isDynamic(): boolean {
    return this.access.motionType(this.id) === this.wasm.MotionType.DYNAMIC.value;
  }

  public get isStatic(): boolean {
    return this.access.motionType(this.id) === this.wasm.MotionType.STATIC.value;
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
    return this.access.activationState(this.id) === this.wasm.ActivationState.ACTIVE.value;
  }

  public set isAwake(isAwake: boolean) {
    const { ACTIVE, INACTIVE } = this.wasm.ActivationState;
    this.access.setActivationState(this.id, (isAwake ? ACTIVE : INACTIVE).value);
  }

  /** About the centre of mass. */
  public get twist(): Vector6 {
    return this.isStatic ? ZERO_VECTOR : this.access.twist(this.id);
  }

  /** Havok's default limits on speed do not bind it. */
  public set twist(twist: Vector6) {
    const restoreLimits = shareOfSpeedLimits(twist) > 1 / 2 ? liftSpeedLimits(this.plugin) : undefined;
    if (restoreLimits) {
      // A body takes its world's limits when its gravity factor changes.
      const own = this.gravityFactor;
      this.gravityFactor = own === 0 ? 1 : 0;
      this.gravityFactor = own;
    }
    // Havok ignores a change of under 1.2e-7, which is a large one for a small body.
    this.access.setTwist(this.id, plus(twist, ONES));
    this.access.setTwist(this.id, twist);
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

  public get mass(): number {
    return this.access.massProperties(this.id)[3];
  }

  public get massProperties(): MassProperties {
    const all = this.access.massProperties(this.id);
    return [[all[0], all[1], all[2]], all[3], [all[4], all[5], all[6]], [all[7], all[8], all[9], all[10]]];
  }

  public set massProperties(properties: MassProperties) {
    this.access.setMassProperties(this.id, properties);
  }

  /**
   * Sets them for one step. Where the centre and the principal axes are both within 0.001 of the body's own frame, Havok's
   * next step moves the body by that offset. It does so too where the user has moved the centre by less than that. The axes
   * are then turned half a turn about x, which leaves the same inertia.
   */
  public lendMassProperties(properties: MassProperties): void {
    const [centre, mass, inertia, axes] = properties;
    const offset = Math.max(largestOfThree(centre), largestOfThree(axes));
    const isNear = (offset > 0 && offset < 2e-3) || this.data.userMassProps.centerOfMass !== undefined;
    this.massProperties = isNear
      ? [centre, mass, inertia, [axes[3], axes[2], -axes[1], -axes[0]]]
      : properties;
  }

  public get gravityFactor(): number {
    return this.access.gravityFactor(this.id);
  }

  /** Setting it wakes the body. */
  public set gravityFactor(factor: number) {
    this.access.setGravityFactor(this.id, factor);
  }

  public get angularDamping(): number {
    return this.access.angularDamping(this.id);
  }

  public set angularDamping(damping: number) {
    this.access.setAngularDamping(this.id, damping);
  }

  public get gravity(): Vector3 {
    return Vector3.FromArray(this.data.worldRegion.gravity);
  }

  public rotation(): Quaternion {
    return Quaternion.FromArray(this.access.transform(this.id), 3).normalize();
  }

  public position(): Vector3 {
    return Vector3.FromArray(this.access.transform(this.id)).addInPlace(this.data.worldRegion.floatingOrigin);
  }

  public centreOfMass(result = new Vector3()): Vector3 {
    const centre = this.animation
      ? result.copyFrom(this.animation.centre)
      : result.fromArray(this.access.massProperties(this.id));
    const transform = this.access.transform(this.id);
    return centre
      .applyRotationQuaternionInPlace(Quaternion.FromArrayToRef(transform, 3, scratchRotation))
      .addInPlaceFromFloats(transform[0], transform[1], transform[2])
      .addInPlace(this.data.worldRegion.floatingOrigin);
  }

  public get name(): string {
    return this.body.transformNode.name;
  }

  public readState(): HavokState {
    if ((this.body.getPrestepType() as number) === TELEPORT) {
      this.agreeWithMesh();
    }
    const rotation = [...this.access.transform(this.id).subarray(3, 7)];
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
    } else if (!this.isMeshInPlace) {
      plugin.sync(body);
    }
  }

  /** Whether Babylon's `sync`, which is slow, is sure to change nothing. */
  private get isMeshInPlace(): boolean {
    const { parent, position, rotationQuaternion } = this.body.transformNode;
    if (parent || !rotationQuaternion || this.body.numInstances > 0) {
      return false;
    }
    const { x, y, z } = this.data.worldRegion.floatingOrigin;
    const transform = this.access.transform(this.id);
    return (
      position.equalsToFloats(transform[0] + x, transform[1] + y, transform[2] + z) &&
      rotationQuaternion.equals(Quaternion.FromArrayToRef(transform, 3, scratchRotation))
    );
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
