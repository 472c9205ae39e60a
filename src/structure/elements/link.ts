/**
 * A link pulls a node toward a point, once they are farther apart than its length. Its first corner is the node, and
 * the others make up the point. The x of a corner's data is its weight in the gap between the two.
 */
export const linkWgsl = /* wgsl */ `
// To an anchor that gives way, a link is a damper with a spring that takes up any lasting stretch. The spring's
// force is summed, so that it makes no jump when the anchor's constants change.
fn yieldingTension(element: Element, gap: vec3f) -> vec3f {
  let anchor = anchors[element.anchor - 1u];
  let hook = corners[element.firstCorner + 1u].node;
  let rate = states[hook].velocity - states[corners[element.firstCorner].node].velocity;
  let gain = stage.subcycle * anchor.stiffness;
  if (element.size == 0.0) {
    states[hook].held += gain * (rate + anchor.healing * gap);
    return states[hook].held + anchor.damping * rate;
  }
  let along = direction(gap);
  let excess = length(gap) - element.size;
  let isTaut = excess > 0.0 || states[hook].held.x > 0.0;
  let held = f32(isTaut) * max(0.0, states[hook].held.x + gain * (dot(rate, along) + anchor.healing * excess));
  states[hook].held.x = held;
  return f32(isTaut) * max(0.0, held + anchor.damping * dot(rate, along)) * along;
}

fn link(element: Element) {
  let body = substances[element.body];
  let first = motions[corners[element.firstCorner].node];
  var gap = vec3f();
  var rate = vec3f();
  var reach = 1.0;
  for (var index = element.firstCorner + 1u; index < element.endCorner; index++) {
    let weight = corners[index].data.x;
    gap += weight * (motions[corners[index].node].position - first.position);
    rate += weight * (motions[corners[index].node].velocity - first.velocity);
    reach += abs(weight) * f32(element.anchor == 0u);
  }
  let stiffness = body.stretchShare * element.stiffness;
  // A link of some length is damped along itself alone, or it would brake its own turning.
  let along = direction(gap);
  let damped = gap + relaxation(body) * select(rate, dot(rate, along) * along, element.size > 1e-3);
  var tension = stiffness * max(0.0, length(damped) - element.size) * direction(damped);
  var need = stiffness * reach * needPerStiffness(body);
  if (element.anchor > 0u) {
    let anchor = anchors[element.anchor - 1u];
    if (anchor.isPresent == 0u) {
      tension = vec3f();
    } else if (anchor.damping > 0.0) {
      tension = yieldingTension(element, gap);
      need = settings.longestSubstep * (0.6 * anchor.damping + 0.3 * settings.longestSubstep * anchor.stiffness);
    }
  }
  for (var index = element.firstCorner; index < element.endCorner; index++) {
    let weight = corners[index].data.x;
    slots[corners[index].slot] = vec4f(-weight * tension, abs(weight) * need);
  }
}
`;
