import { wgsl } from "../../gpu/module.js";
import { stabilityWgsl } from "../stability.js";
import { directionWgsl } from "./tensorWgsl.js";

/**
 * A link pulls a node toward a point, once they are farther apart than its length. Its first corner is the node, and
 * the others make up the point. The x of a corner's data is its weight in the gap between the two.
 */
export const linkWgsl = wgsl({
  imports: [directionWgsl, stabilityWgsl],
  needs: ["settings", "softBodies", "states", "motions", "corners", "slots"],
})`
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
    // A node that lies on its anchor is driven, and needs no link.
    let support = corners[element.firstCorner + 1u].node;
    if (states[support].isAnchored == 0u || element.size == 0.0) {
      tension = vec3f();
      stableMass *= f32(states[support].isAnchored == 0u || states[support].isMounted == 0u);
    }
  }
  for (var index = element.firstCorner; index < element.endCorner; index++) {
    let weight = corners[index].data.x;
    slots[corners[index].slot] = vec4f(-weight * tension, abs(weight) * stableMass);
  }
}
`;
