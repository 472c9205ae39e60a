import { FACE_KINDS } from "../boundaries/faceLayout.js";
import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { float } from "../gpu/wgsl.js";
import { rotationWgsl } from "../immersed/bodyTable.js";
import type { Contacts } from "./contact/contacts.js";
import { pressWgsl } from "./contact/press.js";
import { contactStruct, FRICTION, PRESS_SCALE } from "./contact/records.js";
import { bendWgsl } from "./elements/bend.js";
import { linkWgsl } from "./elements/link.js";
import { strainWgsl } from "./elements/strain.js";
import { motionStruct } from "./motion.js";
import { createMounts } from "./mounts.js";
import {
  activationStruct,
  anchorStruct,
  cornerStruct,
  elementStruct,
  markerWeightStruct,
  momentumErrorStruct,
  mountStruct,
  nodeStateStruct,
  nodeStruct,
  pressedStateStruct,
  softBodyStruct,
  softMarkerStruct,
  summaryStruct,
} from "./records.js";
import { DAMPED_STIFFENING, OWN_DAMPING } from "./stability.js";
import type { StructureContext } from "./structureContext.js";
import type { StructureTable } from "./structureTable.js";

/**
 * A node in contact needs this share of its mass on top of its `stableMass`, for the contact's spring. Chosen by trial;
 * `softHeap` and `softStack` guard it.
 */
const CONTACT_MASS = 0.35;
/** Nodes stop this far from a wall, in cells, so that a sheet on the floor can be seen. */
const WALL_GAP = 0.05;

const limitWgsl = wgsl({ needs: ["grid", "stage"] })`
fn isSolidFace(kinds: vec3u) -> vec3<bool> {
  return ((kinds == vec3u(${FACE_KINDS.wall})) | (kinds == vec3u(${FACE_KINDS.slip}))) & vec3(true, true, IS_3D);
}

// The part of a velocity that keeps a node in the box clear of the walls for a time.
fn withinWalls(velocity: vec3f, position: vec3f, duration: f32) -> vec3f {
  let least = select(velocity, min(vec3f(), ${float(WALL_GAP)} - position) / duration, isSolidFace(stage.lowKinds));
  let most = select(velocity, max(vec3f(), EXTENT - ${float(WALL_GAP)} - position) / duration, isSolidFace(stage.highKinds));
  return select(max(velocity, least), min(velocity, most), velocity > vec3f());
}

// Clamps a velocity to the speed limit, and in 2D to the plane. What is not finite becomes zero.
fn limited(velocity: vec3f) -> vec3f {
  let isFinite = (bitcast<vec3u>(velocity) & vec3u(0x7f800000u)) != vec3u(0x7f800000u);
  let bounded = clamp(velocity, vec3f(-stage.speedLimit), vec3f(stage.speedLimit));
  return select(vec3f(), bounded, isFinite & vec3(true, true, IS_3D));
}
`;

/** The invocations that find the elements' forces also press the contacts, each of at most this many markers. */
const MOST_MARKERS_EACH = 4;

export function countForceInvocations({ elementCount, softMarkerCount }: StructureTable): number {
  return Math.max(elementCount, Math.ceil(softMarkerCount / MOST_MARKERS_EACH));
}

const forcesWgsl = wgsl({ imports: [strainWgsl, bendWgsl, linkWgsl, pressWgsl] })`
fn findForce(element: Element) {
  if (element.kind == STRAIN) {
    stretch(element);
  } else if (element.kind == BEND) {
    bend(element);
  } else {
    link(element);
  }
}

fn run(index: u32) {
  if (index < settings.elementCount) {
    findForce(elements[index]);
  }
  if (index < settings.forceInvocations) {
    pressContacts(index, settings.forceInvocations);
  }
}
`;

