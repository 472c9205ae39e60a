import { addScaled, vectorAt, type ReadonlyVector, type Vector } from "../../math/vectors.js";
import { buildBoxTree, type BoxTree } from "./boxTree.js";
import { listFacets, type Facets } from "./facets.js";
import type { Parts } from "./parts.js";
import { castRay, type Crossing } from "./rays.js";
import { buildRayTree } from "./rayTree.js";
import type { Sliced } from "./slices.js";
import { WindingField } from "./windingField.js";

/** Dipoles this many radii away leave the winding number within a few hundredths: enough to round it. */
const FAR_RADII = 2;
/** A unit direction in the plane z = 0 along which no mesh is likely to have a face. */
const OBLIQUE: ReadonlyVector = [Math.cos(0.1234), Math.sin(0.1234), 0];
/** Halvings that place the surface across a hole, to a 500th of the span searched. */
const BISECTIONS = 8;
/** How far inside a span its ends are tested, as a share of its length. */
const SPAN_INSET = 1e-3;

/** What a line parallel to an axis meets. Distances are from the line's origin. */
export interface Column {
  readonly crossings: readonly Crossing[];
  /** The start and the end of each span inside the union. */
  readonly spans: readonly number[];
  /** Whether the spans are just those between entries and exits: there is no overlap and no hole. */
  readonly plain: boolean;
}

/** The union of the solid parts: wherever their winding number exceeds ½. */
export class Solid {
  /** The corners of the bounding box. */
  public readonly low: ReadonlyVector;
  public readonly high: ReadonlyVector;

  private constructor(
    public readonly facets: Facets,
    public readonly tree: BoxTree,
    public readonly rayTree: BoxTree,
    /** Needed only if a part is open. Counting crossings is exact and quicker otherwise. */
    private readonly field: WindingField | undefined,
  ) {
    this.low = vectorAt(tree.boxes, 0);
    this.high = vectorAt(tree.boxes, 1);
  }

  /** Returns nothing if no part is solid. */
  public static *build(facets: Facets, parts: Parts, isSolid: Uint8Array): Sliced<Solid | undefined> {
    const list = yield* listFacets(facets, (facet) => isSolid[parts.ofFacet[facet]] === 1);
    if (list.length === 0) return undefined;
    const tree = yield* buildBoxTree(list, facets.positions, facets.corners);
    const rayTree = yield* buildRayTree(facets, tree);
    if (parts.closed.every((closed, part) => closed || !isSolid[part]))
      return new Solid(facets, tree, rayTree, undefined);
    const field = new WindingField(facets, tree);
    yield* field.include(() => true);
    return new Solid(facets, tree, rayTree, field);
  }

  public get open(): boolean {
    return this.field !== undefined;
  }

  public contains(point: ReadonlyVector): boolean {
    if (this.field) return this.field.at(point, FAR_RADII) > 0.5;
    return this.cast(point, OBLIQUE, 0, Infinity).reduce((sum, { cosine }) => sum + Math.sign(cosine), 0) > 0;
  }

  public cast(origin: ReadonlyVector, direction: ReadonlyVector, near: number, far: number): Crossing[] {
    return castRay(this.facets, this.rayTree, origin, direction, near, far);
  }

  /** Follows a line along an axis from `origin`, which lies on the low face of the bounding box. */
  public column(origin: ReadonlyVector, axis: number): Column {
    const direction: Vector = [0, 0, 0];
    direction[axis] = 1;
    const crossings = this.cast(origin, direction, -Number.MAX_VALUE, Number.MAX_VALUE);
    const spans: number[] = [];
    let depth = 0;
    let plain = true;
    for (const { distance, cosine } of crossings) {
      const before = depth;
      depth -= Math.sign(cosine);
      if (before > 0 !== depth > 0) spans.push(distance);
      if (depth < 0 || depth > 1) plain = false;
    }
    if (!this.field) return { crossings, spans: depth > 0 ? spans.slice(0, -1) : spans, plain };

    const containsAt = (distance: number): boolean => this.contains(addScaled(origin, direction, distance));
    const extent = this.high[axis] - this.low[axis];
    // A line that enters and leaves by holes also balances, so the field must agree with the count.
    const bounds = spans.length > 0 ? spans : [0, extent];
    const agrees = (end: number, index: number): boolean =>
      index === 0 || containsAt((bounds[index - 1] + end) / 2) === (spans.length > 0 && index % 2 === 1);
    if (depth === 0 && bounds.every(agrees)) return { crossings, spans, plain };
    const breaks = [0, ...crossings.map(({ distance }) => distance), extent];
    return { crossings, spans: searchSpans(breaks, containsAt), plain: false };
  }
}

/** The spans inside, given that the field is smooth between the breaks. */
function searchSpans(breaks: readonly number[], containsAt: (distance: number) => boolean): number[] {
  const spans: number[] = [];
  const isInside = (): boolean => spans.length % 2 === 1;
  for (let index = 1; index < breaks.length; index++) {
    const start = breaks[index - 1];
    const length = breaks[index] - start;
    if (length <= 0) continue;
    const probes = [SPAN_INSET, 0.5, 1 - SPAN_INSET].map((share) => start + share * length);
    if (containsAt(probes[0]) !== isInside()) spans.push(start);
    for (let probe = 1; probe < probes.length; probe++) {
      if (containsAt(probes[probe]) === isInside()) continue;
      let before = probes[probe - 1];
      let after = probes[probe];
      for (let halving = 0; halving < BISECTIONS; halving++) {
        const middle = (before + after) / 2;
        if (containsAt(middle) === isInside()) before = middle;
        else after = middle;
      }
      spans.push((before + after) / 2);
    }
  }
  if (isInside()) spans.push(breaks[breaks.length - 1]);
  return spans;
}
