import { readsField } from "../gpu/field.js";
import { writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import { placeWgsl, type BodyTable } from "../immersed/bodyTable.js";
import { slipWgsl } from "../immersed/stencil.js";
import type { FieldSet } from "../step/fieldSet.js";

/** The speed of the fluid past a marker, in grid units a second. `wetness` is 0 if its body is absent or it is off the grid, else 1. */
const slipStruct = new Struct("Slip", { speed: "f32", wetness: "f32" });

/** `slipOfMarker(index)`: a marker's `Slip` at the end of the last tick. */
export const markerSlipWgsl = wgsl({
  imports: [placeWgsl, slipWgsl("velocity"), slipStruct],
  needs: ["markers"],
})`
fn slipOfMarker(index: u32) -> Slip {
  let placed = place(markers[index], 1.0);
  var square = 0.0;
  for (var component = 0; component < DIMENSIONS; component++) {
    let slip = slipAt(stencilAt(component, placed.position), placed.velocity[component]);
    square += slip * slip;
  }
  let isWet = bodies[markers[index].body].isPresent == 1u && touchesGrid(stencilAt(DIMENSIONS, placed.position));
  return Slip(select(0.0, sqrt(square), isWet), f32(isWet));
}
`;

/**
 * The mean speed of the fluid past the markers in the box, at the end of the last tick, in grid units a second.
 * Given a count, it is that of the first markers.
 */
export function createSlipMeasure(fields: FieldSet, table: BodyTable): (count?: number) => Promise<number> {
  const slips = fields.gpu.buffer("measured slips", slipStruct.bytes);
  const kernel = fields.gpu.kernel({
    label: "measure slip",
    isRare: true,
    bindings: {
      stage: fields.stages.current,
      ...table.bindings,
      ...readsField("velocity", fields.velocity, "f32"),
      slips: writes(slips, slipStruct),
    },
    imports: [gridWgsl(fields.grid), markerSlipWgsl],
    code: /* wgsl */ `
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
    slips.reserve(slipStruct.bytes * table.markerCount);
    kernel.dispatch(count);
    const records = await slips.readAsync(slipStruct.bytes * count);
    const wetness = slipStruct.gather(records, "wetness");
    const wet = slipStruct
      .gather(records, "speed")
      .filter((speed, marker) => wetness[marker] === 1 && !Number.isNaN(speed));
    return wet.reduce((sum, slip) => sum + slip / wet.length, 0);
  };
}
