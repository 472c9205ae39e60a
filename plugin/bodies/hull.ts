import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Grid } from "../../src/grid/grid.js";
import type { BodyShape, Marker } from "../../src/immersed/shape/bodyShape.js";
import { cross, dot, length } from "../../src/immersed/shape/vectors.js";
import { eigenpairs } from "../coupling/eigen.js";
import { plusMatrix, sixBySix, ZERO_MATRIX, type SixBySix } from "../coupling/spatial.js";

/**
 * Added mass is about Σ area·n nᵀ times a length. Over the surface's second-largest standard deviation, that
 * length is 0.85–0.87 for a sphere, a disc and a cube, and 1.36–1.41 for a long strip and a long cylinder.
 */
const COMPACT_LENGTH = 0.86;
const SLENDER_LENGTH = 1.4;

const hulls = new WeakMap<BodyShape, Hull>();

function wetArea({ area, sheet }: Marker): number {
  return sheet ? 2 * area : area;
}

function addOuterProduct(matrix: number[][], vector: readonly number[], weight: number): void {
  for (let row = 0; row < vector.length; row++) {
    for (let column = 0; column < vector.length; column++) {
      matrix[row][column] += weight * vector[row] * vector[column];
    }
  }
}

/** What the CPU needs to know of a shape. In SI units, in the body's frame, about its origin. */
export class Hull {
  public readonly volume: number;
  public readonly centroid: Vector3;
  /** Of a sphere about the centroid that holds the body. */
  public readonly radius: number;
  /** The body's width along its second-longest principal axis; in 2D, its longest. */
  public readonly width: number;
  /** An estimate of the added mass, per unit density. */
  public readonly addedMass: SixBySix;
  /** The inertia of a skin of unit thickness and density on the wet surface. */
  public readonly skin: SixBySix;
  /** Principal directions, each with the added mass along it over the displaced mass, up to 1. */
  public readonly displacementRatios: readonly { readonly axis: Vector3; readonly ratio: number }[];

  /** Copies of a mesh share a shape, and so a hull. */
  public static of(shape: BodyShape, grid: Grid): Hull {
    const known = hulls.get(shape);
    const hull = known?.grid === grid ? known : new Hull(shape, grid);
    hulls.set(shape, hull);
    return hull;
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
    const [spread, pushing, skin] = [0, 1, 2].map(() => sixBySix(() => 0));
    let radius = 0;
    for (const marker of markers) {
      const [x, y, z] = marker.surfacePoint;
      const offset = [x - centroid[0], y - centroid[1], z - centroid[2]] as const;
      radius = Math.max(radius, length(offset));
      addOuterProduct(spread, offset, wetArea(marker) / totalArea);
      const area = (wetArea(marker) * unitVolume) / unit;
      const arm = [x * unit, y * unit, z * unit] as const;
      addOuterProduct(pushing, [...marker.normal, ...cross(arm, marker.normal)], area);
      addOuterProduct(skin, [1, 0, 0, 0, arm[2], -arm[1]], area);
      addOuterProduct(skin, [0, 1, 0, -arm[2], 0, arm[0]], area);
      addOuterProduct(skin, [0, 0, 1, arm[1], -arm[0], 0], area);
    }
    this.radius = radius * unit;
    this.skin = skin;

    const principal = eigenpairs(spread);
    const [longest, second] = principal.map(({ value }) => Math.sqrt(Math.max(value, 1e-12)) * unit);
    const reach =
      dimensions === 2
        ? SLENDER_LENGTH * longest
        : second * (SLENDER_LENGTH + ((COMPACT_LENGTH - SLENDER_LENGTH) * second) / longest);
    this.addedMass = plusMatrix(ZERO_MATRIX, pushing, reach);
    // For a sphere, a cylinder and a plate alike, the ratio is the share of the area that faces along over the rest.
    this.displacementRatios = eigenpairs(pushing).map(({ value, vector }) => ({
      axis: Vector3.FromArray(vector),
      ratio: value < skin[0][0] / 2 ? value / (skin[0][0] - value) : 1,
    }));
    const [low, high] = this.extent(Vector3.FromArray(principal[dimensions - 2].vector));
    this.width = high - low;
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
