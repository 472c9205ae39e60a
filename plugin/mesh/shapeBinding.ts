import type { Rig } from "../../src/immersed/deform/rig.js";
import type { BodyShape, ShapeOptions, TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { withinPeriod, type Period } from "../../src/immersed/shape/onePeriod.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { createRig } from "./meshRig.js";
import type { MeshSource } from "./meshSource.js";
import { MeshWork } from "./meshWork.js";
import { findShape } from "./shapeCache.js";

/** Turns a mesh into markers and inner points, a few milliseconds at a time. */
export class ShapeBinding {
  /** Set with `shape`. Copies of a mesh share both. */
  public soup?: TriangleSoup;
  /** Set once `work` is done. */
  public shape?: BodyShape;
  /** Set with `shape`, if the body deforms. */
  public rig?: Rig;
  public readonly work: MeshWork;

  public constructor(
    private readonly source: MeshSource,
    options: ShapeOptions,
    private readonly readPeriods = (): Period[] => [],
  ) {
    this.work = new MeshWork(source.node, this.bind(options));
  }

  private *bind(options: ShapeOptions): Sliced {
    const { source } = this;
    const read = yield* source.readSoup();
    const geometry = source.reading?.surfaces.at(0)?.owner.geometry ?? source;
    const periods = this.readPeriods();
    const { soup, shape: whole } = yield* findShape(geometry, read, options);
    const shape =
      whole.markers.length > 0
        ? periods.reduce((one, period) => withinPeriod(one, period, options.dimensions), whole)
        : whole;
    const rigging = createRig(source, soup, shape);
    this.rig = rigging && (yield* rigging);
    this.soup = soup;
    this.shape = shape;
  }
}
