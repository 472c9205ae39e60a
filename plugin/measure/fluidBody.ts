import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidError } from "../../src/fluidError.js";
import type { StressMethod } from "../../src/loads/surface/records.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import {
  checkSurfaceLoadsOptions,
  type IFluidSurfaceLoads,
  type IFluidSurfaceLoadsOptions,
} from "../loads/surfaceLoads.js";
import { angularPart, linearPart, plus, ZERO_VECTOR, type Vector6 } from "../math/spatial.js";
import {
  Aerodynamics,
  planformOf,
  type IFluidAerodynamics,
  type IFluidAerodynamicsOptions,
} from "./aerodynamics.js";
import { ForceHistory, type IFluidForceHistory } from "./forceHistory.js";
import type { IFluidHistoryOptions } from "./history.js";

/** What a body needs of each of its parts. */
type Part = Pick<
  ImmersedBody,
  "meter" | "medium" | "displacedVolume" | "torqueCentre" | "velocity" | "markedShape"
>;

export type SurfaceReader = (method: StressMethod) => Promise<IFluidSurfaceLoads>;

/** A mesh in a fluid volume, from `FluidVolume.addBody`. It is disposed with its mesh and with its volume. */
export class FluidBody {
  /** @internal */
  private parts: readonly Part[];
  /** @internal */
  private release?: () => void;
  /** @internal */
  private readonly readSurface: SurfaceReader;
  /** @internal */
  private readonly histories = new Set<ForceHistory>();
  /** @internal */
  private aerodynamics?: Aerodynamics;
  /** The mesh or node that was added. */
  public readonly mesh: TransformNode;

  /**
   * @param parts - one, or one for each thin instance that Havok moves
   * @internal
   */
  public constructor(
    mesh: TransformNode,
    parts: readonly Part[],
    readSurface: SurfaceReader,
    onDispose: () => void,
  ) {
    this.mesh = mesh;
    this.parts = parts;
    this.readSurface = readSurface;
    const observer = mesh.onDisposeObservable.add(() => this.dispose());
    this.release = () => {
      observer.remove(true);
      this.histories.forEach((history) => history.dispose());
      onDispose();
    };
  }

  /** Force of the fluid on the body, in N, world space, buoyancy included, averaged over the last step. */
  public get force(): Vector3 {
    return linearPart(this.sum((part) => part.meter.load));
  }

  /** Torque that goes with `force`, in N·m, about `center`. */
  public get torque(): Vector3 {
    return angularPart(this.sum((part) => part.meter.load));
  }

  /**
   * The point that `torque` is about, in m, world space, at the end of the last step: the centre of mass of a Havok body
   * or a soft one, or else the centre of the shape. For thin instances that Havok moves, the mean of theirs.
   */
  public get center(): Vector3 {
    const { parts } = this;
    return parts.reduce(
      (sum, part) => sum.addInPlace(part.torqueCentre.scale(1 / parts.length)),
      Vector3.Zero(),
    );
  }

  /** The part of `force` that is buoyancy, in N. */
  public get buoyancy(): Vector3 {
    return linearPart(this.sum((part) => part.meter.buoyancy));
  }

  /** The volume of the body's solid parts inside the fluid's box, and under a free surface, in m³. A large mesh has none until its first step. */
  public get displacedVolume(): number {
    return this.parts.reduce((sum, part) => sum + part.displacedVolume(), 0);
  }

  public get isDisposed(): boolean {
    return this.release === undefined;
  }

  /** Records `force`, `torque` and `buoyancy` at every step, until the history or the body is disposed. */
  public recordForces(options?: IFluidHistoryOptions): IFluidForceHistory {
    const owner = `Fluid body "${this.mesh.name}"`;
    const last = this.watchSteps(owner);
    const history: ForceHistory = new ForceHistory(this.mesh.name, owner, last.medium, options, () => {
      this.histories.delete(history);
    });
    this.histories.add(history);
    return history;
  }

  /** Its lift, drag and side force, which follow the flow from now on. */
  public getAerodynamics(options?: IFluidAerodynamicsOptions): IFluidAerodynamics {
    const owner = `Fluid body "${this.mesh.name}"`;
    const { medium } = this.watchSteps(owner);
    const sumOver = (value: (part: Part) => Vector3): Vector3 =>
      this.parts.reduce((sum, part) => sum.addInPlace(value(part)), Vector3.Zero());
    this.aerodynamics ??= new Aerodynamics({
      density: () => medium.density,
      area: () =>
        this.parts.reduce((sum, { markedShape: shape }) => sum + (shape ? planformOf(shape) : 0), 0) *
        (medium.units.volume / medium.units.length),
      airflow: () => ({
        force: this.force.subtractInPlace(this.buoyancy),
        stream: medium.flow.subtract(sumOver(({ velocity }) => velocity.scale(1 / this.parts.length))),
      }),
    });
    return this.aerodynamics.read(owner, options);
  }

  /**
   * The pressure and the shear at each vertex, and their integrals, at the end of the last step. All are zero
   * until the body has been through one. The first call compiles kernels.
   */
  public async getSurfaceLoadsAsync(options?: IFluidSurfaceLoadsOptions): Promise<IFluidSurfaceLoads> {
    const owner = `Fluid body "${this.mesh.name}"`;
    if (this.isDisposed) {
      throw new FluidError("DISPOSED", `${owner} has been disposed. Add its mesh to a volume again.`);
    }
    return this.readSurface(checkSurfaceLoadsOptions(owner, options));
  }

  /** Takes the body out of the fluid. The mesh and its physics body stay. */
  public dispose(): void {
    const { release } = this;
    this.release = undefined;
    this.parts = [];
    release?.();
  }

  /**
   * Returns the last part. The parts end a step in order, so the sums are whole after it.
   * @internal
   */
  private watchSteps(owner: string): Part {
    const last = this.parts.at(-1);
    if (!last) {
      throw new FluidError("DISPOSED", `${owner} has been disposed. Add its mesh to a volume again.`);
    }
    last.meter.onReset = () => [...this.histories, this.aerodynamics].forEach((one) => one?.clear());
    last.meter.onStep = (step) => {
      this.aerodynamics?.add(step.dt);
      for (const one of this.histories) {
        one.add(step, { force: this.force, torque: this.torque, buoyancy: this.buoyancy });
      }
    };
    return last;
  }

  /** @internal */
  private sum(wrench: (part: Part) => Vector6): Vector6 {
    return this.parts.reduce((total, part) => plus(total, wrench(part)), ZERO_VECTOR);
  }
}
