import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { FluidError, type FluidErrorCode } from "../../src/fluidError.js";
import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import type { Pose } from "../math/pose.js";
import { createAffine, rowLength } from "./affine.js";
import { BodyFrame, WORLD_NOISE, type FrameOptions } from "./bodyFrame.js";
import { snapshotDeformation } from "./deformationSnapshot.js";
import { readPieces, type Piece } from "./soup.js";
import { SoupFrame } from "./soupFrame.js";
import { isAnimatable, Surface } from "./surface.js";
import { thinInstanceCount } from "./thinInstances.js";
import { listSurfaces, ownerOf, triangleCount, type SurfaceMesh } from "./triangles.js";

export { thinInstanceCount };

export interface MeshSourceOptions extends FrameOptions {
  /** `true` follows edited vertices too; `false` keeps the shape that was read. */
  readonly deforming?: boolean;
}

/** The most triangles in one body, with its children and thin instances. */
export const MAX_TRIANGLES = 2_000_000;

/** A shape is read again once it is wrong by this much, in cells. */
const TOLERANCE = 0.05;

/** What a soup, a body's list of unconnected triangles, was read from. */
export interface Reading {
  readonly frame: SoupFrame;
  readonly surfaces: readonly Surface[];
  /** The thin instances of each surface that are pieces of their own. */
  readonly thinCounts: readonly number[];
  /** In the soup's order. */
  readonly pieces: readonly Piece[];
  /** Whether a rig follows the pieces. */
  readonly isRigged: boolean;
  /** If so, this puts them back as they were. */
  readonly undoDeformation?: () => void;
}

/** An error that names the mesh at fault. `problem` gives the cause and the cure. */
export function meshError(code: FluidErrorCode, node: { name: string }, problem: string): FluidError {
  return new FluidError(code, `The mesh "${node.name}" cannot be a fluid body: ${problem}`);
}

/** A node and its descendants, seen as a rigid pose and triangles in that pose's frame. */
export class MeshSource {
  /** What the last `readSoup` read. */
  public reading?: Reading;
  private readonly frame: BodyFrame;
  private piecesMove = false;

  /** @throws `INVALID_MESH` if there are no triangles, and `MESH_TOO_LARGE` beyond `MAX_TRIANGLES`. */
  public constructor(
    public readonly node: TransformNode,
    public readonly options: MeshSourceOptions,
  ) {
    checkNode(node, options.thinInstanceIndex);
    this.frame = new BodyFrame(node, options);
    const meshes = listSurfaces(node);
    if (meshes.length === 0) {
      const cure = "Add it once it has loaded. Lines and point clouds have no surface.";
      throw meshError("INVALID_MESH", node, `neither it nor an enabled child has any triangles. ${cure}`);
    }
    const excess = this.describeExcess(meshes);
    if (excess) throw meshError("MESH_TOO_LARGE", node, excess);
  }

  public get triangleCount(): number {
    return this.countTriangles(listSurfaces(this.node));
  }

  /** Whether the shape needs a rig. It turns true when `isStale` first sees a child move. */
  public get isDeforming(): boolean {
    const hasAnimatable = (): boolean => listSurfaces(this.node).some((mesh) => isAnimatable(ownerOf(mesh)));
    return this.options.deforming ?? (this.piecesMove || hasAnimatable());
  }

  /** The same object until the node moves, so it must not be changed. None if the world matrix is not finite or collapsed. */
  public readPose(): Pose | undefined {
    this.frame.update();
    return this.frame.pose;
  }

  /** Returns false, and leaves `pose` alone, if there is none. */
  public readPoseToRef({ position, rotation }: Pose): boolean {
    const pose = this.readPose();
    if (pose) {
      position.copyFrom(pose.position);
      rotation.copyFrom(pose.rotation);
    }
    return pose !== undefined;
  }

  /** Whether the last soup no longer describes the mesh. False before any, and while there is no pose. */
  public isStale(): boolean {
    if (!this.reading?.frame.update()) return false;
    const { frame, pieces, isRigged } = this.reading;
    const tolerance = TOLERANCE + (WORLD_NOISE * rowLength(this.frame.world, 3)) / this.options.unit;
    if (this.isRestructured(this.reading) || frame.isRebaked(pieces, tolerance) || this.isEdited(pieces))
      return true;
    const hasMoved = !isRigged && frame.hasPieceMoved(pieces, tolerance);
    this.piecesMove ||= hasMoved;
    return hasMoved;
  }

