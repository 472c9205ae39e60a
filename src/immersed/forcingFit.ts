// The fit of each body's correction Z, and its mean outward slip. They are ratios of sums over its markers, which are
// made in two steps, in a fixed order: over each workgroup of markers, and then over the body's workgroups.
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { float, WORKGROUP_SIZE } from "../gpu/wgsl.js";
import { forcedWgsl } from "./forcingRecords.js";
import { LONE_WALL_GAIN } from "./gain.js";

/** The numerators and the denominators: of Z for each component, and then of the mean outward slip. */
export const fitTermsStruct = new Struct("FitTerms", { products: "vec4f", squares: "vec4f" });

/**
 * The records of `fitParts`. Those markers of a workgroup that belong to one body have the record whose index is the sum
 * of the two, which no other pair has, since each body's markers lie together.
 */
export function countFitParts(markerCount: number, bodyCount: number): number {
  return Math.ceil(markerCount / WORKGROUP_SIZE) + bodyCount;
}

const addedWgsl = wgsl({ imports: [fitTermsStruct] })`
fn added(a: FitTerms, b: FitTerms) -> FitTerms {
  return FitTerms(a.products + b.products, a.squares + b.squares);
}
`;

const laneTermsWgsl = wgsl({ imports: [addedWgsl] })`
var<workgroup> laneTerms: array<FitTerms, WORKGROUP_SIZE>;

fn sumOverLanes(first: u32, end: u32) -> FitTerms {
  var sum = FitTerms();
  for (var lane = first; lane < end; lane++) {
    sum = added(sum, laneTerms[lane]);
  }
  return sum;
}
`;

/** The first step. Every lane of a workgroup of markers must call `sumFitTerms`. */
export const fitTermsWgsl = wgsl({
  imports: [forcedWgsl, laneTermsWgsl],
  needs: ["stage", "markers", "bodies", "fitParts"],
})`
fn fitTermsOf(index: u32, fullResponse: vec3f) -> FitTerms {
  let marker = forced[index];
  let slip = marker.slip.xyz / stage.slipLimit;
  let response = fullResponse / stage.slipLimit;
  let solid = marker.slip[CROWDING] * f32(markers[index].isSheet == 0u);
  // Where the fluid slides, the components share one Z, or the force would leave the normal.
  let products = mix(slip * response, vec3f(dot(slip, response)), marker.sliding);
  let squares = mix(response * response, vec3f(dot(response, response)), marker.sliding);
  return FitTerms(marker.area * vec4f(products, solid * dot(slip, marker.normal)), marker.area * vec4f(squares, solid));
}

fn sumFitTerms(group: u32, lane: u32, terms: FitTerms) {
  laneTerms[lane] = terms;
  workgroupBarrier();
  let first = group * WORKGROUP_SIZE;
  if (first + lane >= stage.markerCount) {
    return;
  }
  let body = markers[first + lane].body;
  if (lane == 0u || first + lane == bodies[body].firstMarker) {
    fitParts[group + body] = sumOverLanes(lane, min(WORKGROUP_SIZE, bodies[body].endMarker - first));
  }
}
`;

/** The second step, which has a workgroup for each body. Its two variants add in the same order. */
const bodyFitWgsl = wgsl({
  imports: [addedWgsl],
  needs: ["stage", "bodies", "fitParts", "corrections", "forcing options"],
})`
// The first of a body's records in fitParts, and the end of them.
fn partsOf(body: u32) -> vec2u {
  let firstGroup = bodies[body].firstMarker / WORKGROUP_SIZE;
  let endMarker = bodies[body].endMarker;
  let endGroup = select(firstGroup, (endMarker + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE, endMarker > bodies[body].firstMarker);
  return vec2u(firstGroup, endGroup) + body;
}

fn shareOfLane(parts: vec2u, lane: u32) -> FitTerms {
  var sum = FitTerms();
  for (var part = parts.x + lane; part < parts.y; part += WORKGROUP_SIZE) {
    sum = added(sum, fitParts[part]);
  }
  return sum;
}

fn setCorrection(body: u32, sum: FitTerms) {
  let ratios = sum.products / max(sum.squares, vec4f(1e-30));
  let fitted = select(vec3f(1.0), max(ratios.xyz, vec3f(1.0)), IS_CORRECTED);
  let isFitted = bodies[body].isSoft == 0u && bodies[body].permeability == 0.0;
  corrections[body] = vec4f(select(vec3f(${float(LONE_WALL_GAIN)}), fitted, isFitted), ratios.w * stage.slipLimit);
}
`;

export const wideFitWgsl = wgsl({ imports: [bodyFitWgsl, laneTermsWgsl] })`
fn run(body: u32, lane: u32) {
  let parts = partsOf(body);
  laneTerms[lane] = shareOfLane(parts, lane);
  workgroupBarrier();
  if (lane == 0u) {
    setCorrection(body, sumOverLanes(0u, min(WORKGROUP_SIZE, parts.y - parts.x)));
  }
}
`;

/** One lane does the work of all, since a software driver is slow to compile a barrier, and to run it. */
export const narrowFitWgsl = wgsl({ imports: [bodyFitWgsl] })`
fn run(body: u32, lane: u32) {
  if (lane == 0u) {
    let parts = partsOf(body);
    var sum = FitTerms();
    for (var other = 0u; other < min(WORKGROUP_SIZE, parts.y - parts.x); other++) {
      sum = added(sum, shareOfLane(parts, other));
    }
    setCorrection(body, sum);
  }
}
`;
