import { readsField } from "../../gpu/field.js";
import { writes } from "../../gpu/kernel.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { Forcing } from "../../immersed/forcing.js";
import { impulseStruct, innerImpulseStruct } from "../../immersed/forcingRecords.js";
import { reachWgsl } from "../../immersed/solidField.js";
import { cellOfWgsl, type TwoFluidFields } from "./mixture.js";

const GATHER = /* wgsl */ `
// The impulse on the nodes of the cells that a point owns, and its moment about the point.
fn gather(index: u32, reach: Reach) -> mat2x3f {
  var sum = mat2x3f();
  for (var z = reach.low.z; z <= reach.high.z; z++) {
    for (var y = reach.low.y; y <= reach.high.y; y++) {
      for (var x = reach.low.x; x <= reach.high.x; x++) {
        let cell = vec3i(x, y, z);
        if (isInGrid(cell) && hasOwner(cell) && ownerOf(cell) == index) {
          var impulse = vec3f();
          for (var component = 0; component < DIMENSIONS; component++) {
            impulse[component] = received(historyIndex(component, cell));
          }
          sum += mat2x3f(impulse, cross((vec3f(cell) + 0.5 - reach.centre) * SPACING, impulse));
        }
      }
    }
  }
  return sum;
}

fn run(index: u32) {
  if (index >= stage.markerCount + stage.innerPointCount || !isWall(pointAt(index))) {
    return;
  }
  let point = pointAt(index);
  let placed = place(point, stage.fraction);
  let load = gather(index, reachOf(index, point, placed.position));
  let moment = load[1] + cross(placed.lever, load[0]);
  let spin = mix(bodies[point.body].startSpin, bodies[point.body].endSpin, stage.fraction);
  let work = dot(load[0], placed.velocity) + dot(load[1], spin);
  if (index < stage.markerCount) {
    impulses[index].momentum -= load[0];
    impulses[index].angularMomentum -= moment;
    impulses[index].work -= work;
  } else {
    let inner = index - stage.markerCount;
    innerImpulses[inner].momentum -= load[0];
    innerImpulses[inner].angularMomentum -= moment;
    innerImpulses[inner].work -= work;
  }
}
`;

/**
 * The forces and the projection leave in `history` the impulse that each node gives its body. This adds those to the records
 * of the points that own them, in a fixed order, so that runs repeat bit for bit.
 */
export function createWallLoads({ fields, solids }: TwoFluidFields, forcing: Forcing): () => void {
  const kernel = fields.gpu.kernel({
    label: "gather wall loads",
    bindings: {
      stage: fields.stages.current,
      ...solids.points,
      ...solids.solidity,
      ...readsField("received", fields.history, "f32"),
      impulses: writes(forcing.impulses, impulseStruct),
      innerImpulses: writes(forcing.innerImpulses, innerImpulseStruct),
    },
    imports: [gridWgsl(fields.grid), cellOfWgsl, reachWgsl],
    code: GATHER,
  });
  return () => kernel.dispatch(solids.pointCount);
}
