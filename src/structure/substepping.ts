import { FACE_KINDS } from "../boundaries/faceLayout.js";
import { reads, writes } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import { rotationWgsl } from "../immersed/bodyTable.js";
import type { Contacts } from "./contact/contacts.js";
import { FRICTION, PRESS_SCALE } from "./contact/records.js";
import { bendWgsl } from "./elements/bend.js";
import { linkWgsl } from "./elements/link.js";
import { muscleWgsl } from "./elements/muscle.js";
import { strainWgsl } from "./elements/strain.js";
import type { Workshop } from "./workshop.js";

/** Every material relaxes over this share of a substep, which quiets the waves that are as short as an element. */
const OWN_DAMPING = 0.1;
/** The symplectic Euler scheme is stable for a mass above stiffness·(dt²/4 + relaxation·dt/2). This adds a tenth. */
const QUADRATIC_NEED = 0.275 + OWN_DAMPING / 2;
/**
 * A viscous stress would shorten the substep without bound. So damping sees the velocity smoothed over its own time
 * divided by this, and makes a material at most this much stiffer: a standard linear solid.
 */
const DAMPED_STIFFENING = 3;
/** What contacts add to a node's need, over its heft. */
const CONTACT_NEED = 0.35;
/** Nodes stop this far from a wall, in cells, so that a sheet on the floor can be seen. */
const WALL_GAP = 0.05;

/** The mass that a unit of stiffness needs, for a substep of `dt` in a material with this damping. */
export function needPerStiffness(dt: number, damping: number): number {
  return dt * (QUADRATIC_NEED * dt + Math.min(damping / 2, (DAMPED_STIFFENING * dt) / 4));
}

/** The inverse of `needPerStiffness`. */
export function substepFor(need: number, damping: number): number {
  const viscous = (4 * need) / (damping + Math.sqrt(damping ** 2 + 16 * QUADRATIC_NEED * need));
  return Math.max(viscous, Math.sqrt(need / (QUADRATIC_NEED + DAMPED_STIFFENING / 4)));
}

const forcesWgsl = /* wgsl */ `
fn relaxation(body: Substance) -> f32 {
  return body.damping + ${float(OWN_DAMPING)} * settings.longestSubstep;
}

fn needPerStiffness(body: Substance) -> f32 {
  return settings.longestSubstep * (${float(QUADRATIC_NEED)} * settings.longestSubstep + min(0.5 * body.damping, ${float(DAMPED_STIFFENING / 4)} * settings.longestSubstep));
}
${muscleWgsl}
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

// The velocity that takes a node to its place on an anchor, and 1 if the anchor drives it.
fn drive(index: u32, node: Node) -> vec4f {
  let anchor = anchors[max(node.anchor, 1u) - 1u];
  if (node.anchor == 0u || anchor.isPresent == 0u || (anchor.damping > 0.0 && node.kind != HOOK)) {
    return vec4f(0.0, 0.0, 0.0, f32(node.kind == HOOK));
  }
  let arm = rotated(rotated(node.place, anchor.rotation), smallRotation(stage.fraction * anchor.turn));
  let goal = anchor.position + stage.fraction * anchor.travel + arm;
  return vec4f(limited((goal - motions[index].position) / stage.span), 1.0);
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
  let driven = drive(index, node);
  state.isDriven = u32(driven.w);
  state.velocity = mix(state.velocity, driven.xyz, driven.w);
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
  state.heft = max(state.inertia, state.need) + 0.5 * settings.longestSubstep * state.drag;
  state.mobility = (1.0 - driven.w) * node.area / max(state.heft, 1e-30);
  state.meanVelocity = vec3f();
  state.progress = stage.fraction - stage.span / stage.duration;
  states[index] = state;
}
`;

