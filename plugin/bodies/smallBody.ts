// A body smaller than a cell has no flow of its own on the grid. It is a point particle: its markers are permeable, so
// that they feel the drag of a published law and give the fluid the reaction.
import { Vector3, type Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, optional, withDefault } from "../../src/state/kinds.js";
import type { Pose } from "../math/pose.js";
import {
  angularPart,
  inertiaToWorld,
  join,
  linearPart,
  plus,
  plusMatrix,
  times,
  twistAt,
  ZERO_MATRIX,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { Medium } from "../medium/medium.js";
import type { ShapeProperties } from "./shapeProperties.js";

/**
 * Its markers force as if they had this area in all, in cells. With their own they could not give the drag of a viscous
 * fluid, which goes as a body's size and not as its area.
 */
export const FORCED_AREA = 4;
/** A thinner body, or a sheet, counts as having this sphericity. It gives a disc its drag in creeping and in fast flow. */
const LEAST_SPHERICITY = 0.2;
/** The width of a marker's kernel, in cells: 1/Σφ² on one axis. */
const KERNEL_WIDTH = 2.16;
/** The body's own wake is taken to account for no more than this share of its slip. */
const MOST_SELF_INDUCED = 0.6;

/** A shape, with `forcedArea` set if it is under a cell across. */
export function markIfSmall(shape: BodyShape): BodyShape {
  const [x, y, z] = shape.centroid;
  const isSmall = shape.markers.every(
    ({ surfacePoint: at }) => Math.hypot(at[0] - x, at[1] - y, at[2] - z) < 0.5,
  );
  return isSmall ? { ...shape, forcedArea: FORCED_AREA } : shape;
}

/** A sphere's drag over Stokes', by Haider and Levenspiel (1989). */
export function sphereDragFactor(reynolds: number): number {
  return 1 + 0.1806 * reynolds ** 0.6459 + ((0.4251 / 24) * reynolds ** 2) / (reynolds + 6881);
}

/** A particle's drag over its speed and the fluid's density, in m³/s: that of a sphere, with Ganser's (1993) two shape factors. */
function particleResistance(area: number, volume: number, viscosity: number, speed: number): number {
  const sphericity = Math.min(1, Math.max(LEAST_SPHERICITY, Math.cbrt(36 * Math.PI * volume ** 2) / area));
  const diameter = Math.sqrt((sphericity * area) / Math.PI);
  const stokes = 3 / (1 + 2 / Math.sqrt(sphericity));
  const newton = 10 ** (1.8148 * Math.log10(1 / sphericity) ** 0.5743);
  const reynolds = (stokes * newton * speed * diameter) / viscosity;
  return ((3 * Math.PI * viscosity * diameter) / stokes) * sphereDragFactor(reynolds);
}

/** The drag on a cylinder, by the correlation that White (1991) gives, over its speed, its length and the fluid's density, in m²/s. */
function cylinderResistance(diameter: number, viscosity: number, speed: number): number {
  const reynolds = Math.max(1e-4, (speed * diameter) / viscosity);
  const coefficient =
    1.18 +
    6.8 / reynolds ** 0.89 +
    1.96 / Math.sqrt(reynolds) -
    (4e-4 * reynolds) / (1 + 3.64e-7 * reynolds ** 2);
  return (coefficient * reynolds * viscosity) / 2;
}

/** A small body's drag over a speed, in kg/s. */
export interface Resistance {
  /** Against the fluid as it would flow without the body. */
  readonly free: number;
  /** Against the fluid on the grid, which the body's own reaction has slowed. */
  readonly onGrid: number;
}

/** @param speed - through the undisturbed fluid, in m/s */
function resistanceOf(
  { surfaceInertia, volume }: ShapeProperties,
  medium: Medium,
  speed: number,
): Resistance {
  const { density, kinematicViscosity: viscosity } = medium;
  const { dimensions, unit, size } = medium.box.grid;
  const [area, width] = [surfaceInertia[0][0], KERNEL_WIDTH * unit];
  // A force on the kernel moves its fluid as it would a sphere or a cylinder of that width, and at speed an actuator disc.
  const [free, kernel] =
    dimensions === 3
      ? [
          particleResistance(area, volume, viscosity, speed),
          3 * Math.PI * viscosity * width + 2 * width ** 2 * speed,
        ]
      : [
          size[2] * cylinderResistance(area / (Math.PI * size[2]), viscosity, speed),
          size[2] * (cylinderResistance(width, viscosity, speed) + 1.5 * width * speed),
        ];
  return {
    free: density * free,
    onGrid: (density * free) / (1 - Math.min(MOST_SELF_INDUCED, free / kernel)),
  };
}

/** The added mass of a sphere, or in 2D of a cylinder, over the mass that it displaces. */
const addedMassShare = ({ box }: Medium): number => (box.grid.dimensions === 3 ? 0.5 : 1);

/** A small body's added mass, spread over its surface. World axes, about a point from which its origin lies at `offset`. */
export function addedInertiaOf(
  { surfaceInertia, volume }: ShapeProperties,
  medium: Medium,
  rotation: Quaternion,
  offset: Vector3,
): Matrix6 {
  const perArea = (addedMassShare(medium) * medium.density * volume) / surfaceInertia[0][0];
  return plusMatrix(ZERO_MATRIX, inertiaToWorld(surfaceInertia, rotation, offset), perArea);
}

/** The angular impulse that a turn takes from a small body: that of its drag, spread over its surface. */
function spinDragOf(
  { surfaceInertia, centroid }: ShapeProperties,
  rotation: Quaternion,
  { free }: Resistance,
  turn: Vector3,
): Vector6 {
  const surface = inertiaToWorld(
    surfaceInertia,
    rotation,
    centroid.applyRotationQuaternion(rotation).negateInPlace(),
  );
  const moment = angularPart(times(surface, join(Vector3.ZeroReadOnly, turn)));
  return join(Vector3.ZeroReadOnly, moment.scaleInPlace(free / surfaceInertia[0][0]));
}

/**
 * The impulse about its centre that a small body's own motion costs it in a tick, which the grid does not give: that of
 * its added mass, and of the drag on its turn.
 * @param change - of its twist about its origin
 */
export function ownMotionImpulseOf(
  properties: ShapeProperties,
  medium: Medium,
  resistance: Resistance,
  { pose, centre, change, turn }: { pose: Pose; centre: Vector3; change: Vector6; turn: Vector3 },
): Vector6 {
  const inertia = addedInertiaOf(properties, medium, pose.rotation, pose.position.subtract(centre));
  return plus(
    times(inertia, twistAt(change, centre.subtract(pose.position))),
    spinDragOf(properties, pose.rotation, resistance, turn),
  );
}

/** What a body remembers while it is a point particle. */
export class PointParticle {
  /** Its speed through the fluid, when loads last came back. */
  private slipSpeed?: number;

  public constructor(private readonly medium: Medium) {}

  /** @param speed - its own, which with the fluid's stands for its slip until loads come back */
  public resistanceOf(properties: ShapeProperties, speed: number): Resistance {
    return resistanceOf(properties, this.medium, this.slipSpeed ?? speed + this.medium.speed);
  }

  /**
   * Takes in the grid's impulse in a tick, and returns the whole. A very short tick measures mostly rounding, so the
   * slip follows the drag over the time in which the fastest fluid crosses an eighth of a cell.
   * @param push - what the fluid in its place has gained, which is the push of the pressure gradient. The rest is drag.
   */
  public receive(
    impulse: Vector6,
    push: Vector6,
    { resistance, duration, speed }: Record<"resistance" | "duration" | "speed", number>,
  ): Vector6 {
    const { medium, slipSpeed: last } = this;
    const fastest = 2 * medium.speed + speed;
    const measured = Math.min(linearPart(plus(impulse, push, -1)).length() / duration / resistance, fastest);
    const crossed = (fastest * duration) / medium.units.length;
    this.slipSpeed = last === undefined ? measured : last + ((measured - last) * crossed) / (crossed + 1 / 8);
    return plus(impulse, push, addedMassShare(medium));
  }

  public reset(): void {
    this.slipSpeed = undefined;
  }

  public keep(state: Keeper): void {
    const kind = withDefault(optional(NUMBER), undefined);
    state.field("slipSpeed", kind, this.slipSpeed, (saved) => (this.slipSpeed = saved));
  }
}
