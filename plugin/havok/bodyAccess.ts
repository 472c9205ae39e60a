import type { Vector6 } from "../math/spatial.js";

/** The C functions that every tick calls. Each takes a body, and a value or its address. */
const BODY_FUNCTIONS = [
  "_HP_Body_GetMotionType",
  "_HP_Body_GetQTransform",
  "_HP_Body_GetLinearVelocity",
  "_HP_Body_SetLinearVelocity",
  "_HP_Body_GetAngularVelocity",
  "_HP_Body_SetAngularVelocity",
  "_HP_Body_GetMassProperties",
  "_HP_Body_SetMassProperties",
  "_HP_Body_GetGravityFactor",
  "_HP_Body_SetGravityFactor",
  "_HP_Body_GetAngularDamping",
  "_HP_Body_SetAngularDamping",
  "_HP_Body_GetActivationState",
  "_HP_Body_SetActivationState",
] as const;

export const BODY_ACCESS_MEMBERS = [...BODY_FUNCTIONS, "HEAPF32", "HEAP32", "_malloc"];

export interface WasmExports extends Record<
  (typeof BODY_FUNCTIONS)[number],
  (body: bigint, value: number) => void
> {
  /** Havok replaces these when its memory grows. */
  HEAPF32: Float32Array;
  HEAP32: Int32Array;
  _malloc: (bytes: number) => number;
}

/** Centre of mass, mass, principal inertia per unit mass, and the principal axes' rotation, in the body's frame. */
export type MassProperties = readonly [Vector6, number, Vector6, Vector6];

/** The floats of the largest value that is passed by address: the mass properties. */
const MOST_FLOATS = 11;

/**
 * Reads and writes bodies through Havok's C functions. Its JavaScript bindings box every number of a vector, which
 * takes many times as long. A `Float32Array` that is returned holds only until the next call.
 */
export class BodyAccess {
  private static readonly known = new WeakMap<WasmExports, BodyAccess>();
  private readonly address: number;
  private view: Float32Array = new Float32Array(0);

  public static of(wasm: WasmExports): BodyAccess {
    const access = BodyAccess.known.get(wasm) ?? new BodyAccess(wasm);
    BodyAccess.known.set(wasm, access);
    return access;
  }

  private constructor(private readonly wasm: WasmExports) {
    this.address = wasm._malloc(4 * MOST_FLOATS);
  }

  public motionType(body: bigint): number {
    this.wasm._HP_Body_GetMotionType(body, this.address);
    return this.wasm.HEAP32[this.address / 4];
  }

  public activationState(body: bigint): number {
    this.wasm._HP_Body_GetActivationState(body, this.address);
    return this.wasm.HEAP32[this.address / 4];
  }

  public setActivationState(body: bigint, state: number): void {
    this.wasm._HP_Body_SetActivationState(body, state);
  }

  /** A position, and then a quaternion. */
  public transform(body: bigint): Float32Array {
    this.wasm._HP_Body_GetQTransform(body, this.address);
    return this.floats;
  }

  public twist(body: bigint): Vector6 {
    this.wasm._HP_Body_GetLinearVelocity(body, this.address);
    this.wasm._HP_Body_GetAngularVelocity(body, this.address + 12);
    const { floats } = this;
    return [floats[0], floats[1], floats[2], floats[3], floats[4], floats[5]];
  }

  public setTwist(body: bigint, twist: Vector6): void {
    this.floats.set(twist);
    this.wasm._HP_Body_SetLinearVelocity(body, this.address);
    this.wasm._HP_Body_SetAngularVelocity(body, this.address + 12);
  }

  /** The parts of `MassProperties`, end to end. */
  public massProperties(body: bigint): Float32Array {
    this.wasm._HP_Body_GetMassProperties(body, this.address);
    return this.floats;
  }

  public setMassProperties(body: bigint, properties: MassProperties): void {
    const { floats } = this;
    floats.set(properties[0]);
    floats[3] = properties[1];
    floats.set(properties[2], 4);
    floats.set(properties[3], 7);
    this.wasm._HP_Body_SetMassProperties(body, this.address);
  }

  public gravityFactor(body: bigint): number {
    this.wasm._HP_Body_GetGravityFactor(body, this.address);
    return this.floats[0];
  }

  public setGravityFactor(body: bigint, factor: number): void {
    this.wasm._HP_Body_SetGravityFactor(body, factor);
  }

  public angularDamping(body: bigint): number {
    this.wasm._HP_Body_GetAngularDamping(body, this.address);
    return this.floats[0];
  }

  public setAngularDamping(body: bigint, damping: number): void {
    this.wasm._HP_Body_SetAngularDamping(body, damping);
  }

  private get floats(): Float32Array {
    // A view is empty once the memory has grown.
    if (this.view.length === 0) {
      this.view = this.wasm.HEAPF32.subarray(this.address / 4, this.address / 4 + MOST_FLOATS);
    }
    return this.view;
  }
}
