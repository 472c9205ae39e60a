import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { FluidError } from "../../src/fluidError.js";
import type { ReadonlyVector } from "../../src/math/vectors.js";
import type { MuscleField, MuscleSite } from "../../src/structure/elements/muscle.js";
import type { Model } from "../../src/structure/model.js";
import type { Box } from "../medium/box.js";
import { describeValue, invalidOption } from "../options/checks.js";
import { thrownBy, type MuscleSettings } from "./muscleSettings.js";

/** From twice the length to half of it. */
const LEAST_CONTRACTION = -1;
const MOST_CONTRACTION = 0.5;
/** The most that a surface may turn in one element, in radians. */
const SHARPEST_TURN = 1.5;

const AFTERMATH = " The muscle is slack for as long as this lasts.";

/** Where a muscle lies, in the grid units of the box that its body was added to. */
export function toMuscleField({ quantity, where, direction, toward }: MuscleSettings, box: Box): MuscleField {
  const inGrid = (field?: (position: Vector3) => Vector3): MuscleField["directionAt"] =>
    field && ((place: ReadonlyVector) => box.vectorToGrid(field(box.fromPlace(place))));
  return {
    kind: quantity === "contraction" ? "strain" : "bend",
    isAt: (place) => where(box.fromPlace(place)),
    directionAt: inGrid(direction),
    towardAt: inGrid(toward),
  };
}

/** Calls one of the user's functions of place and time, and guards against what it gives. */
export class Muscle {
  /** Turns a value into the strain, or the turn of the whole body in radians, that it stands for. */
  public readonly weight: number;
  private readonly positions: readonly Vector3[];
  private readonly unit: number;
  private readonly limits: readonly [number, number];
  /** The user may change the vector that it is given. */
  private readonly argument = Vector3.Zero();
  private hasFailed = false;

  public constructor(
    private readonly owner: string,
    private readonly settings: MuscleSettings,
    public readonly sites: readonly MuscleSite[],
    model: Model,
    box: Box,
    private readonly report: (error: FluidError) => void,
  ) {
    const { name, quantity, toward } = settings;
    const curls = quantity === "curvature";
    if (sites.length === 0) {
      const cure =
        "Check that where takes in the middle of an element, in world space, and that direction runs along the body" +
        (curls && toward ? " and toward points off its surface." : ".");
      throw invalidOption(owner, `${name} acts on no part of the body. ${cure}`);
    }
    this.unit = box.grid.unit;
    this.positions = sites.map(({ position }) => box.fromPlace(position));
    this.weight = curls ? model.width : 1;
    const sharpest = SHARPEST_TURN / (model.elementSize * this.unit);
    this.limits = curls ? [-sharpest, sharpest] : [LEAST_CONTRACTION, MOST_CONTRACTION];
  }

  /** At every `stride`th site: the logarithm of the rest length's factor, or the curvature in grid units. */
  public sample(time: number, stride = 1): Float64Array {
    const { positions, argument, owner } = this;
    const { name, quantity, valueAt } = this.settings;
    const [least, most] = this.limits;
    const values = new Float64Array(Math.ceil(positions.length / stride));
    for (let index = 0; index < values.length; index++) {
      const position = positions[index * stride];
      let value: unknown;
      try {
        value = valueAt(argument.copyFrom(position), time);
      } catch (error) {
        this.fail(() => thrownBy(owner, `${name}.${quantity}`, error, AFTERMATH));
        return values.fill(0);
      }
      if (typeof value !== "number" || !(value >= least && value <= most)) {
        this.fail(() => this.badValue(value, position, time));
        return values.fill(0);
      }
      values[index] = quantity === "curvature" ? value * this.unit : Math.log(1 - value);
    }
    return values;
  }

  private fail(describe: () => FluidError): void {
    if (!this.hasFailed) {
      this.hasFailed = true;
      this.report(describe());
    }
  }

  private badValue(value: unknown, position: Vector3, time: number): FluidError {
    const { name, quantity } = this.settings;
    const short = (number: number): number => Number(number.toPrecision(3));
    const [least, most] = this.limits.map(short);
    const meaning =
      quantity === "curvature"
        ? "in 1/m. A smaller elementSize allows more."
        : "the share of its length that a fibre loses.";
    return invalidOption(
      this.owner,
      `${name}.${quantity} gave ${describeValue(value)} at (${position.asArray().map(short).join(", ")}) and ` +
        `${short(time)} s. Return a number from ${least} to ${most}, ${meaning}${AFTERMATH}`,
    );
  }
}
