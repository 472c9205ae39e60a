import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { float, workgroupSumWgsl } from "../../../src/gpu/wgsl.js";
import { rotationWgsl } from "../../../src/immersed/bodyTable.js";
import { STENCIL_SIZE } from "../../../src/loads/surface/vertexStencils.js";
import { GIVEN_RANGE } from "../colorScale.js";
import type { SurfaceQuantity } from "./surfaceQuantities.js";

export const PaintUpdate = new Struct("PaintUpdate", {
  ...GIVEN_RANGE,
  /** The value that arrows are measured from. */
  zero: "f32",
  bodyCount: "u32",
  arrowCount: "u32",
  vertexCount: "u32",
  leastReach: "f32",
  /** The part of the last range's reach that may remain. */
  memory: "f32",
});

/** The colour map has `reference` at its reference level, and `reference + reach` at its top. Grid units, per unit density. */
export const PaintRange = new Struct("PaintRange", { reference: "f32", reach: "f32" });

/** Where a body's mesh is now, in the view's space, and where its stresses start and end. */
export const PaintedBody = new Struct("PaintedBody", {
  position: "vec3f",
  firstStress: "u32",
  rotation: "vec4f",
  endStress: "u32",
});

/** A vertex of a refined surface, in its body's frame. */
export const RefinedVertex = new Struct("RefinedVertex", { position: "vec3f", body: "u32" });

export const PaintedVertex = new Struct("PaintedVertex", {
  position: "vec3f",
  /** 1 or 0. */
  wetness: "f32",
  normal: "vec3f",
  /** Of the colour map, on the side to which the normal points and on the other. */
  frontLevel: "f32",
  backLevel: "f32",
});

/** One workgroup sets `range[0]`. Its reach grows at once, and shrinks slowly. */
export function rangeKernelWgsl(quantity: SurfaceQuantity): WgslModule {
  return wgsl({ imports: [quantity.wgsl, workgroupSumWgsl] })`
// Leaves out the peaks at sharp edges, which would turn all else dark.
const DEVIATIONS_SHOWN = 3.0;
const TINY = 1e-20;

var<workgroup> farthestOfLane: array<f32, WORKGROUP_SIZE>;

fn run(group: u32, lane: u32) {
  var sums = vec4f();
  for (var body = 0u; body < update.bodyCount; body++) {
    for (var index = bodies[body].firstStress + lane; index < bodies[body].endStress; index += WORKGROUP_SIZE) {
      sums += stresses[index].area * vec4f(1.0, valueOf(stresses[index]), 0.0, 0.0);
    }
  }
  sums = sumOverWorkgroup(lane, sums);
  let area = max(sums.x, TINY);
  let reference = referenceValue(sums.y / area);

  var squares = 0.0;
  var farthest = 0.0;
  for (var body = 0u; body < update.bodyCount; body++) {
    for (var index = bodies[body].firstStress + lane; index < bodies[body].endStress; index += WORKGROUP_SIZE) {
      let distance = f32(stresses[index].area > 0.0) * abs(valueOf(stresses[index]) - reference);
      squares += stresses[index].area * distance * distance;
      farthest = max(farthest, distance);
    }
  }
  farthestOfLane[lane] = farthest;
  let deviation = sqrt(sumOverWorkgroup(lane, vec4f(squares)).x / area);
  if (lane > 0u) {
    return;
  }
  for (var other = 1u; other < WORKGROUP_SIZE; other++) {
    farthest = max(farthest, farthestOfLane[other]);
  }
  let wanted = max(min(farthest, DEVIATIONS_SHOWN * deviation), max(update.leastReach, TINY));
  // A comparison drops the NaN that a diverged flow has left.
  let remembered = update.memory * range[0].reach;
  range[0] = PaintRange(reference, select(wanted, remembered, remembered > wanted));
  if (update.hasRange == 1u) {
    let given = mix(update.givenRange.x, update.givenRange.y, ${float(quantity.referenceLevel)});
    range[0] = PaintRange(given, update.givenRange.y - given);
  }
}
`;
}

/** Places each vertex of the refined surfaces, and gives it the levels of its markers. */
export function paintKernelWgsl(quantity: SurfaceQuantity): WgslModule {
  return wgsl({ imports: [quantity.wgsl, rotationWgsl] })`
const STENCIL_SIZE = ${STENCIL_SIZE}u;
const REFERENCE_LEVEL = ${float(quantity.referenceLevel)};

// A side that is dry, as the inside of a solid is, shows the other.
fn levelAt(first: u32, firstStress: u32, wantedFlip: u32) -> f32 {
  let flip = wantedFlip ^ u32(stresses[firstStress + (sides[first] ^ wantedFlip)].area == 0.0);
  let best = firstStress + (sides[first] ^ flip);
  var offset = 0.0;
  for (var entry = first; entry < first + STENCIL_SIZE; entry++) {
    let own = firstStress + (sides[entry] ^ flip);
    offset += weights[entry] * (valueOf(stresses[select(best, own, stresses[own].area > 0.0)]) - range.reference);
  }
  return REFERENCE_LEVEL + (1.0 - REFERENCE_LEVEL) * offset / range.reach;
}

fn run(index: u32) {
  if (index >= update.vertexCount) {
    return;
  }
  let body = bodies[refined[index].body];
  let first = STENCIL_SIZE * index;
  let best = body.firstStress + sides[first];
  let isWet = weights[first] != 0.0 && stresses[best].area + stresses[best ^ 1u].area > 0.0;
  var vertex = PaintedVertex(body.position + rotated(refined[index].position, body.rotation), f32(isWet), stresses[best].normal, REFERENCE_LEVEL, REFERENCE_LEVEL);
  if (isWet) {
    vertex.frontLevel = levelAt(first, body.firstStress, 0u);
    vertex.backLevel = levelAt(first, body.firstStress, 1u);
  }
  vertices[index] = vertex;
}
`;
}
