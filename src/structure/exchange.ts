import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { placeWgsl } from "../immersed/bodyTable.js";
import type { Forcing } from "../immersed/forcing.js";
import { forcedWgsl } from "../immersed/forcingRecords.js";
import { gainWgsl } from "../immersed/gain.js";
import { pointStruct } from "../immersed/points.js";
import type { Workshop } from "./workshop.js";

const eachTieWgsl = /* wgsl */ `
fn run(index: u32) {
  if (settings.firstMarker + index < stage.markerCount) {
    visit(index, settings.firstMarker + index);
  }
}
`;

const meanVelocityWgsl = /* wgsl */ `
fn meanVelocityOf(tie: u32) -> vec3f {
  let nodes = ties[tie].nodes;
  return mat3x3f(states[nodes.x].meanVelocity, states[nodes.y].meanVelocity, states[nodes.z].meanVelocity) * ties[tie].weights;
}
`;

/** @param lead - the share of the stage by which the markers run ahead of the nodes */
function followWgsl(lead: number): string {
  return /* wgsl */ `
${pointStruct.wgsl}
${meanVelocityWgsl}

fn visit(tie: u32, marker: u32) {
  let nodes = ties[tie].nodes;
  let corners = mat3x3f(motions[nodes.x].position, motions[nodes.y].position, motions[nodes.z].position);
  let divisions = ties[tie].divisions;
  let side = select(vec3f(Z), 0.5 * (corners[2] - corners[0]) / divisions, IS_3D);
  let outward = cross((corners[1] - corners[0]) / divisions, side);
  let velocity = meanVelocityOf(tie);
  let position = corners * ties[tie].weights - markers[marker].depth * direction(outward) + ${lead} * stage.span * velocity;
  ties[tie].outward = outward;
  markers[marker].normal = direction(outward);
  markers[marker].weight = length(outward);
  markers[marker].shift = stage.duration * velocity;
  markers[marker].position = position - stage.fraction * stage.duration * velocity;
}
`;
}

const pullWgsl = /* wgsl */ `
${placeWgsl}
${gainWgsl}
${forcedWgsl}

fn visit(tie: u32, index: u32) {
  let marker = markers[index];
  let placed = place(marker, stage.fraction);
  let correction = corrections[marker.body];
  let slip = quadOf(forced[index].slip);
  let mass = slip.w * gainOf(correction.x, forced[index].response[CROWDING]) * layerVolume(marker, placed);
  let body = marker.body - settings.firstBody;
  let contentPressure = substances[body].contentExcess * dot(settings.gravity, placed.position - summaries[body].centre);
  let force = ties[tie].correction + contentPressure * ties[tie].outward;
  ties[tie].mass = mass;
  ties[tie].pull = stage.span * force - mass * (slip.xyz - swellingOf(marker, placed, correction));
}
`;

const catchUpWgsl = /* wgsl */ `
${pointStruct.wgsl}
${meanVelocityWgsl}

fn visit(tie: u32, marker: u32) {
  markers[marker].catchUp = meanVelocityOf(tie) - markers[marker].shift / stage.duration;
}
`;

const muteWgsl = /* wgsl */ `
${pointStruct.wgsl}

fn visit(tie: u32, marker: u32) {
  markers[marker].weight = 0.0;
}
`;

/** What passes between the nodes of the soft bodies and their markers. */
export interface Exchange {
  /** Puts the markers where the nodes should be half way through the stage, at the last stage's mean velocity. */
  readonly lead: () => void;
  /** Puts them where the nodes are. */
  readonly settle: () => void;
  /** Finds what each marker would give its body, from its slip. */
  readonly pull: () => void;
  /** Tells the forcing how the nodes did move. */
  readonly catchUp: () => void;
  /** Leaves the markers out of further passes of this stage, whose impulse the bodies would never receive. */
  readonly mute: () => void;
}

export function createExchange(workshop: Workshop, forcing: Forcing): Exchange {
  const { table, bodies } = workshop;
  const over = (...[label, code, bindings]: Parameters<Workshop["kernel"]>): (() => void) => {
    const kernel: Kernel = workshop.kernel(label, code + eachTieWgsl, bindings);
    return () => kernel.dispatch(table.tieCount);
  };
  const markers = writes(bodies.markers, "Point");
  const ties = writes(table.ties, "Tie");
  const states = reads(table.states, "State");
  const followed = { markers, ties, states, motions: reads(table.motions, "Motion") };
  return {
    lead: over("lead soft markers", followWgsl(0.5), followed),
    settle: over("settle soft markers", followWgsl(0), followed),
    pull: over("pull soft markers", pullWgsl, {
      markers,
      ties,
      bodies: reads(bodies.bodies, "Body"),
      forced: reads(forcing.forced, "Forced"),
      corrections: reads(forcing.corrections, "vec4f"),
      substances: reads(table.substances, "Substance"),
      summaries: reads(table.summaries, "Summary"),
    }),
    catchUp: over("catch soft markers up", catchUpWgsl, { markers, ties, states }),
    mute: over("mute soft markers", muteWgsl, { markers }),
  };
}
