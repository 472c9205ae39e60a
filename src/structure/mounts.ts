import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { workgroupSumWgsl } from "../gpu/wgsl.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { motionStruct } from "./motion.js";
import { anchorStruct, mountStruct, nodeStateStruct, nodeStruct } from "./records.js";
import type { StructureContext } from "./structureContext.js";

const moveMountsWgsl = wgsl({ imports: [workgroupSumWgsl] })`
fn isHeldBy(anchor: u32, index: u32) -> bool {
  return nodes[index].hasAnchor == 1u && nodes[index].anchor == anchor;
}

fn solveSymmetric(matrix: mat3x3f, right: vec3f) -> vec3f {
  let scale = 1.0 / (matrix[0].x + matrix[1].y + matrix[2].z);
  let m = scale * matrix;
  let cofactors = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  return cofactors * (scale * right) / dot(m[0], cofactors[0]);
}

// Solves for the mount's twist relative to the anchor, with the dampers and the fluid's drag implicit.
fn run(group: u32, lane: u32) {
  let anchor = anchors[group];
  var mount = mounts[group];
  let dt = stage.subcycle;
  let centre = anchor.position + stage.fraction * anchor.travel + anchor.centre;
  let end = select(anchor.firstNode, anchor.endNode, anchor.damping.x > 0.0);
  // The momentum, with the mass. Its moment. The mass's first moment. Its second moments.
  var sums = array<vec4f, 5>();
  for (var index = anchor.firstNode + lane; index < end; index += WORKGROUP_SIZE) {
    if (isHeldBy(group, index)) {
      var load = vec4f(states[index].push, 0.0);
      for (var slot = nodes[index].firstSlot; slot < nodes[index].endSlot; slot++) {
        load += slots[slot];
      }
      let own = max(states[index].inertia, load.w);
      let mass = own + dt * states[index].drag;
      let arm = motions[index].position - centre;
      let momentum = own * states[index].velocity + dt * load.xyz - mass * states[index].drivenVelocity;
      sums[0] += vec4f(momentum, mass);
      sums[1] += vec4f(cross(arm, momentum), 0.0);
      sums[2] += vec4f(mass * arm, 0.0);
      sums[3] += vec4f(mass * arm * arm, 0.0);
      sums[4] += vec4f(mass * arm.yzx * arm.zxy, 0.0);
    }
  }
  for (var sum = 0; sum < 5; sum++) {
    sums[sum] = sumOverWorkgroup(lane, sums[sum]);
  }
  if (end == anchor.firstNode) {
    return;
  }

  let damping = select(1e-3, 1.0, mount.isSet == 1u) * anchor.damping;
  let stiffness = f32(mount.isSet) * anchor.stiffness;
  let mass = sums[0].w + dt * damping.x;
  let momentum = sums[0].xyz - dt * mount.force;
  let mean = sums[2].xyz / mass;
  let squares = sums[3].xyz - mass * mean * mean;
  let products = mass * mean.yzx * mean.zxy - sums[4].xyz;
  let diagonal = squares.yzx + squares.zxy + dt * damping.y;
  let inertia = mat3x3f(diagonal.x, products.z, products.y, products.z, diagonal.y, products.x, products.y, products.x, diagonal.z);
  let moment = sums[1].xyz - dt * mount.torque - cross(mean, momentum);
  let spin = select(vec3f(0.0, 0.0, moment.z / diagonal.z), solveSymmetric(inertia, moment), IS_3D);
  let velocity = (momentum / mass - cross(spin, mean)) * vec3f(1.0, 1.0, f32(IS_3D));
  for (var index = anchor.firstNode + lane; index < end; index += WORKGROUP_SIZE) {
    if (isHeldBy(group, index)) {
      states[index].velocity = states[index].drivenVelocity + velocity + cross(spin, motions[index].position - centre);
    }
  }

  let impulse = dt * (mount.force + damping.x * velocity);
  mount.impulse += impulse;
  mount.angularImpulse += dt * (mount.torque + damping.y * spin);
  mount.shift += dt * velocity;
  mount.tilt += dt * spin;
  // The springs' loads are integrated in time, so they make no jump when the constants change.
  mount.force += dt * stiffness.x * (velocity + anchor.healing * mount.shift);
  mount.torque += dt * stiffness.y * (spin + anchor.healing * mount.tilt);
  if (lane == 0u) {
    mounts[group] = mount;
  }
}
`;

/**
 * Returns the function that finds, for one substep, the velocity of the nodes that dynamic bodies hold. Havok gets
 * their pull a tick or more late, so a rigid joint would be unstable. The nodes of one anchor therefore form a rigid
 * mount, which a spring and a damper in each of its six motions join to the body's centre of mass.
 */
export function createMounts(context: StructureContext): () => void {
  const { table, gpu, fields } = context;
  const bindings = {
    stage: fields.stages.current,
    nodes: reads(table.nodes, nodeStruct),
    states: writes(table.states, nodeStateStruct),
    motions: reads(table.motions, motionStruct),
    slots: reads(table.slots, "vec4f"),
    anchors: reads(table.anchors, anchorStruct),
    mounts: writes(table.mounts, mountStruct),
  };
  const kernel = gpu.kernel({
    label: "move mounts",
    cooperative: true,
    bindings,
    imports: [gridWgsl(fields.grid), moveMountsWgsl],
  });
  return () => kernel.dispatch(table.hasMounts ? table.anchorCount : 0);
}
