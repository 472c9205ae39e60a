import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { searchWgsl } from "./search.js";

/** Others keep this many cells from a sheet, and from a solid. The grid seals such a gap. */
const SHEET_SKIN = 0.4;
const SOLID_SKIN = 0.05;
/**
 * A contact's spring and damper, over mass/dt² and mass/dt. Both surfaces find the contact, which doubles them. Chosen
 * by trial; `softHeap` and `softStack` guard them.
 */
const SPRING = 0.3;
const DAMPER = 0.15;
/**
 * The same against a free rigid body, which Havok moves a tick or more late, with the contact time in place of dt.
 * Chosen by trial; `softTrampoline` guards them.
 */
const LATE_SPRING = 0.8;
const LATE_DAMPER = 1;

/** Gives each soft marker its contact for the stage, if it has any. */
export const pairWgsl = wgsl({ imports: [searchWgsl] })`
fn mobilityOf(nodes: vec3u, weights: vec3f) -> f32 {
  return dot(weights, vec3f(states[nodes.x].mobility, states[nodes.y].mobility, states[nodes.z].mobility));
}

fn skinOf(point: ContactPoint) -> f32 {
  return select(${float(SHEET_SKIN)}, ${float(SOLID_SKIN)}, point.isSolid == 1u);
}

fn makeContact(softMarker: u32, partner: u32) -> Contact {
  let own = contactPoints[settings.firstMarker + softMarker];
  let other = contactPoints[partner - 1u];
  let height = dot(gapBetween(own.position, other.position), other.normal);
  // A solid knows its outside. Between sheets, the side is the one that the marker is on.
  var side = select(-1.0, 1.0, height >= 0.0);
  side = select(side, -sign(dot(own.normal, other.normal)), own.isSolid == 1u);
  side = select(side, 1.0, other.isSolid == 1u);
  var skin = skinOf(own) + skinOf(other);
  if (own.owner == other.owner) {
    skin = min(skin, 0.4 * distance(own.home, other.home));
  }
  var contact = Contact();
  contact.partner = partner;
  contact.normal = side * other.normal;
  contact.fullOverlap = skin - side * height;
  // Surfaces that start too close see their penetration gradually, since the whole spring would throw them apart.
  contact.overlap = min(contact.fullOverlap, contacts[softMarker].lastOverlap);
  contact.nodes = softMarkers[softMarker].nodes;
  contact.weights = softMarkers[softMarker].weights;
  var mobility = mobilityOf(contact.nodes, contact.weights);
  var late = vec2f(1e30);
  if (other.owner == RIGID) {
    contact.velocity = other.velocity;
    contact.next = atomicExchange(&contactLists[partner - 1u], softMarker + 1u);
    late = vec2f(${float(LATE_SPRING)} / settings.contactTime, ${float(LATE_DAMPER)}) / max(other.mobility * settings.contactTime, 1e-30);
  } else {
    contact.otherNodes = softMarkers[partner - 1u - settings.firstMarker].nodes;
    contact.otherWeights = softMarkers[partner - 1u - settings.firstMarker].weights;
    mobility += mobilityOf(contact.otherNodes, contact.otherWeights);
  }
  let firm = vec2f(${float(SPRING)} / settings.longestSubstep, ${float(DAMPER)}) / max(mobility * settings.longestSubstep, 1e-30);
  contact.stiffness = own.area * min(firm.x, late.x);
  contact.damping = own.area * min(firm.y, late.y);
  return contact;
}

fn run(softMarker: u32) {
  if (settings.firstMarker + softMarker >= stage.markerCount) {
    return;
  }
  let partner = findPartner(settings.firstMarker + softMarker, contacts[softMarker].lastOverlap > 0.0);
  if (partner != 0u) {
    contacts[softMarker] = makeContact(softMarker, partner);
  } else {
    contacts[softMarker].partner = 0u;
    contacts[softMarker].lastOverlap = 0.0;
  }
}
`;
