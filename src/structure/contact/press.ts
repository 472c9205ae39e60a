import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { FRICTION, PRESS_SCALE } from "./records.js";

/**
 * Surfaces that start too close move apart at this share of the highest speed in the flow. Chosen by trial;
 * `softCrumple` guards it.
 */
const EASING = 0.1;
/**
 * They move apart by at most this many cells in a contact time, or the speed that they gain would raise that rate in
 * turn.
 */
const MOST_EASED = 0.02;

/** `pressContacts(first, stride)`: adds one substep of every stride-th contact to its nodes' `contactMove`. */
export const pressWgsl = wgsl({ needs: ["stage", "settings", "contacts", "states"] })`
// How far a marker has moved in this stage, and its velocity.
fn moveOf(nodes: vec3u, weights: vec3f) -> mat2x3f {
  var sum = mat2x3f();
  for (var corner = 0; corner < DIMENSIONS; corner++) {
    sum += weights[corner] * mat2x3f(states[nodes[corner]].offset, states[nodes[corner]].velocity);
  }
  return sum;
}

fn pressNodes(nodes: vec3u, weights: vec3f, force: vec3f) {
  for (var corner = 0; corner < DIMENSIONS; corner++) {
    let node = nodes[corner];
    let travel = weights[corner] * settings.longestSubstep / max(states[node].effectiveMass, 1e-30) * settings.longestSubstep * force;
    let amount = vec3i(round(${PRESS_SCALE} * clamp(travel, vec3f(-1.0), vec3f(1.0))));
    atomicAdd(&states[node].contactMove[0], amount.x);
    atomicAdd(&states[node].contactMove[1], amount.y);
    atomicAdd(&states[node].contactMove[2], amount.z);
    atomicStore(&states[node].isPressed, 1u);
  }
}

fn press(softMarker: u32) {
  let contact = contacts[softMarker];
  let isSoft = contact.partner > settings.firstMarker;
  var relative = moveOf(contact.nodes, contact.weights) - mat2x3f(contact.travel * contact.normal, contact.velocity);
  if (isSoft) {
    relative -= moveOf(contact.otherNodes, contact.otherWeights);
  }
  let overlap = max(0.0, contact.overlap - dot(relative[0], contact.normal));
  if (overlap > 0.0) {
    let parting = dot(relative[1], contact.normal);
    let push = max(0.0, contacts[softMarker].stiffness * overlap - contacts[softMarker].damping * parting);
    let sliding = relative[1] - parting * contact.normal;
    let force = push * contact.normal - min(${float(FRICTION)} * push, contacts[softMarker].damping * length(sliding)) * direction(sliding);
    contacts[softMarker].impulse += stage.subcycle * force;
    pressNodes(contact.nodes, contact.weights, force);
    if (isSoft) {
      pressNodes(contact.otherNodes, contact.otherWeights, -force);
    }
  }
  let easing = min(${float(EASING)} * stage.crossingRate, ${float(MOST_EASED)} / settings.contactTime);
  contacts[softMarker].lastOverlap = overlap;
  contacts[softMarker].travel = contact.travel + stage.subcycle * dot(contact.velocity, contact.normal);
  contacts[softMarker].overlap = min(contact.fullOverlap, contact.overlap + stage.subcycle * easing);
}

fn nextInContact(first: u32, stride: u32) -> u32 {
  var softMarker = first;
  while (softMarker < settings.softMarkerCount && contacts[softMarker].partner == 0u) {
    softMarker += stride;
  }
  return softMarker;
}

fn pressContacts(first: u32, stride: u32) {
  for (var softMarker = nextInContact(first, stride); softMarker < settings.softMarkerCount; softMarker = nextInContact(softMarker + stride, stride)) {
    press(softMarker);
  }
}
`;