  /**
   * The triangles in the pose's frame, in grid units, as they are at the first slice. There are none while
   * there is no pose. Its errors do not name the node.
   */
  public *readSoup(): Sliced<TriangleSoup> {
    const frame = new SoupFrame(this.frame);
    const meshes = frame.update() ? listSurfaces(this.node) : [];
    const excess = this.describeExcess(meshes);
    if (excess) throw new FluidError("MESH_TOO_LARGE", excess);
    const surfaces = meshes.map((mesh) => new Surface(mesh));
    const pieces = surfaces.flatMap((surface) => {
      const thinCount = this.thinCount(surface.mesh);
      return Array.from({ length: Math.max(1, thinCount) }, (_, index) => {
        const thinIndex = thinCount > 0 ? index : undefined;
        const piece = { surface, thinIndex, placement: createAffine(), extent: new Float64Array(3) };
        frame.placementToRef(piece, piece.placement);
        return piece;
      });
    });
    const thinCounts = meshes.map((mesh) => this.thinCount(mesh));
    const isRigged = this.isDeforming;
    const undoDeformation = isRigged
      ? snapshotDeformation(this.node, surfaces, this.options.deforming === true)
      : undefined;
    this.reading = { frame, surfaces, thinCounts, pieces, isRigged, undoDeformation };
    return yield* readPieces(pieces);
  }

  /** The thin instances of a mesh that are pieces of their own. */
  private thinCount(mesh: SurfaceMesh): number {
    return mesh === this.node && this.options.thinInstanceIndex !== undefined ? 0 : thinInstanceCount(mesh);
  }

  private countTriangles(meshes: readonly SurfaceMesh[]): number {
    return meshes.reduce(
      (sum, mesh) => sum + triangleCount(ownerOf(mesh)) * Math.max(1, this.thinCount(mesh)),
      0,
    );
  }

  private describeExcess(meshes: readonly SurfaceMesh[]): string | undefined {
    const count = this.countTriangles(meshes);
    if (count <= MAX_TRIANGLES) return undefined;
    const cure = "Add a simplified copy instead; it may be invisible.";
    return `it has ${count} triangles with its children and instances, and the limit is ${MAX_TRIANGLES}. ${cure}`;
  }

  private isRestructured({ surfaces, thinCounts }: Reading): boolean {
    const meshes = listSurfaces(this.node);
    if (meshes.length !== surfaces.length) return true;
    return meshes.some(
      (mesh, index) =>
        mesh !== surfaces[index].mesh ||
        this.thinCount(mesh) !== thinCounts[index] ||
        surfaces[index].isRestructured(),
    );
  }

  private isEdited(pieces: readonly Piece[]): boolean {
    if (this.options.deforming === true) return false;
    return pieces.some(({ surface, thinIndex, placement }) => {
      const scale = Math.max(rowLength(placement, 0), rowLength(placement, 1), rowLength(placement, 2));
      return !thinIndex && surface.isEdited(TOLERANCE / scale);
    });
  }
}

function checkNode(node: unknown, thinIndex: number | undefined): void {
  if (!(node instanceof TransformNode)) {
    const name = (node as { name?: unknown } | null | undefined)?.name;
    const cure = "Pass a mesh, an instance, or the node that holds them, such as meshes[0] of an import.";
    const named = { name: typeof name === "string" ? name : String(node) };
    throw meshError("INVALID_MESH", named, `it is not a Mesh or TransformNode. ${cure}`);
  }
  if (node.isDisposed()) {
    throw meshError("INVALID_MESH", node, "it has been disposed. Pass a mesh that is still in the scene.");
  }
  const count = thinInstanceCount(node);
  if (thinIndex !== undefined && !(Number.isInteger(thinIndex) && thinIndex >= 0 && thinIndex < count)) {
    const cure = "Set its thin instances first, and pick one of them.";
    throw meshError(
      "INVALID_MESH",
      node,
      `it has ${count} thin instances, and none at ${thinIndex}. ${cure}`,
    );
  }
}
