import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes } from "../../gpu/kernel.js";
import { placeWgsl, type BodyTable } from "../../immersed/bodyTable.js";
import type { FlowFields } from "../../step/fields.js";

/**
 * Turns the subgrid fluxes down in the cells round each marker, by giving them a large negative eddy
 * viscosity. The jump in velocity there is a wall, not an eddy: smearing it would add a false skin friction.
 */
export function createShelter(fields: FlowFields, table: BodyTable, eddyViscosity: GpuBuffer): () => void {
  const kernel = fields.gpu.kernel({
    label: "shelter walls",
    bindings: {
      stage: fields.stages.current,
      markers: reads(table.markers, "Point"),
      bodies: reads(table.bodies, "Body"),
      eddyViscosity: writes(eddyViscosity, "atomic<u32>"),
    },
    code: /* wgsl */ `
${fields.prelude}
${placeWgsl}
const SHELTERED = bitcast<u32>(-1e30f);

fn run(index: u32) {
  if (index >= stage.markerCount || bodies[markers[index].body].isPresent == 0u) {
    return;
  }
  let position = periodicImage(place(markers[index], stage.fraction).position);
  if (any(position < vec3f()) || any(position > EXTENT)) {
    return;
  }
  let low = vec3i(floor(cellCoordinates(position) - 0.5));
  for (var corner = 0; corner < (1 << DIMENSIONS); corner++) {
    atomicStore(&eddyViscosity[scalarIndex(low + ((vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1)))], SHELTERED);
  }
}
`,
  });
  return () => kernel.dispatch(table.markerCount);
}
