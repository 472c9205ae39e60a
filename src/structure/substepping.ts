import { FACE_KINDS } from "../boundaries/faceLayout.js";
import { reads, writes } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import { rotationWgsl } from "../immersed/bodyTable.js";
import { bendWgsl } from "./elements/bend.js";
import { linkWgsl } from "./elements/link.js";
import { strainWgsl } from "./elements/strain.js";
import type { Workshop } from "./workshop.js";

/** Every material relaxes over this share of a substep, which quiets the waves that are as short as an element. */
const OWN_DAMPING = 0.1;
/** The symplectic Euler scheme is stable for a mass above stiffness·(dt²/4 + relaxation·dt/2). This adds a tenth. */
const QUADRATIC_NEED = 0.275 + OWN_DAMPING / 2;
/** Coulomb's coefficient, in every contact. */
export const FRICTION = 0.3;
/** Nodes stop this far from a wall, in cells, so that a sheet on the floor can be seen. */
const WALL_GAP = 0.05;

/** The mass that a unit of stiffness needs, for a substep of `dt` in a material with this damping. */
export function needPerStiffness(dt: number, damping: number): number {
  return dt * (QUADRATIC_NEED * dt + damping / 2);
}

/** The inverse of `needPerStiffness`. */
export function substepFor(need: number, damping: number): number {
  return (4 * need) / (damping + Math.sqrt(damping ** 2 + 16 * QUADRATIC_NEED * need));
}

const forcesWgsl = /* wgsl */ `
fn relaxation(body: Substance) -> f32 {
  return body.damping + ${float(OWN_DAMPING)} * settings.longestSubstep;
}

fn needPerStiffness(body: Substance) -> f32 {
  return settings.longestSubstep * (${float(QUADRATIC_NEED)} * settings.longestSubstep + 0.5 * body.damping);
}
${strainWgsl}
${bendWgsl}
${linkWgsl}

fn run(index: u32) {
  if (index >= settings.elementCount) {
    return;
  }
  let element = elements[index];
  if (element.kind == STRAIN) {
    stretch(element);
  } else if (element.kind == BEND) {
    bend(element);
  } else {
    link(element);
  }
}
`;

const beginWgsl = /* wgsl */ `
${rotationWgsl}

fn drive(index: u32, node: Node) -> bool {
  let anchor = anchors[max(node.anchor, 1u) - 1u];
  if (node.anchor == 0u || anchor.isPresent == 0u || (anchor.damping > 0.0 && node.kind != HOOK)) {
    return node.kind == HOOK;
  }
  let arm = rotated(rotated(node.place, anchor.rotation), smallRotation(stage.fraction * anchor.turn));
  let goal = anchor.position + stage.fraction * anchor.travel + arm;
  motions[index].velocity = limited((goal - motions[index].position) / stage.span);
  return true;
}

fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  let node = nodes[index];
  var state = states[index];
  var pull = vec4f();
  var outward = vec3f();
  for (var grip = node.firstGrip; grip < node.endGrip; grip++) {
    let tie = grips[grip].tie;
    pull += grips[grip].weight * vec4f(ties[tie].pull, ties[tie].mass);
    outward += grips[grip].weight * ties[tie].outward;
  }
  state.isDriven = u32(drive(index, node));
  // A closed shell regains its volume by a move that the fluid does not see. A force would only raise the pressure in it.
  let swell = f32(1u - state.isDriven) * summaries[node.body].swell * stage.span / stage.duration;
  let position = motions[index].position;
  state.offset += swell * direction(outward) - (position - state.start);
  state.start = position;
  state.isWet = u32(node.kind == MATERIAL && isInBox(position));
  let displaced = f32(state.isWet) * node.displaced;
  state.inertia = max(0.0, node.mass - f32(substances[node.body].isSolid) * displaced);
  state.drag = pull.w / stage.span;
  state.push = pull.xyz / stage.span + state.drag * state.meanVelocity + (node.mass - displaced) * settings.gravity;
  state.meanVelocity = vec3f();
  states[index] = state;
}
`;

