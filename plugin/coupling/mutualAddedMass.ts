import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { eigenpairs } from "../../src/math/eigen.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { worldCentroid } from "../bodies/immersion.js";
import { addedMassLengthOf, rotationalShareOf } from "../bodies/shapeProperties.js";
import {
  inertiaToWorld,
  join,
  plus,
  plusMatrix,
  times,
  ZERO_MATRIX,
  ZERO_VECTOR,
  type Vector6,
  type Matrix6,
} from "../math/spatial.js";

/**
 * A forecast of too much added mass feeds a spring between two links, and a link's own shortest wiggle moves
 * little. So a link forecasts this share of what it would alone, and pays patiently for the rest.
 */
export const LINK_ADDED_MASS_FACTOR = 0.5;
/** The fluid rings behind a long thin wall, and too little of the shared impulse leaves some of that ringing in the loads. */
const SURPLUS = 1.2;
/** In 2D a plate's potential falls off as ln(R/r). This R, in reaches, gives it the added mass of the whole. */
const FALL_OFF = 1.9;

/** A part in the fluid, as one step of Havok finds it. */
interface Patch {
  readonly part: ImmersedBody;
  readonly link: number;
  readonly centroid: Vector3;
  readonly addedMassLength: number;
  /** Its hull's, in world axes, about its link's centre of mass. */
  readonly normalArea: Matrix6;
  readonly area: number;
}

/** How the links of a linkage share their added mass. Side by side, they move the fluid as one large body does. */
export class MutualAddedMass {
  /** That body's, as in `Hull`. */
  public readonly addedMassLength: number;
  public readonly rotationalShare: number;
  /** That of a straight rod with the same spread. */
  public readonly length: number;
  private readonly patches: readonly Patch[];

  /** Takes each link's parts in the fluid, and its centre of mass. */
  public constructor(private readonly links: readonly { parts: readonly ImmersedBody[]; centre: Vector3 }[]) {
    let skin = ZERO_MATRIX;
    this.patches = links.flatMap(({ parts, centre }, link) =>
      parts.flatMap((part) => {
        const { shape, shiftedPose } = part;
        if (!shape) {
          return [];
        }
        const about = (point: Vector3): ((matrix: Matrix6) => Matrix6) =>
          inertiaToWorld(shiftedPose.rotation, shiftedPose.position.subtract(point));
        skin = plusMatrix(skin, about(links[0].centre)(shape.properties.surfaceInertia));
        const front = about(centre)(shape.properties.normalArea);
        const centroid = worldCentroid(shape.properties, shiftedPose);
        return {
          part,
          link,
          centroid,
          addedMassLength: shape.properties.addedMassLength,
          normalArea: front,
          area: eigenpairs(front)[0].value,
        };
      }),
    );
    const variances = eigenpairs(spreadOf(skin));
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
    const factor = found > 0 ? (SURPLUS * wanted) / found : 0;
    const impulses = this.links.map(() => ZERO_VECTOR);
    patches.forEach(({ link, normalArea }, row) => {
      const lag = Vector3.Zero();
      patches.forEach(({ part }, column) => part.slipImpulse.scaleAndAddToRef(nearness[row][column], lag));
      impulses[link] = plus(impulses[link], times(normalArea, join(lag, Vector3.ZeroReadOnly)), factor);
    });
    return impulses;
  }
}

/** The added mass of some parts, across themselves, when the fluid moves with them as far out as `reach`. */
export function addedMassOf(parts: readonly ImmersedBody[], reach: number): number {
  return parts.reduce((sum, { shape, medium }) => {
    if (!shape) {
      return sum;
    }
    const { normalArea, surfaceInertia, layerThickness } = shape.properties;
    return (
      sum +
      medium.density *
        (eigenpairs(normalArea)[0].value * Math.max(reach, shape.properties.addedMassLength) +
          surfaceInertia[0][0] * layerThickness)
    );
  }, 0);
}

/** The covariance of a surface, from the inertia of its skin. */
function spreadOf(skin: Matrix6): number[][] {
  const area = skin[0][0];
  const centre = [skin[1][5], skin[2][3], skin[0][4]].map((moment) => moment / area);
  const half = (skin[3][3] + skin[4][4] + skin[5][5]) / 2;
  return centre.map((a, row) =>
    centre.map((b, column) => ((row === column ? half : 0) - skin[3 + row][3 + column]) / area - a * b),
  );
}
