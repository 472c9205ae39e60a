import { composeToRef, createAffine, invertToRef, separation, type Affine } from "./affine.js";
import { readWorldToRef, type BodyFrame } from "./bodyFrame.js";
import type { Piece } from "./soup.js";

const scratch = createAffine();
const change = createAffine();

/**
 * The frame of one soup: the pose's frame, with the node's scale, shear and mirror as they were when it was
 * read. If those change, a new soup is read: the change is not treated as motion.
 */
export class SoupFrame {
  /** From the node's space to this frame. */
  private readonly baked = createAffine();
  private readonly worldToSoup = createAffine();

  public constructor(private readonly body: BodyFrame) {
    if (body.update()) body.bakedToRef(this.baked);
  }

  /** Reads the node for the calls that follow. Returns false if it has no pose. */
  public update(): boolean {
    if (!this.body.update()) return false;
    composeToRef(invertToRef(this.body.world, this.worldToSoup), this.baked, this.worldToSoup);
    return true;
  }

  /** The present map from a piece's space to this frame. */
  public placementToRef({ surface: { mesh }, thinIndex }: Piece, result: Affine): Affine {
    if (mesh === this.body.node && thinIndex === undefined) {
      result.set(this.baked);
      return result;
    }
    return composeToRef(
      readWorldToRef(mesh, thinIndex, result, this.body.options.unit),
      this.worldToSoup,
      result,
    );
  }

  /** Whether a change of scale, shear, mirror, or in 2D of tilt or offset, moves a piece by `tolerance`. */
  public isRebaked(pieces: readonly Piece[], tolerance: number): boolean {
    composeToRef(invertToRef(this.baked, change), this.body.bakedToRef(scratch), change);
    return pieces.some(
      ({ placement, extent }) =>
        separation(composeToRef(placement, change, scratch), placement, extent) > tolerance,
    );
  }

  /** Whether a piece has moved by `tolerance` relative to the node. */
  public hasPieceMoved(pieces: readonly Piece[], tolerance: number): boolean {
    return pieces.some(
      (piece) => separation(this.placementToRef(piece, scratch), piece.placement, piece.extent) > tolerance,
    );
  }
}
