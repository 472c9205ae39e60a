import type { BodyShape, ShapeOptions, TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import { buildShape } from "../../src/immersed/shape/buildShape.js";
import { forEachSliced, LIGHT_ITEMS, type Sliced } from "../../src/immersed/shape/slices.js";

/** Shapes kept for one geometry. A mesh that grows would otherwise keep every size it has had. */
const SHAPES_PER_GEOMETRY = 8;
/** Soups this close, in cells, share a shape. Turned copies of a mesh differ by their rounding errors. */
const SAME_PLACE = 1e-3;

/** A shape under construction. Every body that needs it advances the same work. */
class SharedShape {
  private readonly work: Sliced<BodyShape>;
  private shape?: BodyShape;
  private failure?: { readonly error: unknown };

  public constructor(
    public readonly soup: TriangleSoup,
    public readonly options: ShapeOptions,
  ) {
    this.work = buildShape(soup, options);
  }

  public *finish(): Sliced<BodyShape> {
    while (!this.shape) {
      if (this.failure) throw this.failure.error;
      try {
        const step = this.work.next();
        if (step.done) this.shape = step.value;
      } catch (error) {
        this.failure = { error };
      }
      yield;
    }
    return this.shape;
  }
}

const shapesOfGeometry = new WeakMap<object, SharedShape[]>();

/**
 * The shape of a soup, built once for all the copies of a geometry. Soups are compared in full, which costs
 * little beside building, so no edit can make the cache stale. The result's soup is the shared one.
 */
export function* findShape(
  geometry: object,
  soup: TriangleSoup,
  options: ShapeOptions,
): Sliced<{ soup: TriangleSoup; shape: BodyShape }> {
  const known = shapesOfGeometry.get(geometry) ?? [];
  shapesOfGeometry.set(geometry, known);
  let shared: SharedShape | undefined;
  for (const candidate of known) {
    if (isSameOptions(candidate.options, options) && (yield* isSameSoup(candidate.soup, soup))) {
      shared = candidate;
      break;
    }
  }
  if (!shared) {
    shared = new SharedShape(soup, options);
    if (known.push(shared) > SHAPES_PER_GEOMETRY) known.shift();
  }
  return { soup: shared.soup, shape: yield* shared.finish() };
}

function isSameOptions(a: ShapeOptions, b: ShapeOptions): boolean {
  return a.dimensions === b.dimensions && a.surface === b.surface && a.retraction === b.retraction;
}

function* isSameSoup(a: TriangleSoup, b: TriangleSoup): Sliced<boolean> {
  return (
    (yield* isWithin(a.positions, b.positions, SAME_PLACE)) && (yield* isWithin(a.indices, b.indices, 0))
  );
}

function* isWithin(a: ArrayLike<number>, b: ArrayLike<number>, tolerance: number): Sliced<boolean> {
  if (a.length !== b.length) return false;
  let largest = 0;
  const slices = forEachSliced(a.length, LIGHT_ITEMS, (index) => {
    largest = Math.max(largest, Math.abs(a[index] - b[index]));
  });
  while (!slices.next().done && largest <= tolerance) yield;
  return largest <= tolerance;
}