const beginWgsl = wgsl({ imports: [rotationWgsl, limitWgsl] })`
// The velocity that takes a node to its place on its anchor.
fn drive(index: u32, node: Node) -> vec3f {
  let anchor = anchors[node.anchor];
  let arm = rotated(rotated(node.place, anchor.rotation), smallRotation(stage.fraction * anchor.turn));
  var goal = anchor.position + stage.fraction * anchor.travel + arm;
  if (anchor.damping.x > 0.0) {
    let lever = arm - anchor.centre;
    goal += mounts[node.anchor].shift + (rotated(lever, smallRotation(mounts[node.anchor].tilt)) - lever);
  }
  return limited((goal - motions[index].position) / stage.span);
}

fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  let node = nodes[index];
  var state = states[index];
  var pull = vec4f();
  var outward = vec3f();
  for (var entry = node.firstWeight; entry < node.endWeight; entry++) {
    let softMarker = markerWeights[entry].softMarker;
    pull += markerWeights[entry].weight * vec4f(softMarkers[softMarker].pull, softMarkers[softMarker].mass);
    outward += markerWeights[entry].weight * softMarkers[softMarker].outward;
  }
  state.isAnchored = u32(node.hasAnchor == 1u && anchors[node.anchor].isPresent == 1u);
  state.isMounted = u32(node.hasAnchor == 1u && anchors[node.anchor].damping.x > 0.0);
  state.isDriven = u32(state.isAnchored == 1u || node.kind == SUPPORT);
  state.drivenVelocity = vec3f();
  if (state.isAnchored == 1u) {
    state.drivenVelocity = drive(index, nodes[index]);
  }
  state.velocity = select(state.velocity, state.drivenVelocity, state.isDriven == 1u && state.isMounted == 0u);
  // A closed shell regains its volume by a move along its normals, which the fluid does not see. A force would only
  // raise the pressure of the incompressible fluid inside.
  let volumeCorrection = f32(1u - state.isDriven) * summaries[node.body].volumeCorrection * stage.span / stage.duration;
  let position = motions[index].position;
  state.isWet = u32(node.kind == MATERIAL && isInBox(position));
  let swelling = volumeCorrection * direction(outward);
  state.offset += select(swelling, withinWalls(swelling, position, 1.0), state.isWet == 1u) - (position - state.start);
  state.start = position;
  let displaced = f32(state.isWet) * (1.0 - state.lightness) * node.displaced;
  state.inertia = max(0.0, node.mass - f32(node.isSolid) * displaced);
  state.drag = pull.w / stage.span;
  state.push = pull.xyz / stage.span + state.drag * state.meanVelocity + (node.mass - displaced) * settings.gravity;
  state.effectiveMass = max(state.inertia, state.stableMass) + 0.5 * settings.longestSubstep * state.drag;
  state.mobility = f32(1u - state.isDriven) * node.area / max(state.effectiveMass, 1e-30);
  state.meanVelocity = vec3f();
  state.progress = stage.fraction - stage.span / stage.duration;
  states[index] = state;
}
`;

const lightnessWgsl = wgsl()`
fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  let place = clamp(periodicImage(motions[index].position), vec3f(), EXTENT) / SPACING - 0.5;
  var density = 0.0;
  for (var corner = 0; corner < 8; corner++) {
    let offset = (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
    let weights = select(1.0 - fract(place), fract(place), offset == vec3i(1));
    density += weights.x * weights.y * weights.z * cellDensity(vec3i(floor(place)) + offset);
  }
  states[index].lightness = 1.0 - density;
}
`;

