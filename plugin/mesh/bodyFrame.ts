import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Pose } from "../math/pose.js";
import {
  composeToRef,
  createAffine,
  determinant,
  invertToRef,
  isSameAffine,
  readAffineToRef,
  rowLength,
  type Affine,
} from "./affine.js";
import { readThinInstanceToRef } from "./thinInstances.js";

export interface FrameOptions {
  readonly dimensions: 2 | 3;
  /** The world z of the fluid's plane in 2D, in m. */
  readonly planeZ: number;
  /** The length of one grid unit, in m. */
  readonly unit: number;
  /** Picks one thin instance of the node. */
  readonly thinInstanceIndex?: number;
}

/** Axes that span less than this share of the product of their lengths are coplanar to f32 rounding. */
const MIN_INDEPENDENCE = 1e-6;
/**
 * In 2D the x axis gives the heading, unless less than this much of it lies in the plane. The y axis then
 * has at least 0.8. No common angle has this cosine, so rounding does not flip the choice.
 */
const MIN_IN_PLANE = 0.6;

const scratch = createAffine();
const nextWorld = createAffine();
const rotationMatrix = new Matrix();

/** The rounding error of a position in Babylon's f32 world matrices, over its distance from the origin. */
export const WORLD_NOISE = 2 ** -21;

/** Within this many cells of the world's origin, that rounding is too fine to matter. */
const NEAR_CELLS = 500;
/** Beyond, positions are rounded to this share of a cell, so that runs still repeat when the last digits of a time differ. */
const FINEST_SHARE = 2 ** -16;

/** The positions of a node and its ancestors added up in double precision, wherever that agrees with their matrices. */
function exactOrigin(node: TransformNode): Vector3 {
  const rounded = node.getWorldMatrix().getTranslation();
  const { parent, position } = node;
  const exact =
    parent instanceof TransformNode
      ? Vector3.TransformNormal(position, parent.getWorldMatrix()).addInPlace(exactOrigin(parent))
      : position.clone();
  return Vector3.Distance(exact, rounded) <= WORLD_NOISE * rounded.length() ? exact : rounded;
}

/**
 * Where a node's origin is now. Its world matrix has single precision, whose steps far from the world's origin would be jolts.
 * @param unit - the side of a cell, in m
 */
export function originOf(node: TransformNode, unit: number): Vector3 {
  const rounded = node.computeWorldMatrix(true).getTranslation();
  const step = FINEST_SHARE * unit;
  return rounded.length() > NEAR_CELLS * unit
    ? Vector3.FromArray(
        exactOrigin(node)
          .asArray()
          .map((part) => step * Math.round(part / step)),
      )
    : rounded;
}

/** The fresh world matrix of a node, or of one of its thin instances. With `unit`, its origin is that of `originOf`. */
export function readWorldToRef(
  node: TransformNode,
  thinIndex: number | undefined,
  result: Affine,
  unit = Infinity,
): Affine {
  const origin = originOf(node, unit);
  const world = readAffineToRef(node.getWorldMatrix().m, 0, thinIndex === undefined ? result : scratch);
  world[9] = origin.x;
  world[10] = origin.y;
  world[11] = origin.z;
  if (thinIndex === undefined) return result;
  readThinInstanceToRef(node, thinIndex, result);
  return composeToRef(result, world, result);
}

/** Splits a node's world matrix into a rigid pose and the rest, which is baked into its shape. */
export class BodyFrame {
  /** From the node's space to the world, as of the last `update`. */
  public readonly world = createAffine().fill(NaN);
  /** As of the last `update`, and the same object until the node moves. None if its matrix is not finite or collapsed. */
  public pose?: Pose;
  private readonly rigid = createAffine();
  private readonly axes = [new Vector3(), new Vector3(), new Vector3()];

  public constructor(
    public readonly node: TransformNode,
    public readonly options: FrameOptions,
  ) {}

  /** Reads the node. Returns false, and leaves the frame unusable, if its matrix is not finite or collapsed. */
  public update(): boolean {
    const { world } = this;
    readWorldToRef(this.node, this.options.thinInstanceIndex, nextWorld, this.options.unit);
    if (!isSameAffine(nextWorld, world)) {
      world.set(nextWorld);
      const span = rowLength(world, 0) * rowLength(world, 1) * rowLength(world, 2);
      const isUsable =
        Math.abs(determinant(world)) > MIN_INDEPENDENCE * span && Number.isFinite(rowLength(world, 3));
      this.pose = isUsable ? this.findPose() : undefined;
    }
    return this.pose !== undefined;
  }

  /** From the node's space to the pose's frame, in grid units. */
  public bakedToRef(result: Affine): Affine {
    composeToRef(this.world, invertToRef(this.rigid, scratch), result);
    for (let index = 0; index < result.length; index++) result[index] /= this.options.unit;
    return result;
  }

  private findPose(): Pose {
    this.findAxes();
    const { world, rigid, axes, options } = this;
    for (let row = 0; row < 3; row++) {
      rigid[3 * row] = axes[row].x;
      rigid[3 * row + 1] = axes[row].y;
      rigid[3 * row + 2] = axes[row].z;
    }
    rigid[9] = world[9];
    rigid[10] = world[10];
    rigid[11] = options.dimensions === 2 ? options.planeZ : world[11];
    Matrix.FromXYZAxesToRef(axes[0], axes[1], axes[2], rotationMatrix);
    return {
      position: Vector3.FromArray(rigid, 9),
      rotation: Quaternion.FromRotationMatrix(rotationMatrix).normalize(),
    };
  }

  /** Gram–Schmidt. The axes never mirror, so a mirror stays in the baked part. */
  private findAxes(): void {
    const x = this.axes[0];
    const y = this.axes[1];
    const z = this.axes[2];
    const { world } = this;
    x.set(world[0], world[1], world[2]).scaleInPlace(1 / x.length());
    y.set(world[3], world[4], world[5]);
    Vector3.CrossToRef(x, y, z).scaleInPlace(1 / z.length());
    Vector3.CrossToRef(z, x, y);
    if (this.options.dimensions === 3) return;
    if (Math.hypot(x.x, x.y) >= MIN_IN_PLANE) x.z = 0;
    else x.set(y.y, -y.x, 0);
    x.scaleInPlace(1 / x.length());
    y.set(-x.y, x.x, 0);
    z.set(0, 0, 1);
  }
}
