import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { wgsl, type WgslModule } from "../gpu/module.js";
import type { Forcing } from "../immersed/forcing.js";
import { forcedStruct } from "../immersed/forcingRecords.js";
import { gainWgsl, swellingWgsl } from "../immersed/gain.js";
import { pointStruct } from "../immersed/points.js";
import { motionStruct } from "./motion.js";
import {
  correctionStruct,
  nodeStateStruct,
  softBodyStruct,
  softMarkerStruct,
  summaryStruct,
} from "./records.js";
import type { StructureContext } from "./structureContext.js";

const eachSoftMarkerWgsl = /* wgsl */ `
fn run(index: u32) {
  if (settings.firstMarker + index < stage.markerCount) {
    visit(index, settings.firstMarker + index);
  }
}
`;

const meanVelocityWgsl = wgsl({ needs: ["softMarkers", "states"] })`
fn meanVelocityOf(softMarker: u32) -> vec3f {
  let nodes = softMarkers[softMarker].nodes;
  return mat3x3f(states[nodes.x].meanVelocity, states[nodes.y].meanVelocity, states[nodes.z].meanVelocity) * softMarkers[softMarker].weights;
}
`;

/** @param lead - the share of the stage by which the markers run ahead of the nodes */
function followWgsl(lead: number): WgslModule {
  return wgsl({ imports: [meanVelocityWgsl] })`
fn visit(softMarker: u32, marker: u32) {
  let nodes = softMarkers[softMarker].nodes;
  let corners = mat3x3f(motions[nodes.x].position, motions[nodes.y].position, motions[nodes.z].position);
  let divisions = softMarkers[softMarker].divisions;
  let side = select(vec3f(Z), 0.5 * (corners[2] - corners[0]) / divisions, IS_3D);
  let outward = cross((corners[1] - corners[0]) / divisions, side);
  let velocity = meanVelocityOf(softMarker);
  let position = corners * softMarkers[softMarker].weights - markers[marker].depth * direction(outward) + ${lead} * stage.span * velocity;
  softMarkers[softMarker].outward = outward;
  markers[marker].normal = direction(outward);
  markers[marker].weight = length(outward);
  markers[marker].shift = stage.duration * velocity;
  // For the held slip: a very short stage has the nodes' present velocity, and not their mean over the last.
  let present = mat3x3f(states[nodes.x].velocity, states[nodes.y].velocity, states[nodes.z].velocity) * softMarkers[softMarker].weights;
  markers[marker].catchUp = present - velocity;
  markers[marker].position = position - stage.fraction * stage.duration * velocity;
}
`;
}

const pullWgsl = wgsl({ imports: [gainWgsl, swellingWgsl] })`
fn visit(softMarker: u32, marker: u32) {
  let slip = forced[marker].slip;
  let layer = slip[CROWDING] * forced[marker].density * forced[marker].share * cellVolume(cellOf(forced[marker].halfCell));
  let mass = unfittedGain(forced[marker].response[CROWDING]) * layer;
  let modelled = layer * forced[marker].rubbing + forced[marker].given;
  let body = markers[marker].body - settings.firstBody;
  var force = loadCorrections[softMarker].force;
  let excess = softBodies[body].contentExcess;
  if (excess != 0.0) {
    force += excess * dot(settings.gravity, forced[marker].position - summaries[body].centre) * softMarkers[softMarker].outward;
  }
  softMarkers[softMarker].mass = mass;
  softMarkers[softMarker].pull = stage.span * force - modelled - mass * (slip.xyz - swellingOf(marker));
}
`;

const catchUpWgsl = wgsl({ imports: [meanVelocityWgsl] })`
fn visit(softMarker: u32, marker: u32) {
  markers[marker].catchUp = meanVelocityOf(softMarker) - markers[marker].shift / stage.duration;
}
`;

const withdrawWgsl = wgsl()`
fn visit(softMarker: u32, marker: u32) {
  markers[marker].weight = 0.0;
}
`;

/** The coupling between the nodes of the soft bodies and their markers. Each function records one dispatch. */
export interface Exchange {
  /** Puts the markers where the nodes should be half way through the stage, at the last stage's mean velocity. */
  readonly lead: () => void;
  /** Puts them where the nodes are. */
  readonly settle: () => void;
  /** Finds the impulse that each marker would give its body, from the slip that the forcing has measured. */
  readonly pull: () => void;
  /** Gives each marker the mean velocity that its nodes really had in the stage, for the forcing to impose. */
  readonly catchUp: () => void;
  /** Leaves the markers out of further passes of this stage, whose impulse the bodies would never receive. */
  readonly withdraw: () => void;
}

export function createExchange(context: StructureContext, forcing: Forcing): Exchange {
  const { table, bodies } = context;
  const over = (...[label, visit, bindings]: Parameters<StructureContext["kernel"]>): (() => void) => {
    const kernel: Kernel = context.kernel(label, { imports: [visit], code: eachSoftMarkerWgsl }, bindings);
    return () => kernel.dispatch(table.softMarkerCount);
  };
  const markers = writes(bodies.markers, pointStruct);
  const softMarkers = writes(table.softMarkers, softMarkerStruct);
  const states = reads(table.states, nodeStateStruct);
  const followed = { markers, softMarkers, states, motions: reads(table.motions, motionStruct) };
  return {
    lead: over("lead soft markers", followWgsl(0.5), followed),
    settle: over("settle soft markers", followWgsl(0), followed),
    pull: over("pull soft markers", pullWgsl, {
      markers,
      softMarkers,
      loadCorrections: reads(table.loadCorrections, correctionStruct),
      forced: reads(forcing.forced, forcedStruct),
      corrections: reads(forcing.corrections, "vec4f"),
      softBodies: reads(table.softBodies, softBodyStruct),
      summaries: reads(table.summaries, summaryStruct),
    }),
    catchUp: over("catch soft markers up", catchUpWgsl, { markers, softMarkers, states }),
    withdraw: over("withdraw soft markers", withdrawWgsl, { markers }),
  };
}