const moveWgsl = wgsl({ imports: [limitWgsl] })`
// The velocity with which a node stays off the walls, after their friction.
fn offWalls(velocity: vec3f, position: vec3f) -> vec3f {
  let allowed = withinWalls(velocity, position, stage.subcycle);
  let isRough = select(stage.lowKinds, stage.highKinds, velocity > vec3f()) == vec3u(${FACE_KINDS.wall});
  let braking = ${float(FRICTION)} * length(vec3f(isRough) * (allowed - velocity));
  let sliding = select(vec3f(), allowed, allowed == velocity);
  return allowed - min(braking, length(sliding)) * direction(sliding);
}

fn dampedVelocity(index: u32, velocity: vec3f, damping: f32) -> vec3f {
  if (damping == 0.0) {
    return velocity;
  }
  let slow = mix(states[index].filteredVelocity, velocity, stage.subcycle / (stage.subcycle + damping / ${float(DAMPED_STIFFENING)}));
  states[index].filteredVelocity = slow;
  return mix(velocity, slow, damping / (damping + ${float(OWN_DAMPING)} * settings.longestSubstep));
}

fn run(index: u32) {
  if (index >= settings.nodeCount) {
    return;
  }
  var load = vec4f();
  let node = nodes[index];
  for (var slot = node.firstSlot; slot < node.endSlot; slot++) {
    load += slots[slot];
  }
  let dt = stage.subcycle;
  let state = states[index];
  let body = softBodies[node.body];
  var velocity = state.velocity;
  var stableMass = load.w;
  if (states[index].isPressed == 1u) {
    load += vec4f(vec3f(states[index].contactMove) / ${PRESS_SCALE} / settings.longestSubstep * states[index].effectiveMass / settings.longestSubstep, 0.0);
    states[index].contactMove = vec3i();
    states[index].isPressed = 0u;
    stableMass += ${float(CONTACT_MASS)} * max(state.inertia, load.w);
  }
  if (state.isDriven == 0u) {
    // Mass scaling: a node that is too light for its stiffness is given the mass that it lacks, so no substep is
    // unstable.
    let mass = max(state.inertia, stableMass);
    let isSwimmer = body.isSwimmer == 1u;
    var restoring = vec3f();
    if (isSwimmer) {
      restoring = momentumErrors[index].pending / max(stage.duration, settings.contactTime);
    }
    let force = load.xyz + state.push - state.drag * velocity + restoring;
    velocity = limited(velocity + dt * force / max(mass + dt * state.drag, 1e-30));
    if (isSwimmer) {
      momentumErrors[index].accrued += (mass - state.inertia) * (velocity - state.velocity) - dt * restoring;
    }
    if (state.isWet == 1u) {
      velocity = offWalls(velocity, motions[index].position);
    }
  }
  let offset = state.offset + dt * velocity;
  states[index].offset = offset;
  states[index].stableMass = load.w;
  states[index].meanVelocity += dt / stage.span * velocity;
  states[index].velocity = velocity;
  states[index].progress += dt / stage.duration;
  motions[index] = Motion(state.start + offset, dampedVelocity(index, velocity, body.damping));
}
`;

/**
 * Returns the function that takes the nodes through one stage of the fluid, in some substeps of symplectic Euler. The
 * fluid at a marker acts on them as the drag M·(u − v)/τ, where M is the mass of fluid that the marker moves, u its
 * predicted velocity, v the body's, and τ the stage's length. That exchange conserves momentum and can only lose
 * energy, so it is stable however light or stiff a body is.
 */
export function createSubstepping(context: StructureContext, contacts: Contacts): (substeps: number) => void {
  const { table } = context;
  const nodes = reads(table.nodes, nodeStruct);
  const states = writes(table.states, nodeStateStruct);
  const motions = writes(table.motions, motionStruct);
  const softBodies = reads(table.softBodies, softBodyStruct);
  const begin = context.kernel("begin soft stage", beginWgsl, {
    nodes,
    states,
    motions,
    anchors: reads(table.anchors, anchorStruct),
    softMarkers: reads(table.softMarkers, softMarkerStruct),
    markerWeights: reads(table.markerWeights, markerWeightStruct),
    summaries: reads(table.summaries, summaryStruct),
    mounts: reads(table.mounts, mountStruct),
  });
  const findForces = context.kernel("soft forces", forcesWgsl, {
    softBodies,
    states: writes(table.states, pressedStateStruct),
    contacts: writes(contacts.contacts, contactStruct),
    motions: reads(table.motions, motionStruct),
    elements: reads(table.elements, elementStruct),
    corners: reads(table.corners, cornerStruct),
    activations: reads(table.activations, activationStruct),
    slots: writes(table.slots, "vec4f"),
  });
  const move = context.kernel("move nodes", moveWgsl, {
    nodes,
    states,
    motions,
    softBodies,
    slots: reads(table.slots, "vec4f"),
    momentumErrors: writes(table.momentumErrors, momentumErrorStruct),
  });
  const moveMounts = createMounts(context);
  const { density } = context.fields;
  const findLightness =
    density && context.timelessKernel("density at the nodes", lightnessWgsl, { ...density, states, motions });
  return (substeps) => {
    findLightness?.dispatch(table.nodeCount);
    begin.dispatch(table.nodeCount);
    contacts.find();
    for (let substep = 0; substep < substeps; substep++) {
      findForces.dispatch(countForceInvocations(table));
      moveMounts();
      move.dispatch(table.nodeCount);
    }
    contacts.react();
  };
}
