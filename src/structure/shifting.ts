import { reads, uniform, writes } from "../gpu/kernel.js";
import { Struct } from "../gpu/struct.js";
import type { Triple } from "../grid/grid.js";
import { pointStruct } from "../immersed/points.js";
import type { Workshop } from "./workshop.js";

const shiftStruct = new Struct("Shift", {
  by: "vec3f",
  nodeCount: "u32",
  bodyCount: "u32",
  firstMarker: "u32",
  tieCount: "u32",
});

const shiftWgsl = /* wgsl */ `
${shiftStruct.wgsl}
${pointStruct.wgsl}

fn run(index: u32) {
  if (index < shift.nodeCount && nodes[index].kind != TWIST) {
    let position = motions[index].position;
    states[index].offset -= position - states[index].start;
    states[index].start = position - shift.by;
    motions[index].position = position - shift.by;
  }
  if (index < shift.tieCount) {
    markers[shift.firstMarker + index].position -= shift.by;
  }
  if (index < shift.bodyCount) {
    summaries[index].centre -= shift.by;
    summaries[index].low -= shift.by;
    summaries[index].high -= shift.by;
  }
}
`;

/**
 * Returns the function that leaves the soft bodies where they are in the world when the grid has moved, between two
 * steps. Contacts and ties hold only differences of positions, and need nothing.
 */
export function createShifting({ gpu, table, bodies, prelude }: Workshop): (by: Triple) => void {
  const parameters = gpu.buffer("soft shift", shiftStruct.bytes);
  const record = shiftStruct.allocate(1);
  const kernel = gpu.kernel({
    label: "shift soft bodies",
    bindings: {
      shift: uniform(parameters, "Shift"),
      nodes: reads(table.nodes, "Node"),
      states: writes(table.states, "State"),
      motions: writes(table.motions, "Motion"),
      summaries: writes(table.summaries, "Summary"),
      markers: writes(bodies.markers, "Point"),
    },
    code: prelude + shiftWgsl,
  });
  return (by) => {
    const { nodeCount, tieCount, ranges } = table;
    if (nodeCount > 0) {
      const firstMarker = bodies.markerCount - tieCount;
      shiftStruct.write(record, 0, { by, nodeCount, tieCount, firstMarker, bodyCount: ranges.size });
      parameters.write(record);
      kernel.dispatch(Math.max(nodeCount, tieCount));
      gpu.submit();
    }
  };
}
