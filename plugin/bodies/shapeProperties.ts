import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import { markerDepth } from "../../src/immersed/points.js";
import { RETRACTION } from "../../src/immersed/retraction.js";
import type { BodyShape, Marker } from "../../src/immersed/shape/bodyShape.js";
import { DRAGGED_BAND } from "../../src/loads/loadsWgsl.js";
import { eigenpairs } from "../../src/math/eigen.js";
import { cross, dot, length } from "../../src/math/vectors.js";
import { plusMatrix, ZERO_MATRIX, zeroMatrix, type Matrix6 } from "../math/spatial.js";
import { unresolvedMomentOf } from "./unresolvedSpin.js";

/**
 * Added mass is about Σ area·n nᵀ times a length. Over the surface's second-largest standard deviation, that
 * length is 0.85–0.87 for a sphere, a disc and a cube, and 1.36–1.41 for a long strip and a long cylinder.
 */
const COMPACT_LENGTH = 0.86;
const SLENDER_LENGTH = 1.4;
/** A plate that turns has this share of what that length gives: a strip in 2D, and a disc in 3D. */
const ROTATIONAL_SHARE = { 2: 0.37, 3: 0.53 };

/**
 * Where a body has no added mass of its own, as along a plate or in a sphere's spin, only this share of the
 * band is cancelled. Cancelling a little too much would give a light body a negative mass. Chosen by trial on the
 * densityRatios cases, as are the four below.
 */
export const SAFE_BAND_SHARE = 0.6;

/** A part too thin for its markers to be retracted acts larger. Its added-mass length grows by this multiple of the depth that they lack. */
const THIN_LENGTH = 4;
/** Its blunt rim also pushes fluid edgewise: spread over its faces, it adds a layer of this multiple of that depth, over the width in cells. */
const THIN_RIM = 5;
/** The fluid that one marker moves, in cells, by dimensions: its kernel's volume with that volume's added mass. */
const KERNEL_MASS = { 2: 4.5, 3: 11 };
/** A body narrower than this, in cells, moves some of that mass whatever its own size. */
const KERNEL_WIDTH = 4;

const cache = new WeakMap<BodyShape, ShapeProperties>();

function wetArea({ area, sheet }: Marker): number {
  return sheet ? 2 * area : area;
}

function excessThickness(marker: Marker): number {
  return DRAGGED_BAND - markerDepth(marker);
}

export function addOuterProduct(matrix: number[][], vector: readonly number[], weight: number): void {
  for (let row = 0; row < vector.length; row++) {
    for (let column = 0; column < vector.length; column++) {
      matrix[row][column] += weight * vector[row] * vector[column];
    }
  }
}

/** The length that makes a surface's Σ area·n nᵀ an estimate of its added mass, from its principal variances. */
export function addedMassLengthOf(variances: readonly { value: number }[], dimensions: 2 | 3): number {
  const [longest, second] = variances.map(({ value }) => Math.sqrt(Math.max(value, Number.MIN_VALUE)));
  return dimensions === 2
    ? SLENDER_LENGTH * longest
    : second * (SLENDER_LENGTH + ((COMPACT_LENGTH - SLENDER_LENGTH) * second) / longest);
}

/** The share of that estimate that a surface has when it turns. Each slice of a slender body in 3D moves its own fluid. */
export function rotationalShareOf(
  [longest, second]: readonly { value: number }[],
  dimensions: 2 | 3,
): number {
  const breadth = dimensions === 2 ? 1 : Math.sqrt(Math.max(0, second.value / longest.value) || 0);
  return 1 + breadth * (ROTATIONAL_SHARE[dimensions] - 1);
}

/** The geometry of a shape, and the estimates of added mass that follow from it. In SI units, in the body's frame, about its origin. */
export class ShapeProperties {
  public readonly volume: number;
  public readonly centroid: Vector3;
  /** Of a sphere about the centroid that holds the body. */
  public readonly radius: number;
  /** The body's width along its second-longest principal axis; in 2D, its longest. */
  public readonly width: number;
  /** The area that pushes the fluid aside in each motion: Σ area·n nᵀ. */
  public readonly normalArea: Matrix6;
  /** The most that it has along any direction. */
  public readonly largestNormalArea: number;
  /** The length that makes `normalArea` an estimate of the added mass, per unit density. */
  public readonly addedMassLength: number;
  /** The share of that estimate that it has when it turns. */
  public readonly rotationalShare: number;
  /** The thickness of the fluid that the markers drag along and the loads do not cancel. */
  public readonly layerThickness: number;
  /** The moment of inertia that it must be lent if it is free, per unit density. It is zero but for a body a few cells across. */
  public readonly unresolvedMoment: number;
  /** The inertia of a layer of unit thickness and density on the wet surface. */
  public readonly surfaceInertia: Matrix6;
  /**
   * Principal directions, each with the multiple of the band's momentum that the loads cancel along it. A
   * thicker body also displaces more of the outer flow, which makes the multiple up to 2.
   */
  public readonly bandFactors: readonly { readonly axis: Vector3; readonly factor: number }[];

