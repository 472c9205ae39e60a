import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { float, workgroupSumWgsl } from "../gpu/wgsl.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { LONE_WALL_GAIN } from "../immersed/gain.js";
import { motionStruct } from "./motion.js";
import {
  kindsWgsl,
  mountStruct,
  nodeStateStruct,
  nodeStruct,
  reactionStruct,
  softBodyStruct,
  softMarkerStruct,
  summaryStruct,
} from "./records.js";
import type { StructureContext } from "./structureContext.js";

/**
 * The mass that mass scaling may add to a body, to spare it shorter substeps: these shares of its own mass, and of that
 * of the fluid which it displaces or its markers move. Chosen by trial; `softConstants` and `softMassRatios` guard
 * them.
 */
const SCALING_OF_OWN = 0.005;
const SCALING_OF_FLUID = 0.05;
/**
 * A swimmer may gain only this share of that, since the momentum which the added mass takes up comes back a tick late.
 * Chosen by trial; `softSwimmerVacuum` guards it.
 */
const SCALING_OF_SWIMMER = 0.2;
/** A closed shell's surface moves at most this many cells in a tick to regain its volume. */
const LARGEST_CORRECTION = 0.1;
/**
 * A closed surface is star-shaped, and cannot touch itself, while the plane of each face passes this many cells outside
 * its centre.
 */
const STAR_CLEARANCE = 0.6;

const REACTION_VECTORS = reactionStruct.words / 4;

const summaryWgsl = /* wgsl */ `
fn isFree(index: u32) -> bool {
  return nodes[index].kind == MATERIAL && nodes[index].isHeld == 0u;
}

// Solves Σ max(0, factor·stableMass − inertia) = allowed for the factor, by Newton's method from above.
fn findMargin(body: SoftBody, lane: u32, allowed: f32) -> f32 {
  var margin = 1e30;
  for (var iteration = 0; iteration < 4; iteration++) {
    var lacking = vec4f();
    for (var index = body.firstNode + lane; index < body.endNode; index += WORKGROUP_SIZE) {
      let isLacking = isFree(index) && states[index].stableMass > states[index].inertia / margin;
      lacking += f32(isLacking) * vec4f(states[index].inertia, states[index].stableMass, 0.0, 0.0);
    }
    lacking = sumOverWorkgroup(lane, lacking);
    margin = select(margin, min(1e30, (allowed + lacking.x) / lacking.y), lacking.y > 0.0);
  }
  return margin;
}

fn run(group: u32, lane: u32) {
  let body = softBodies[group];
  let origin = motions[body.firstNode].position;
  var moment = vec4f();
  var low = vec4f(-1e30);
  var high = vec4f(-1e30);
  for (var index = body.firstNode + lane; index < body.endNode; index += WORKGROUP_SIZE) {
    if (nodes[index].kind == MATERIAL) {
      let position = motions[index].position;
      moment += nodes[index].mass * vec4f(position - origin, 1.0);
      low = max(low, vec4f(-position, 0.0));
      high = max(high, vec4f(position, length(states[index].meanVelocity)));
    }
  }
  moment = sumOverWorkgroup(lane, moment);
  var summary: Summary;
  summary.centre = origin + moment.xyz / moment.w;
  summary.low = -maxOverWorkgroup(lane, low).xyz;
  high = maxOverWorkgroup(lane, high);
  summary.high = high.xyz;
  summary.speed = high.w;

  var inner = mat3x4f();
  for (var index = body.firstNode + lane; index < body.endNode; index += WORKGROUP_SIZE) {
    let wetness = f32(nodes[index].kind == MATERIAL && isInBox(motions[index].position));
    let displaced = wetness * (1.0 - states[index].lightness) * nodes[index].displaced;
    let arm = motions[index].position - summary.centre;
    let momentum = displaced * states[index].meanVelocity;
    inner += mat3x4f(vec4f(momentum, displaced), vec4f(cross(arm, momentum), wetness * nodes[index].area), vec4f(displaced * arm, 0.0));
  }
  inner = mat3x4f(sumOverWorkgroup(lane, inner[0]), sumOverWorkgroup(lane, inner[1]), sumOverWorkgroup(lane, inner[2]));
  summary.innerMomentum = inner[0].xyz;
  summary.displaced = inner[0].w;
  summary.innerSpin = inner[1].xyz;
  summary.displacedMoment = inner[2].xyz;
  let fluid = inner[0].w + ${float(LONE_WALL_GAIN)} * inner[1].w;
  let allowed = ${float(SCALING_OF_OWN)} * moment.w + ${float(SCALING_OF_FLUID)} * fluid;
  summary.stabilityMargin = findMargin(body, lane, select(1.0, ${float(SCALING_OF_SWIMMER)}, body.isSwimmer == 1u) * allowed);

  var surface = vec4f();
  var extremes = vec4f(-1e30);
  for (var index = body.firstSoftMarker + lane; index < body.endSoftMarker; index += WORKGROUP_SIZE) {
    let corners = softMarkers[index].nodes;
    let a = motions[corners.x].position;
    let b = motions[corners.y].position;
    let c = motions[corners.z].position;
    let area = length(softMarkers[index].outward);
    let cone = dot(softMarkers[index].outward, a - summary.centre);
    surface += vec4f(cone / f32(DIMENSIONS), area, 0.0, 0.0);
    let longest = max(distance(a, b), max(distance(b, c), distance(c, a)));
    extremes = max(extremes, vec4f(longest / softMarkers[index].divisions, -cone / max(area, 1e-18), 0.0, 0.0));
  }
  surface = sumOverWorkgroup(lane, surface);
  extremes = maxOverWorkgroup(lane, extremes);
  summary.volume = f32(body.isClosed) * surface.x;
  summary.volumeCorrection = f32(body.keptVolume > 0.0) * clamp((body.keptVolume - surface.x) / max(surface.y, 1e-18), ${float(-LARGEST_CORRECTION)}, ${float(LARGEST_CORRECTION)});
  summary.spacing = extremes.x;
  summary.mayFold = f32(body.isClosed == 0u || -extremes.y < ${float(STAR_CLEARANCE)});
  if (lane == 0u) {
    summaries[group] = summary;
  }
}
`;

