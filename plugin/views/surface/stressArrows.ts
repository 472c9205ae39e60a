import { reads, type Bindings } from "../../../src/gpu/kernel.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float } from "../../../src/gpu/wgsl.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { placeWgsl } from "../../../src/immersed/bodyTable.js";
import type { BodyShape } from "../../../src/immersed/shape/bodyShape.js";
import { length, subtract } from "../../../src/math/vectors.js";
import type { ColorScale } from "../colorScale.js";
import { HEAD_WIDTH, Ribbons, TIP_WIDTH, type LineContext } from "../drawing/ribbons.js";
import type { ShownBody } from "./shownBodies.js";
import type { SurfaceQuantity } from "./surfaceQuantities.js";
import { Struct } from "../../../src/gpu/struct.js";

/** The marker on which an arrow stands, and its length at the end of the range, in grid units. */
const Foot = new Struct("Foot", { marker: "u32", reach: "f32" });

/** About this many stand on a body by default, in 2D and in 3D. */
const USUAL_COUNTS = { 2: 48, 3: 160 };
/** The length of an arrow at the end of the range, over the largest distance of its body's surface from the centre. */
const REACH = 0.6;

const arrowsWgsl = (quantity: SurfaceQuantity): WgslModule => wgsl({ imports: [quantity.wgsl, placeWgsl] })`
const REFERENCE_LEVEL = ${float(quantity.referenceLevel)};
// Over an arrow at the end of the range: the longest of all, and a head.
const LONGEST = 1.5;
const HEAD = 0.14;

fn tractionOn(stress: Stress) -> vec3f {
  return select(vec3f(), tractionOf(stress, update.zero), stress.area > 0.0);
}

fn run(index: u32) {
  if (index >= update.arrowCount) {
    return;
  }
  let foot = feet[index];
  let placed = place(markers[foot.marker], 1.0);
  let front = stresses[2u * foot.marker];
  let low = range.reference - range.reach * REFERENCE_LEVEL / (1.0 - REFERENCE_LEVEL);
  let high = range.reference + range.reach;
  let traction = (tractionOn(front) + tractionOn(stresses[2u * foot.marker + 1u])) / max(abs(low - update.zero), abs(high - update.zero));
  let size = min(length(traction), LONGEST);
  let direction = traction / max(length(traction), 1e-20);
  let head = min(HEAD, 0.6 * size);
  // An arrow that pushes on the surface ends there, and any other starts there.
  let wall = placed.position + (markers[foot.marker].depth + 0.2) * placed.normal;
  let tail = wall - select(0.0, size * foot.reach, dot(direction, placed.normal) < -0.5 && markers[foot.marker].isSheet == 0u) * direction;
  let distances = vec4f(0.0, size - head, size - head, size);
  let widths = sqrt(head / HEAD) * vec4f(1.0, 1.0, ${float(HEAD_WIDTH)}, ${float(TIP_WIDTH)});
  for (var point = 0u; point < POINTS; point++) {
    let level = (valueOf(front) - low) / (high - low);
    setPoint(index, point, RibbonPoint(tail + foot.reach * distances[point] * direction, level, widths[point] * direction, f32(size > 0.0)));
  }
}
`;

/** About so many of a shape's markers, no two of which lie close together, and how far the farthest is from the centre. */
function spreadOver(
  { markers, centroid }: BodyShape,
  count: number,
  dimensions: 2 | 3,
): { chosen: number[]; radius: number } {
  const area = markers.reduce((sum, marker) => sum + marker.area, 0);
  const gap = 0.8 * (area / count) ** (1 / (dimensions - 1));
  const chosen: number[] = [];
  let radius = 0;
  markers.forEach(({ surfacePoint, normal }, index) => {
    radius = Math.max(radius, length(subtract(surfacePoint, centroid)));
    // The two sides of a thin wing each get their own.
    const isNear = (other: number): boolean =>
      length(subtract(markers[other].surfacePoint, surfacePoint)) < gap &&
      length(subtract(markers[other].normal, normal)) < 1.5;
    if (!chosen.some(isNear)) {
      chosen.push(index);
    }
  });
  return { chosen, radius };
}

/** Arrows of the traction, which stand on some of the markers. */
export class StressArrows {
  public count = 0;
  private readonly ribbons: Ribbons;
  private readonly feet;
  private readonly kernel;
  private laid: readonly unknown[] = [];

  /** @param bindings - `update`, `range` and `stresses` */
  public constructor(
    private readonly context: LineContext,
    quantity: SurfaceQuantity,
    { colors }: ColorScale,
    bindings: Bindings,
  ) {
    const { source, gpu, meshes } = context;
    meshes[1].alwaysSelectAsActiveMesh = true;
    this.ribbons = new Ribbons(context, 4, { colors, width: 1.3 }, meshes[1]);
    this.feet = gpu.buffer("arrows' feet", Foot.bytes);
    this.kernel = gpu.kernel({
      label: "stress arrows",
      isRare: true,
      bindings: {
        ...bindings,
        stage: source.fields.stages.current,
        ...source.table.bindings,
        feet: reads(this.feet, Foot),
        ...this.ribbons.binding,
      },
      imports: [gridWgsl(source.grid), arrowsWgsl(quantity)],
    });
  }

  /** @param wanted - how many on each body */
  public lay(bodies: readonly ShownBody[], wanted: boolean | number = false): void {
    const { dimensions } = this.context.source.grid;
    const key = wanted ? [wanted, ...bodies.flatMap(({ shape, firstMarker }) => [shape, firstMarker])] : [];
    if (key.length === this.laid.length && key.every((part, index) => part === this.laid[index])) {
      return;
    }
    const spreads = new Map<BodyShape, ReturnType<typeof spreadOver>>();
    const feet = (wanted ? bodies : []).flatMap(({ shape, firstMarker }) => {
      const spread =
        spreads.get(shape) ??
        spreadOver(shape, wanted === true ? USUAL_COUNTS[dimensions] : Number(wanted), dimensions);
      spreads.set(shape, spread);
      return spread.chosen.map((marker) => ({ marker: firstMarker + marker, reach: REACH * spread.radius }));
    });
    this.laid = key;
    this.feet.upload(Foot, feet);
    this.ribbons.setCount((this.count = feet.length));
  }

  public draw(): void {
    this.kernel.dispatch(this.count);
  }
}
