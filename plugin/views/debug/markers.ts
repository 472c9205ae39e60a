import { readsField } from "../../../src/gpu/field.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { markerSlipWgsl } from "../../../src/measure/slip.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { ColorScale, GIVEN_RANGE } from "../colorScale.js";
import { Ribbons } from "../drawing/ribbons.js";
import type { SettingsOf } from "../optionChecks.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { MARKERS } from "../viewSettings.js";
import { partsShown } from "../viewSource.js";

const SlipUpdate = new Struct("SlipUpdate", GIVEN_RANGE);

/** Their vertices take half of the 128 MiB that a default engine can bind. Later markers are left out. */
const MOST_MARKERS = 500_000;

const SLIP = { title: "Slip at markers", unit: "m/s", colors: STREAK_COLORS } as const;

/** Places the pins, and finds the largest slip by an integer maximum: positive floats are in the same order as their bits. */
const pinsWgsl = wgsl({ imports: [markerSlipWgsl] })`
// A pin stands out of the surface by this much, in grid units.
const HEIGHT = 0.4;

fn run(index: u32) {
  if (index >= min(stage.markerCount, ${MOST_MARKERS}u)) {
    return;
  }
  let marker = markers[index];
  let placed = place(marker, 1.0);
  let slip = slipOfMarker(index);
  let presence = shown[marker.body];
  atomicMax(&largest[0], bitcast<u32>(presence * max(slip.speed, 0.0)));
  // A solid's pin starts where the fluid is forced. A sheet's goes through it.
  let reaches = select(vec2f(-HEIGHT, HEIGHT), vec2f(0.0, marker.depth + HEIGHT), marker.isSheet == 0u);
  for (var point = 0u; point < POINTS; point++) {
    let position = periodicImage(placed.position) + reaches[point] * placed.normal;
    setPoint(index, point, RibbonPoint(position, slip.speed, placed.normal, presence * slip.wetness));
  }
}
`;

const levelsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&vertices)) {
    let range = select(vec2f(0.0, max(largest[0], 1e-20)), update.givenRange, update.hasRange == 1u);
    vertices[index].level = (vertices[index].level - range.x) / (range.y - range.x);
  }
}
`;

/** A pin at each marker, along its normal, coloured by the speed at which the fluid slips past it. */
export function drawMarkers(context: ViewContext<SettingsOf<typeof MARKERS>>): ViewPass {
  const { source, gpu } = context;
  const { fields, table } = source;
  const scale = new ColorScale(context, SLIP);
  const largest = gpu.buffer("largest slip", 4);
  const update = gpu.buffer("slip update", SlipUpdate.bytes);
  const shown = gpu.buffer("bodies shown", 4);
  const ribbons = new Ribbons(context, 2, { colors: scale.colors, width: 1.4 });
  const placePins = gpu.kernel({
    label: "marker pins",
    bindings: {
      stage: fields.stages.current,
      ...table.bindings,
      ...readsField("velocity", source.fields.velocity, "f32"),
      shown: reads(shown, "f32"),
      largest: writes(largest, "atomic<u32>"),
      ...ribbons.binding,
    },
    imports: [gridWgsl(fields.grid), pinsWgsl],
  });
  const setLevels = gpu.kernel({
    label: "marker levels",
    bindings: { update: uniform(update, SlipUpdate), largest: reads(largest, "f32"), ...ribbons.binding },
    code: levelsWgsl,
  });
  return {
    update() {
      const count = Math.min(table.markerCount, MOST_MARKERS);
      ribbons.setCount(count);
      const presences = new Float32Array(source.rows.bodies.length);
      for (const row of partsShown(source, context.settings().bodies).flatMap(
        (part) => source.rows.of(part) ?? [],
      )) {
        presences[row] = 1;
      }
      shown.reserve(presences.byteLength);
      shown.write(presences);
      update.upload(SlipUpdate, [scale.given]);
      largest.clear();
      placePins.dispatch(count);
      setLevels.dispatch(4 * count);
    },
    readLegendAsync: () => scale.legendAsync(async () => [0, ...(await largest.readAsync())]),
  };
}
