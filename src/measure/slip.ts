import { readsField } from "../gpu/field.js";
import { reads, writes } from "../gpu/kernel.js";
import { placeWgsl, type BodyTable } from "../immersed/bodyTable.js";
import { slipWgsl, stencilWgsl } from "../immersed/stencil.js";
import type { FieldSet } from "../step/fieldSet.js";

/** `slipOfMarker(index)`: the speed of the fluid past a marker at the end of the last step, or −1 if it does not count. */
export const markerSlipWgsl = /* wgsl */ `
${placeWgsl}
${stencilWgsl}
${slipWgsl("velocity")}

fn slipOfMarker(index: u32) -> f32 {
  let placed = place(markers[index], 1.0);
  var square = 0.0;
  for (var component = 0; component < DIMENSIONS; component++) {
    let slip = slipAt(stencilAt(component, placed.position), placed.velocity[component]);
    square += slip * slip;
  }
  let counts = bodies[markers[index].body].isPresent == 1u && touchesGrid(stencilAt(DIMENSIONS, placed.position));
  return select(-1.0, sqrt(square), counts);
}
`;

/**
 * The mean speed of the fluid past the markers in the box, at the end of the last step, in grid units a second.
 * Given a count, it is that of the first markers.
 */
export function createSlipMeasure(fields: FieldSet, table: BodyTable): (count?: number) => Promise<number> {
  const slips = fields.gpu.buffer("measured slips", 4);
  const kernel = fields.gpu.kernel({
    label: "measure slip",
    isRare: true,
    bindings: {
      stage: fields.stages.current,
      markers: reads(table.markers, "Point"),
      bodies: reads(table.bodies, "Body"),
      ...readsField("velocity", fields.velocity, "f32"),
      slips: writes(slips, "f32"),
    },
    code: /* wgsl */ `
${fields.prelude}
${markerSlipWgsl}

fn run(index: u32) {
  if (index < stage.markerCount) {
    slips[index] = slipOfMarker(index);
  }
}
`,
  });
  return async (count = table.markerCount) => {
    if (count === 0) {
      return 0;
    }
    slips.reserve(4 * table.markerCount);
    kernel.dispatch(count);
    const wet = (await slips.readAsync(4 * count)).filter((slip) => slip >= 0);
    return wet.reduce((sum, slip) => sum + slip / wet.length, 0);
  };
}