const moveWgsl = /* wgsl */ `
fn isSolidFace(kinds: vec3u) -> vec3<bool> {
  return ((kinds == vec3u(${FACE_KINDS.wall})) | (kinds == vec3u(${FACE_KINDS.slip}))) & vec3(true, true, IS_3D);
}

// The velocity with which a node stays off the walls, after their friction.
fn offWalls(velocity: vec3f, position: vec3f) -> vec3f {
  let least = select(velocity, min(vec3f(), ${float(WALL_GAP)} - position) / stage.subcycle, isSolidFace(stage.lowKinds));
  let most = select(velocity, max(vec3f(), EXTENT - ${float(WALL_GAP)} - position) / stage.subcycle, isSolidFace(stage.highKinds));
  let allowed = select(max(velocity, least), min(velocity, most), velocity > vec3f());
  let isRough = select(stage.lowKinds, stage.highKinds, velocity > vec3f()) == vec3u(${FACE_KINDS.wall});
  let braking = ${float(FRICTION)} * length(vec3f(isRough) * (allowed - velocity));
  let sliding = select(vec3f(), allowed, allowed == velocity);
  return allowed - min(braking, length(sliding)) * direction(sliding);
}

fn dampedVelocity(index: u32, velocity: vec3f) -> vec3f {
  let damping = substances[nodes[index].body].damping;
  if (damping == 0.0) {
    return velocity;
  }
  let slow = mix(states[index].slowVelocity, velocity, stage.subcycle / (stage.subcycle + damping / ${float(DAMPED_STIFFENING)}));
  states[index].slowVelocity = slow;
  return mix(velocity, slow, damping / (damping + ${float(OWN_DAMPING)} * settings.longestSubstep));
}

fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  var load = vec4f();
  for (var slot = nodes[index].firstSlot; slot < nodes[index].endSlot; slot++) {
    load += slots[slot];
  }
  let dt = stage.subcycle;
  var velocity = states[index].velocity;
  let pressed = presses[index];
  var need = load.w;
  if (pressed.w != 0) {
    presses[index] = vec4i();
    load += vec4f(vec3f(pressed.xyz) / ${PRESS_SCALE} / settings.longestSubstep * states[index].heft / settings.longestSubstep, 0.0);
    need += ${float(CONTACT_NEED)} * max(states[index].inertia, load.w);
  }
  if (states[index].isDriven == 1u) {
    states[index].reaction += dt * load.xyz;
  } else {
    // A node that is too light for its stiffness is lent the mass that it lacks, so no substep is ever unstable.
    let mass = max(states[index].inertia, need);
    let isSwimmer = substances[nodes[index].body].isSwimmer == 1u;
    var repayment = vec3f();
    if (isSwimmer) {
      repayment = debts[index].owed / max(stage.duration, settings.contactTime);
    }
    let force = load.xyz + states[index].push - states[index].drag * velocity + repayment;
    velocity = limited(velocity + dt * force / max(mass + dt * states[index].drag, 1e-30));
    if (isSwimmer) {
      debts[index].taken += (mass - states[index].inertia) * (velocity - states[index].velocity) - dt * repayment;
    }
    if (states[index].isWet == 1u) {
      velocity = offWalls(velocity, motions[index].position);
    }
  }
  let offset = states[index].offset + dt * velocity;
  states[index].offset = offset;
  states[index].need = load.w;
  states[index].meanVelocity += dt / stage.span * velocity;
  states[index].velocity = velocity;
  states[index].progress += dt / stage.duration;
  motions[index] = Motion(states[index].start + offset, dampedVelocity(index, velocity));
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
export function createSubstepping(workshop: Workshop, contacts: Contacts): (substeps: number) => void {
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
    activations: reads(table.activations, "Activation"),
    slots: writes(table.slots, "vec4f"),
  });
  const move = workshop.kernel("move nodes", limitWgsl + moveWgsl, {
    nodes,
    states,
    motions,
    substances,
    slots: reads(table.slots, "vec4f"),
    presses: writes(table.presses, "vec4i"),
    debts: writes(table.debts, "Debt"),
  });
  return (substeps) => {
    begin.dispatch(table.nodeCount);
    contacts.find();
    for (let substep = 0; substep < substeps; substep++) {
      findForces.dispatch(table.elementCount);
      contacts.press();
      move.dispatch(table.nodeCount);
    }
    contacts.react();
  };
}
