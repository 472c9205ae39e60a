import { reads, uniform, writes } from "../../gpu/kernel.js";
import { Struct } from "../../gpu/struct.js";
import { float, workgroupSumWgsl } from "../../gpu/wgsl.js";
import { gridWgsl, scalarAtWgsl } from "../../grid/gridWgsl.js";
import { placeWgsl, type BodyTable } from "../../immersed/bodyTable.js";
import { sideStruct } from "../../immersed/solidField.js";
import type { TwoFluidFields } from "./mixture.js";

/** How far from a body's surface its wetness is measured, in cells: just clear of a sheet's seal. */
export const PROBE_GAP = 1.5;

/** A tick's report holds one for each row of the table of bodies. */
export const wetAreaStruct = new Struct("WetArea", {
  /** The shares of its outer surface, and of its sheets' inner sides, that have the first fluid beside them. */
  shares: "vec4f",
});

const MEASURE = /* wgsl */ `
fn run(body: u32, lane: u32) {
  var sums = vec4f();
  for (var index = bodies[body].firstMarker + lane; index < bodies[body].endMarker; index += WORKGROUP_SIZE) {
    let marker = markers[index];
    let placed = place(marker, 1.0);
    let gap = (${float(PROBE_GAP)} + marker.depth) * sides[index].outward * placed.normal;
    let wetness = saturate(vec2f(fractionAt(placed.position + gap), fractionAt(placed.position - gap)));
    let areas = marker.weight * vec2f(1.0, f32(marker.isSheet));
    sums += vec4f(areas * wetness, areas);
  }
  sums = sumOverWorkgroup(lane, sums);
  if (lane == 0u) {
    report[firstArea + body] = vec4f(sums.xy / max(sums.zw, vec2f(1e-30)), 0.0, 0.0);
  }
}
`;

/** `begin` adds the section to a tick's report, and `measure` fills it in at the tick's end. */
export function createWetAreas(
  { fields, fraction, solids }: TwoFluidFields,
  table: BodyTable,
): Record<"begin" | "measure", () => void> {
  const { gpu, grid, report } = fields;
  const first = gpu.buffer("first wet area", 16);
  const kernel = gpu.kernel({
    label: "wet areas",
    cooperative: true,
    bindings: {
      stage: fields.stages.current,
      firstArea: uniform(first, "u32"),
      ...table.bindings,
      sides: reads(solids.sides, sideStruct),
      fraction: reads(fraction, "f32"),
      report: writes(report.buffer, "vec4f"),
    },
    imports: [gridWgsl(grid), placeWgsl, scalarAtWgsl("fraction"), workgroupSumWgsl],
    code: MEASURE,
  });
  return {
    begin: () => first.write(Uint32Array.of(report.addSection(wetAreaStruct, table.ranges.length))),
    measure: () => kernel.dispatch(table.ranges.length),
  };
}
