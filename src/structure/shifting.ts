import { reads, uniform, writes } from "../gpu/kernel.js";
import { Struct } from "../gpu/struct.js";
import type { Triple } from "../grid/grid.js";
import { pointStruct } from "../immersed/points.js";
import { motionStruct } from "./motion.js";
import { kindsWgsl, nodeStateStruct, nodeStruct, summaryStruct } from "./records.js";
import type { StructureContext } from "./structureContext.js";

const shiftStruct = new Struct("Shift", {
  by: "vec3f",
  nodeCount: "u32",
  bodyCount: "u32",
  firstMarker: "u32",
  softMarkerCount: "u32",
});

const shiftWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < shift.nodeCount && nodes[index].kind != ROTATION) {
    let position = motions[index].position;
    states[index].offset -= position - states[index].start;
    states[index].start = position - shift.by;
    motions[index].position = position - shift.by;
  }
  if (index < shift.softMarkerCount) {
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
 * ticks. Contacts and soft markers hold only differences of positions, and need no change.
 */
export function createShifting({ gpu, table, bodies }: StructureContext): (by: Triple) => void {
  const parameters = gpu.buffer("soft shift", shiftStruct.bytes);
  const record = shiftStruct.allocate(1);
  const kernel = gpu.kernel({
    label: "shift soft bodies",
    bindings: {
      shift: uniform(parameters, shiftStruct),
      nodes: reads(table.nodes, nodeStruct),
      states: writes(table.states, nodeStateStruct),
      motions: writes(table.motions, motionStruct),
      summaries: writes(table.summaries, summaryStruct),
      markers: writes(bodies.markers, pointStruct),
    },
    imports: [kindsWgsl],
    code: shiftWgsl,
  });
  return (by) => {
    const { nodeCount, softMarkerCount, ranges } = table;
    if (nodeCount > 0) {
      const firstMarker = bodies.markerCount - softMarkerCount;
      shiftStruct.write(record, 0, { by, nodeCount, softMarkerCount, firstMarker, bodyCount: ranges.size });
      parameters.write(record);
      kernel.dispatch(Math.max(nodeCount, softMarkerCount));
      gpu.submit();
    }
  };
}
