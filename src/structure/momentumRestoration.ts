import { reads, writes } from "../gpu/kernel.js";
import { workgroupSumWgsl } from "../gpu/wgsl.js";
import { motionStruct } from "./motion.js";
import { kindsWgsl, momentumErrorStruct, nodeStruct, softBodyStruct, summaryStruct } from "./records.js";
import type { StructureContext } from "./structureContext.js";

const spreadWgsl = /* wgsl */ `
fn run(group: u32, lane: u32) {
  let body = softBodies[group];
  let end = select(body.firstNode, body.endNode, body.isSwimmer == 1u);
  let centre = summaries[group].centre;
  var linear = vec4f();
  var angular = vec4f();
  var second = mat3x4f();
  for (var index = body.firstNode + lane; index < end; index += WORKGROUP_SIZE) {
    if (nodes[index].kind == MATERIAL) {
      let arm = motions[index].position - centre;
      let error = momentumErrors[index].pending + momentumErrors[index].accrued;
      let moment = vec4f(nodes[index].mass * arm, 0.0);
      linear += vec4f(error, nodes[index].mass);
      angular += vec4f(cross(arm, error), dot(moment.xyz, arm));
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
    momentumErrors[index] = MomentumError(nodes[index].mass * velocity, vec3f());
  }
}
`;

/**
 * Mass scaling gives a node artificial mass, which takes up momentum. A muscle changes that mass in time with the
 * stroke, so the error would add up to a thrust. A free body with muscles therefore gets the linear and angular
 * momentum back in the next tick, spread over its nodes as a rigid motion, which excites no vibration.
 *
 * Returns the function that spreads it. It runs after the summary, whose centre of mass it uses.
 */
export function createMomentumRestoration({ gpu, table }: StructureContext): () => void {
  const kernel = gpu.kernel({
    label: "spread momentum errors",
    cooperative: true,
    bindings: {
      nodes: reads(table.nodes, nodeStruct),
      motions: reads(table.motions, motionStruct),
      softBodies: reads(table.softBodies, softBodyStruct),
      summaries: reads(table.summaries, summaryStruct),
      momentumErrors: writes(table.momentumErrors, momentumErrorStruct),
    },
    imports: [kindsWgsl, workgroupSumWgsl],
    code: spreadWgsl,
  });
  return () => kernel.dispatch(table.activeCount > 0 ? table.ranges.size : 0);
}