  /** Copies of a mesh share a shape, and so its properties. */
  public static of(shape: BodyShape, grid: Grid): ShapeProperties {
    const known = cache.get(shape);
    const properties = known?.grid === grid ? known : new ShapeProperties(shape, grid);
    cache.set(shape, properties);
    return properties;
  }

  private constructor(
    public readonly shape: BodyShape,
    private readonly grid: Grid,
  ) {
    const { unit, unitVolume, dimensions } = grid;
    const { markers, centroid } = shape;
    this.volume = shape.volume * unitVolume;
    this.centroid = Vector3.FromArray(centroid).scaleInPlace(unit);

    const totalArea = markers.reduce((sum, marker) => sum + wetArea(marker), 0);
    const [spread, normalArea, surface] = [0, 1, 2].map(zeroMatrix);
    let radius = 0;
    for (const marker of markers) {
      const [x, y, z] = marker.surfacePoint;
      const offset = [x - centroid[0], y - centroid[1], z - centroid[2]] as const;
      radius = Math.max(radius, length(offset));
      addOuterProduct(spread, offset, wetArea(marker) / totalArea);
      const area = (wetArea(marker) * unitVolume) / unit;
      const arm = [x * unit, y * unit, z * unit] as const;
      addOuterProduct(normalArea, [...marker.normal, ...cross(arm, marker.normal)], area);
      addOuterProduct(surface, [1, 0, 0, 0, arm[2], -arm[1]], area);
      addOuterProduct(surface, [0, 1, 0, -arm[2], 0, arm[0]], area);
      addOuterProduct(surface, [0, 0, 1, arm[1], -arm[0], 0], area);
    }
    this.radius = radius * unit;
    this.surfaceInertia = surface;

    const principal = eigenpairs(spread);
    this.normalArea = normalArea;
    const band = markers.reduce((sum, marker) => sum + wetArea(marker) * excessThickness(marker), 0);
    const shallowness = Math.max(0, RETRACTION - DRAGGED_BAND + band / totalArea);
    this.addedMassLength = (addedMassLengthOf(principal, dimensions) + THIN_LENGTH * shallowness) * unit;
    this.rotationalShare = rotationalShareOf(principal, dimensions);
    const normalAreas = eigenpairs(normalArea);
    this.largestNormalArea = normalAreas[0].value;
    this.bandFactors = normalAreas.map(({ value, vector }) => {
      // Added over displaced mass: for a sphere, a cylinder and a plate alike, the area that faces along over the rest.
      const ratio = Math.min(1, value / Math.max(surface[0][0] - value, Number.MIN_VALUE));
      const cover = ratio < 1 ? (ratio * shape.volume) / ((1 + ratio) * band) : 1;
      return { axis: Vector3.FromArray(vector), factor: (1 + ratio) * Math.min(1, SAFE_BAND_SHARE + cover) };
    });
    const [low, high] = this.extent(Vector3.FromArray(principal[dimensions - 2].vector));
    this.width = high - low;
    const kernelMass = KERNEL_MASS[dimensions] * Math.max(0, 1 - this.width / (KERNEL_WIDTH * unit));
    const rim = (THIN_RIM * (dimensions - 1) * shallowness) / Math.max(KERNEL_WIDTH, this.width / unit);
    this.layerThickness = (((1 - SAFE_BAND_SHARE / 2) * band + kernelMass) / totalArea + rim) * unit;
    const addedMass = plusMatrix(
      plusMatrix(ZERO_MATRIX, normalArea, this.addedMassLength),
      surface,
      this.layerThickness,
    );
    this.unresolvedMoment = shape.forcedArea ? 0 : unresolvedMomentOf(shape, addedMass, unit, dimensions);
  }

  /** The least and greatest coordinate of the surface along a unit direction. */
  public extent({ x, y, z }: Vector3): [number, number] {
    let [low, high] = [Infinity, -Infinity];
    for (const { surfacePoint } of this.shape.markers) {
      const along = surfacePoint[0] * x + surfacePoint[1] * y + surfacePoint[2] * z;
      low = Math.min(low, along);
      high = Math.max(high, along);
    }
    return [low * this.grid.unit, high * this.grid.unit];
  }

  /** The area that faces a unit direction. Parts that hide each other count twice. */
  public frontalArea(direction: Vector3): number {
    const along = [direction.x, direction.y, direction.z] as const;
    const sum = this.shape.markers.reduce(
      (area, marker) => area + wetArea(marker) * Math.abs(dot(marker.normal, along)),
      0,
    );
    return (sum * this.grid.unitVolume) / (2 * this.grid.unit);
  }
}