const reportWgsl = wgsl()`
const SUMMARY_VECTORS = ${summaryStruct.words / 4}u;

// The first groups copy the bodies' summaries, and the others the anchors' reactions.
fn run(group: u32, lane: u32) {
  let bodyCount = (settings.firstReaction - settings.firstSummary) / SUMMARY_VECTORS;
  if (group < bodyCount) {
    if (lane < SUMMARY_VECTORS) {
      report[settings.firstSummary + SUMMARY_VECTORS * group + lane] = summaries[SUMMARY_VECTORS * group + lane];
    }
    return;
  }
  let anchor = group - bodyCount;
  if (lane == 0u) {
    let first = settings.firstReaction + ${REACTION_VECTORS}u * anchor;
    report[first] = vec4f(mounts[anchor].impulse, 0.0);
    report[first + 1u] = vec4f(mounts[anchor].angularImpulse, 0.0);
    mounts[anchor].isSet = 1u;
    mounts[anchor].impulse = vec3f();
    mounts[anchor].angularImpulse = vec3f();
  }
}
`;

/** `summarize` measures each body, for the kernels of the next tick, and `report` sends that and the reactions back. */
export function createSummary(context: StructureContext): { summarize: () => void; report: () => void } {
  const { table, fields, gpu } = context;
  const nodes = reads(table.nodes, nodeStruct);
  const motions = reads(table.motions, motionStruct);
  const summarize = gpu.kernel({
    label: "summarize soft bodies",
    cooperative: true,
    bindings: {
      nodes,
      motions,
      states: reads(table.states, nodeStateStruct),
      softMarkers: reads(table.softMarkers, softMarkerStruct),
      softBodies: reads(table.softBodies, softBodyStruct),
      summaries: writes(table.summaries, summaryStruct),
    },
    imports: [gridWgsl(fields.grid), kindsWgsl, workgroupSumWgsl],
    code: summaryWgsl,
  });
  const bindings = {
    mounts: writes(table.mounts, mountStruct),
    summaries: reads(table.summaries, "vec4f"),
    report: writes(fields.report.buffer, "vec4f"),
  };
  const report = context.timelessKernel("report soft bodies", reportWgsl, bindings, true);
  return {
    summarize: () => summarize.dispatch(table.ranges.size),
    report: () => report.dispatch(table.ranges.size + table.anchorCount),
  };
}