const moveWgsl = /* wgsl */ `
fn isSolidFace(kinds: vec3u) -> vec3<bool> {
  return ((kinds == vec3u(${FACE_KINDS.wall})) | (kinds == vec3u(${FACE_KINDS.slip}))) & vec3(true, true, IS_3D);
}

// The velocity with which a node stays off the walls, after their friction.
fn offWalls(velocity: vec3f, position: vec3f) -> vec3f {
  let least = select(velocity, min(vec3f(), ${float(WALL_GAP)} - position) / stage.softSubstep, isSolidFace(stage.lowKinds));
  let most = select(velocity, max(vec3f(), EXTENT - ${float(WALL_GAP)} - position) / stage.softSubstep, isSolidFace(stage.highKinds));
  let allowed = select(max(velocity, least), min(velocity, most), velocity > vec3f());
  let isRough = select(stage.lowKinds, stage.highKinds, velocity > vec3f()) == vec3u(${FACE_KINDS.wall});
  let braking = ${float(FRICTION)} * length(vec3f(isRough) * (allowed - velocity));
  let sliding = select(vec3f(), allowed, allowed == velocity);
  return allowed - min(braking, length(sliding)) * direction(sliding);
}

fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  var load = vec4f();
  for (var slot = nodes[index].firstSlot; slot < nodes[index].endSlot; slot++) {
    load += slots[slot];
  }
  let dt = stage.softSubstep;
  var velocity = motions[index].velocity;
  if (states[index].isDriven == 1u) {
    states[index].reaction += dt * load.xyz;
  } else {
    // A node that is too light for its stiffness is lent the mass that it lacks, so no substep is ever unstable.
    let mass = max(states[index].inertia, load.w);
    let force = load.xyz + states[index].push - states[index].drag * velocity;
    velocity = limited(velocity + dt * force / max(mass + dt * states[index].drag, 1e-30));
    if (states[index].isWet == 1u) {
      velocity = offWalls(velocity, motions[index].position);
    }
  }
  let offset = states[index].offset + dt * velocity;
  states[index].offset = offset;
  states[index].need = load.w;
  states[index].meanVelocity += dt / stage.span * velocity;
  motions[index] = Motion(states[index].start + offset, velocity);
}
`;

const limitWgsl = /* wgsl */ `
// In 2D it lies in the plane. What is not finite becomes zero.
fn limited(velocity: vec3f) -> vec3f {
  let isFinite = (bitcast<vec3u>(velocity) & vec3u(0x7f800000u)) != vec3u(0x7f800000u);
  let bounded = clamp(velocity, vec3f(-stage.speedLimit), vec3f(stage.speedLimit));
  return select(vec3f(), bounded, isFinite & vec3(true, true, IS_3D));
}
`;

/**
 * Returns the function that takes the nodes through one stage of the fluid, in some substeps. The fluid at the markers
 * acts on them as a drag, which would bring it to their mean velocity within the stage. That exchange conserves
 * momentum and can only lose energy, so it is stable however light or stiff a body is.
 */
export function createSubstepping(workshop: Workshop): (substeps: number) => void {
  const { table } = workshop;
  const nodes = reads(table.nodes, "Node");
  const states = writes(table.states, "State");
  const motions = writes(table.motions, "Motion");
  const substances = reads(table.substances, "Substance");
  const anchors = reads(table.anchors, "Anchor");
  const begin = workshop.kernel("begin soft stage", limitWgsl + beginWgsl, {
    nodes,
    states,
    motions,
    substances,
    anchors,
    ties: reads(table.ties, "Tie"),
    grips: reads(table.grips, "Grip"),
    summaries: reads(table.summaries, "Summary"),
  });
  const findForces = workshop.kernel("soft forces", forcesWgsl, {
    states,
    substances,
    anchors,
    motions: reads(table.motions, "Motion"),
    elements: reads(table.elements, "Element"),
    corners: reads(table.corners, "Corner"),
    slots: writes(table.slots, "vec4f"),
  });
  const move = workshop.kernel("move nodes", limitWgsl + moveWgsl, {
    nodes,
    states,
    motions,
    slots: reads(table.slots, "vec4f"),
  });
  return (substeps) => {
    begin.dispatch(table.nodeCount);
    for (let substep = 0; substep < substeps; substep++) {
      findForces.dispatch(table.elementCount);
      move.dispatch(table.nodeCount);
    }
  };
}
