import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { eigenpairs, eigenvalueRange } from "../../src/math/eigen.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { worldCentroid } from "../bodies/immersion.js";
import { addedMassLengthOf, rotationalShareOf } from "../bodies/shapeProperties.js";
import {
  addMatrixInPlace,
  inertiaToWorld,
  join,
  plus,
  times,
  wrenchAbout,
  ZERO_VECTOR,
  zeroMatrix,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";

/**
 * Predicting too much added mass makes a spring between two links unstable, and bending at the scale of one link moves
 * little fluid. So a link predicts this share of what it would have alone, and follows the rest of its load slowly.
 * Chosen by trial, as is the next; the case linkedHard guards them.
 */
export const LINK_ADDED_MASS_FACTOR = 0.5;
/** The factor on the mutual impulse. With less, some of the overshoot behind a long thin wall stays in the loads. */
const MUTUAL_FACTOR = 1.2;
/** In 2D a plate's potential falls off as ln(R/r). This R, in added-mass lengths, gives it the added mass of the whole. */
const FALL_OFF = 1.9;

/** A part in the fluid, as one step of Havok finds it. */
interface Patch {
  readonly part: ImmersedBody;
  readonly link: number;
  readonly centroid: Vector3;
  readonly addedMassLength: number;
  /** Its shape's, in world axes, about its link's centre of mass. */
  readonly normalArea: Matrix6;
  readonly area: number;
}

/** The potential of each patch at each other, and the factor on them all. */
interface Weights {
  readonly nearness: readonly (readonly number[])[];
  readonly factor: number;
}

/** The added mass that the links of a linkage give each other. Side by side, they move the fluid as one large body does. */
export class MutualAddedMass {
  /** That body's, as in `ShapeProperties`. */
  public readonly addedMassLength: number;
  public readonly rotationalShare: number;
  /** That of a straight rod with the same spread. */
  public readonly length: number;
  private readonly patches: readonly Patch[];
  private weights?: Weights;

  /** Takes each link's parts in the fluid, and its centre of mass. */
  public constructor(private readonly links: readonly { parts: readonly ImmersedBody[]; centre: Vector3 }[]) {
    const surface = zeroMatrix();
    this.patches = links.flatMap(({ parts, centre }, link) =>
      parts.flatMap((part) => {
        const { shape, shiftedPose } = part;
        if (!shape) {
          return [];
        }
        const about = (point: Vector3, inertia: Matrix6): Matrix6 =>
          inertiaToWorld(inertia, shiftedPose.rotation, shiftedPose.position.subtract(point));
        addMatrixInPlace(surface, about(links[0].centre, shape.properties.surfaceInertia));
        const normalArea = about(centre, shape.properties.normalArea);
        const centroid = worldCentroid(shape.properties, shiftedPose);
        return {
          part,
          link,
          centroid,
          addedMassLength: shape.properties.addedMassLength,
          normalArea,
          area: eigenvalueRange(normalArea).largest,
        };
      }),
    );
    const variances = eigenpairs(spreadOf(surface));
    const { dimensions } = this;
    this.addedMassLength = addedMassLengthOf(variances, dimensions);
    this.length = Math.sqrt(12 * variances[0].value);
    this.rotationalShare = rotationalShareOf(variances, dimensions);
  }

  private get dimensions(): 2 | 3 {
    return this.patches[0].part.medium.box.grid.dimensions;
  }

  /**
   * The impulse that each link has yet to give the fluid because the fluid lags behind its neighbours. Their
   * potentials fall off as those of patches of one plate do, and are scaled to add up to the whole's added mass.
   */
  public outstanding(): Vector6[] {
    const { patches } = this;
    const { nearness, factor } = (this.weights ??= this.findWeights());
    const impulses = this.links.map(() => ZERO_VECTOR);
    patches.forEach(({ link, normalArea }, row) => {
      const slip = Vector3.Zero();
      patches.forEach(({ part }, column) =>
        part.loads.slipImpulse.scaleAndAddToRef(nearness[row][column], slip),
      );
      impulses[link] = plus(impulses[link], times(normalArea, join(slip, Vector3.ZeroReadOnly)), factor);
    });
    return impulses;
  }

  /**
   * For each part, and a unit of its `slipImpulse` along each axis: the sum of `outstanding` over the links, times a scale.
   * @param arms - from the point that the sum is about to each link's centre of mass
   */
  public influences(arms: readonly Vector3[], scale: number): Map<object, Vector6[]> {
    const { patches } = this;
    const { nearness, factor } = (this.weights ??= this.findWeights());
    const wrenches = patches.map(({ link, normalArea }) =>
      normalArea.slice(0, 3).map((column) => wrenchAbout(column, arms[link].negate())),
    );
    const influence = (column: number, axis: number): Vector6 =>
      wrenches.reduce(
        (sum, own, row) => plus(sum, own[axis], scale * factor * nearness[row][column]),
        ZERO_VECTOR,
      );
    return new Map(
      patches.map(({ part }, column) => [part, [0, 1, 2].map((axis) => influence(column, axis))]),
    );
  }

  private findWeights(): Weights {
    const { patches, addedMassLength, dimensions } = this;
    const nearness = patches.map((one) =>
      patches.map((other) => {
        const distance = Math.max(
          Vector3.Distance(one.centroid, other.centroid),
          one.addedMassLength,
          other.addedMassLength,
        );
        const potential =
          dimensions === 2 ? Math.max(0, Math.log((FALL_OFF * addedMassLength) / distance)) : 1 / distance;
        return one === other ? 0 : potential;
      }),
    );
    let [wanted, found] = [0, 0];
    patches.forEach((one, row) => {
      wanted += one.area * Math.max(0, addedMassLength - one.addedMassLength);
      found += one.area * patches.reduce((sum, other, column) => sum + nearness[row][column] * other.area, 0);
    });
    return { nearness, factor: found > 0 ? (MUTUAL_FACTOR * wanted) / found : 0 };
  }
}

/** The added mass of some parts, across themselves, for an added-mass length of at least `length`. */
export function addedMassOf(parts: readonly ImmersedBody[], length: number): number {
  return parts.reduce((sum, { shape, medium }) => {
    if (!shape) {
      return sum;
    }
    const { largestNormalArea, surfaceInertia, layerThickness } = shape.properties;
    return (
      sum +
      medium.density *
        (largestNormalArea * Math.max(length, shape.properties.addedMassLength) +
          surfaceInertia[0][0] * layerThickness)
    );
  }, 0);
}

/** The covariance of a surface, from its inertia at unit mass a unit area. */
function spreadOf(surface: Matrix6): number[][] {
  const area = surface[0][0];
  const centre = [surface[1][5], surface[2][3], surface[0][4]].map((moment) => moment / area);
  const half = (surface[3][3] + surface[4][4] + surface[5][5]) / 2;
  return centre.map((a, row) =>
    centre.map((b, column) => ((row === column ? half : 0) - surface[3 + row][3 + column]) / area - a * b),
  );
}
