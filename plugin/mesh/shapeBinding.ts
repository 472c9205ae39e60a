import { FluidError } from "../../src/fluidError.js";
import type { Rig } from "../../src/immersed/deform/rig.js";
import type { BodyShape, ShapeOptions, TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { createRig } from "./meshRig.js";
import { meshError, type MeshSource } from "./meshSource.js";
import { findShape } from "./shapeCache.js";

/** Turns a mesh into markers and inner points, a few milliseconds at a time. */
export class ShapeBinding {
  /** Set with `shape`. Copies of a mesh share both. */
  public soup?: TriangleSoup;
  /** Set once `advance` has returned true. */
  public shape?: BodyShape;
  /** Set with `shape`, if the body deforms. */
  public rig?: Rig;
  private readonly work: Sliced;
  private failure?: { readonly error: unknown };

  public constructor(
    private readonly source: MeshSource,
    options: ShapeOptions,
  ) {
    this.work = this.bind(options);
  }

  /**
   * Works for about this long, and returns whether the binding is done.
   * @throws `INVALID_MESH` or `MESH_TOO_LARGE`, naming the mesh, at this call and every later one.
   */
  public advance(milliseconds: number): boolean {
    if (this.failure) throw this.failure.error;
    const deadline = performance.now() + milliseconds;
    try {
      while (!this.work.next().done) {
        if (performance.now() >= deadline) return false;
      }
      return true;
    } catch (error) {
      const named =
        error instanceof FluidError ? meshError(error.code, this.source.node, error.message) : error;
      this.failure = { error: named };
      throw named;
    }
  }

  private *bind(options: ShapeOptions): Sliced {
    const { source } = this;
    const read = yield* source.readSoup();
    const geometry = source.reading?.surfaces.at(0)?.owner.geometry ?? source;
    const { soup, shape } = yield* findShape(geometry, read, options);
    const rigging = createRig(source, soup, shape);
    this.rig = rigging && (yield* rigging);
    this.soup = soup;
    this.shape = shape;
  }
}
