import { wgsl } from "../../gpu/module.js";
import { stabilityWgsl } from "../stability.js";
import { directionWgsl } from "./tensorWgsl.js";

/**
 * A link pulls a node toward a point, once they are farther apart than its length. Its first corner is the node, and
 * the others make up the point. The x of a corner's data is its weight in the gap between the two.
 */
export const linkWgsl = wgsl({
  imports: [directionWgsl, stabilityWgsl],
  needs: ["stage", "settings", "softBodies", "anchors", "states", "motions", "corners", "slots"],
})`
// A link to a dynamic body is a damper and a spring, whose force is integrated in time: dF/dt = stiffness·(rate +
// healing·gap). So the force makes no jump when the constants change, and a lasting gap closes.
fn yieldingTension(element: Element, gap: vec3f) -> vec3f {
  let anchor = anchors[element.anchor];
  let support = corners[element.firstCorner + 1u].node;
  let rate = states[support].velocity - states[corners[element.firstCorner].node].velocity;
  let gain = stage.subcycle * anchor.stiffness;
  if (element.size == 0.0) {
    states[support].springForce += gain * (rate + anchor.healing * gap);
    return states[support].springForce + anchor.damping * rate;
  }
  let along = direction(gap);
  let excess = length(gap) - element.size;
  let isTaut = excess > 0.0 || states[support].springForce.x > 0.0;
  let held = f32(isTaut) * max(0.0, states[support].springForce.x + gain * (dot(rate, along) + anchor.healing * excess));
  states[support].springForce.x = held;
  return f32(isTaut) * max(0.0, held + anchor.damping * dot(rate, along)) * along;
}

fn link(element: Element) {
  let body = softBodies[element.body];
  let first = motions[corners[element.firstCorner].node];
  var gap = vec3f();
  var rate = vec3f();
  var reach = 1.0;
  for (var index = element.firstCorner + 1u; index < element.endCorner; index++) {
    let weight = corners[index].data.x;
    gap += weight * (motions[corners[index].node].position - first.position);
    rate += weight * (motions[corners[index].node].velocity - first.velocity);
    reach += abs(weight) * f32(element.hasAnchor == 0u);
  }
  let stiffness = body.stretchShare * element.stiffness;
  // A link of some length is damped along itself alone, or it would brake its own turning.
  let along = direction(gap);
  let damped = gap + relaxation(body) * select(rate, dot(rate, along) * along, element.size > 1e-3);
  var tension = stiffness * max(0.0, length(damped) - element.size) * direction(damped);
  var stableMass = stiffness * reach * stableMassPerStiffness(body);
  if (element.hasAnchor == 1u) {
    let anchor = anchors[element.anchor];
    if (anchor.isPresent == 0u) {
      tension = vec3f();
    } else if (anchor.damping > 0.0) {
      tension = yieldingTension(element, gap);
      stableMass = settings.longestSubstep * (0.6 * anchor.damping + 0.3 * settings.longestSubstep * anchor.stiffness);
    }
  }
  for (var index = element.firstCorner; index < element.endCorner; index++) {
    let weight = corners[index].data.x;
    slots[corners[index].slot] = vec4f(-weight * tension, abs(weight) * stableMass);
  }
}
`;
