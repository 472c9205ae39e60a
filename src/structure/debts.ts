import { reads, writes } from "../gpu/kernel.js";
import { workgroupSumWgsl } from "../gpu/wgsl.js";
import type { Workshop } from "./workshop.js";

const shareOutWgsl = /* wgsl */ `
fn run(group: u32, lane: u32) {
  let body = substances[group];
  let end = select(body.firstNode, body.endNode, body.isSwimmer == 1u);
  let centre = summaries[group].centre;
  var linear = vec4f();
  var angular = vec4f();
  var second = mat3x4f();
  for (var index = body.firstNode + lane; index < end; index += WORKGROUP_SIZE) {
    if (nodes[index].kind == MATERIAL) {
      let arm = motions[index].position - centre;
      let debt = debts[index].owed + debts[index].taken;
      let moment = vec4f(nodes[index].mass * arm, 0.0);
      linear += vec4f(debt, nodes[index].mass);
      angular += vec4f(cross(arm, debt), dot(moment.xyz, arm));
      second += mat3x4f(arm.x * moment, arm.y * moment, arm.z * moment);
    }
  }
  linear = sumOverWorkgroup(lane, linear);
  angular = sumOverWorkgroup(lane, angular);

  // The rows of the inertia tensor over the polar moment, kept from being singular for a body that is a line.
  let polar = max(angular.w, 1e-30);
  let a = vec3f(1.0001, 0.0, 0.0) - sumOverWorkgroup(lane, second[0]).xyz / polar;
  let b = vec3f(0.0, 1.0001, 0.0) - sumOverWorkgroup(lane, second[1]).xyz / polar;
  let c = vec3f(0.0, 0.0, 1.0001) - sumOverWorkgroup(lane, second[2]).xyz / polar;
  let spin = mat3x3f(cross(b, c), cross(c, a), cross(a, b)) * (angular.xyz / polar) / dot(a, cross(b, c));
  for (var index = body.firstNode + lane; index < end; index += WORKGROUP_SIZE) {
    let velocity = linear.xyz / linear.w + cross(spin, motions[index].position - centre);
    debts[index] = Debt(nodes[index].mass * velocity, vec3f());
  }
}
`;

/**
 * Mass that is lent to a node takes up momentum. A muscle changes its node's need in time with the stroke, so that
 * would add up to a thrust. A swimmer therefore gets the momentum and its moment back in the next step, as the push
 * of a rigid motion, which excites no vibration. Returns the function that shares it out, after the summary.
 */
export function createDebtSharing({ gpu, table, prelude }: Workshop): () => void {
  const kernel = gpu.kernel({
    label: "share soft debts out",
    cooperative: true,
    bindings: {
      nodes: reads(table.nodes, "Node"),
      motions: reads(table.motions, "Motion"),
      substances: reads(table.substances, "Substance"),
      summaries: reads(table.summaries, "Summary"),
      debts: writes(table.debts, "Debt"),
    },
    code: prelude + workgroupSumWgsl + shareOutWgsl,
  });
  return () => kernel.dispatch(table.activeCount > 0 ? table.ranges.size : 0);
}
