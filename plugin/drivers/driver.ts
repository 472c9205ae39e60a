import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { DriverRecord } from "../../src/terms/drivers/drivers.js";
import type { Medium } from "../medium/medium.js";
import { createAffine, determinant, type Affine } from "../mesh/affine.js";
import { readWorldToRef } from "../mesh/bodyFrame.js";
import { checkBoolean, checkKeys, checkNumber, checkVector } from "../options/checks.js";
import { checkPlace } from "../options/place.js";
import type { Tick } from "../tick.js";
import { DRIVER_KINDS, type Action } from "./driverKinds.js";
import type { IFluidDriver } from "./driverOptions.js";

/** A ball acts this many times faster than the flow or the viscosity changes its fluid, which leaves a slip of a few percent: see the case driverBalls. */
export const FIRMNESS = 24;
/** A move of more than this share of the box's diagonal in one step is a jump, which pushes nothing. */
const JUMP_SHARE = 0.25;

/** A driver's options as they were read, in world space. */
interface Reading extends Action {
  readonly position: Vector3;
  readonly radius: number;
}

/** A node's vector in the world, with its length kept. A node that is scaled to nothing leaves it as it is. */
function directionIn(world: Affine, vector: Vector3): Vector3 {
  const image = Vector3.Zero();
  vector.asArray().forEach((part, axis) =>
    Vector3.FromArray(world, 3 * axis)
      .normalize()
      .scaleAndAddToRef(part, image),
  );
  return image.length() > 0 ? image.scaleInPlace(vector.length() / image.length()) : vector.clone();
}

/** One jet, fan or stirrer. It reads its handle, which the user may change, at every step. */
export class Driver {
  public readonly handle: IFluidDriver & Record<string, unknown>;
  /** Where the last tick left it. None while it is off. */
  public position?: Vector3;
  private step?: { readonly reading: Reading; readonly from: Vector3; readonly ownVelocity: Vector3 };
  private hasFailed = false;

  public constructor(
    private readonly owner: string,
    public readonly kindName: keyof typeof DRIVER_KINDS,
    options: unknown,
    private readonly scene: Scene,
    private readonly medium: Medium,
    dispose: () => void,
  ) {
    const given = checkKeys(owner, options, ["position", "radius", ...DRIVER_KINDS[kindName].keys]);
    this.handle = { ...given, isEnabled: true, dispose };
    this.read();
  }

  /** In m. */
  public get radius(): number {
    return this.step?.reading.radius ?? 0;
  }

  /** A bound on the speed that it gives the fluid, in m/s. */
  public get speed(): number {
    if (!this.step) {
      return 0;
    }
    const { velocity, spin, thrust, radius } = this.step.reading;
    if (velocity) {
      return velocity.add(this.step.ownVelocity).length() + (spin?.length() ?? 0) * radius;
    }
    // The far wake of an ideal rotor in still fluid.
    const { dimensions, size } = this.medium.box.grid;
    const area = dimensions === 3 ? Math.PI * radius ** 2 : 2 * radius * size[2];
    return Math.sqrt((2 * (thrust?.length() ?? 0)) / (this.medium.density * area));
  }

  /** Leaves out a share of what has moved it since the last step, as a body does. Its first step begins where it is now. */
  public skip(share: number): void {
    const now = this.tryRead()?.position;
    this.position = now && Vector3.Lerp(this.position ?? now, now, share);
  }

  public beginStep(duration: number, report: (error: unknown) => void): void {
    const reading = this.tryRead(report);
    this.step = undefined;
    if (!reading) {
      this.position = undefined;
      return;
    }
    const { position } = reading;
    const jump = JUMP_SHARE * Math.hypot(...this.medium.box.grid.size);
    const from =
      this.position && Vector3.Distance(this.position, position) <= jump ? this.position : position;
    this.position = from;
    this.step = { reading, from, ownVelocity: position.subtract(from).scaleInPlace(1 / duration) };
  }

  /** Moves on to the end of a tick, and returns its part in it, if it has one. */
  public send({ progress, simulatedShare }: Tick): DriverRecord | undefined {
    const { step, position: start, speed } = this;
    if (!step || !start) {
      return undefined;
    }
    const { box, units, restViscosity } = this.medium;
    const { velocity, spin, thrust, radius } = step.reading;
    this.position = Vector3.Lerp(step.from, step.reading.position, progress);
    const none = Vector3.ZeroReadOnly;
    const record = {
      centre: box.toGrid(this.position),
      radius: radius / box.grid.unit,
      travel: box.vectorToGrid(this.position.subtract(start).scaleInPlace(simulatedShare)),
      rate: velocity ? FIRMNESS * (speed / radius + restViscosity / radius ** 2) : 0,
      velocity: box.vectorToGrid(velocity?.add(step.ownVelocity) ?? none),
      spin: box.spinToGrid(spin ?? none),
      thrust: box.vectorToGrid(thrust?.scale(1 / units.mass) ?? none),
    };
    // A thrust that single precision cannot give a direction does nothing.
    const acts = velocity ? speed > 0 : Math.hypot(...record.thrust) > 1e-15;
    return acts ? record : undefined;
  }

  /** Forgets its past, and begins at a position, or else wherever it is at the next step. */
  public reset(position?: Vector3): void {
    [this.position, this.step] = [position, undefined];
  }

  /** A bad value turns it off until it is mended, and is reported once. */
  private tryRead(report?: (error: unknown) => void): Reading | undefined {
    const { position } = this.handle;
    if (position instanceof TransformNode && position.isDisposed()) {
      this.handle.dispose();
      return undefined;
    }
    try {
      const reading = this.read();
      this.hasFailed = false;
      return reading;
    } catch (error) {
      if (report && !this.hasFailed) {
        this.hasFailed = true;
        report(error);
      }
      return undefined;
    }
  }

  /** Nothing while it is off. */
  private read(): Reading | undefined {
    const { owner, handle } = this;
    const place = checkPlace(owner, "position", handle.position, this.scene);
    const radius = checkNumber(owner, "radius", handle.radius, { above: 0 });
    const { velocity, spin, thrust }: Action = DRIVER_KINDS[this.kindName].read(owner, handle);
    const isNode = place instanceof TransformNode;
    if (!checkBoolean(owner, "isEnabled", handle.isEnabled) || (isNode && !place.isEnabled())) {
      return undefined;
    }
    const world = isNode
      ? readWorldToRef(place, undefined, createAffine(), this.medium.box.grid.unit)
      : undefined;
    // A mirror turns a spin round, since that is a pseudovector.
    const turned = (vector?: Vector3, sign = 1): Vector3 | undefined =>
      world && vector ? directionIn(world, vector).scaleInPlace(sign) : vector?.clone();
    return {
      position: checkVector(owner, "position", world ? Vector3.FromArray(world, 9) : place),
      radius: Math.max(radius, this.medium.box.grid.unit),
      velocity: turned(velocity),
      spin: turned(spin, world && determinant(world) < 0 ? -1 : 1),
      thrust: turned(thrust),
    };
  }
}
