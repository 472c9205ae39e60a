import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { checkDirection, checkKeys, checkNumber } from "../options/checks.js";
import { History, type IFluidHistory } from "./history.js";
import type { FluidSeries } from "./series.js";

/** A body's `force`, `torque` and `buoyancy`, averaged over one step. */
export interface IFluidForceSample {
  readonly force: Vector3;
  readonly torque: Vector3;
  readonly buoyancy: Vector3;
}

/** What a force coefficient refers to. Nothing has a default, since conventions differ from shape to shape. */
export interface IFluidCoefficientOptions {
  /** In m². In 2D, a length times the volume's depth. */
  readonly area: number;
  /** In m/s. */
  readonly speed: number;
  /** World space, of any length: along the stream for drag, across it for lift. */
  readonly direction: Vector3;
}

/** The loads on a body, step by step. */
export interface IFluidForceHistory extends IFluidHistory<IFluidForceSample> {
  /** The force along `direction`, without buoyancy, over ½·density·speed²·area. */
  getCoefficient(options: IFluidCoefficientOptions): FluidSeries;
}

export class ForceHistory extends History<IFluidForceSample> implements IFluidForceHistory {
  public constructor(
    /** Of its body's mesh. */
    public readonly name: string,
    owner: string,
    private readonly fluid: { readonly density: number },
    options: unknown,
    onDispose: () => void,
  ) {
    super(owner, options, onDispose);
  }

  public getCoefficient(options: unknown): FluidSeries {
    const { owner } = this;
    const given = checkKeys(owner, options, ["area", "speed", "direction"]);
    const area = checkNumber(owner, "area", given.area, { above: 0 });
    const speed = checkNumber(owner, "speed", given.speed, { above: 0 });
    const direction = checkDirection(owner, "direction", given.direction);
    const reference = 0.5 * this.fluid.density * speed ** 2 * area;
    return this.getSeries(({ force, buoyancy }) => force.subtract(buoyancy).dot(direction) / reference);
  }
}
