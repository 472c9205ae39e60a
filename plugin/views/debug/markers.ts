import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, writes } from "../../../src/gpu/kernel.js";
import { wgsl } from "../../../src/gpu/module.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { markerSlipWgsl } from "../../../src/measure/slip.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { legendOfAsync } from "../measure.js";
import { Ribbons } from "../ribbons.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";

/** Their vertices take half of the 128 MiB that a default engine can bind. Later markers are left out. */
const MOST_MARKERS = 500_000;

const SLIP = { title: "Slip at markers", unit: "m/s", colors: STREAK_COLORS } as const;

/** Places the pins, and finds the largest slip by an integer maximum: positive floats are in the same order as their bits. */
const pinsWgsl = wgsl({ imports: [markerSlipWgsl] })`
// A pin stands out of the surface by this much, in grid units.
const HEIGHT = 0.4;
const WIDTH = 1.3;

fn run(index: u32) {
  if (index >= min(stage.markerCount, ${MOST_MARKERS}u)) {
    return;
  }
  let marker = markers[index];
  let placed = place(marker, 1.0);
  let slip = slipOfMarker(index);
  atomicMax(&largest[0], bitcast<u32>(max(slip.speed, 0.0)));
  // A solid's pin starts where the fluid is forced. A sheet's goes through it.
  let reaches = select(vec2f(-HEIGHT, HEIGHT), vec2f(0.0, marker.depth + HEIGHT), marker.isSheet == 0u);
  for (var point = 0u; point < POINTS; point++) {
    let position = periodicImage(placed.position) + reaches[point] * placed.normal;
    setPoint(index, point, RibbonPoint(position, slip.speed, WIDTH * placed.normal, slip.wetness));
  }
}
`;

const levelsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < arrayLength(&vertices)) {
    vertices[index].level /= max(largest[0], 1e-20);
  }
}
`;

/** A pin at each marker, along its normal, coloured by the speed at which the fluid slips past it. */
export function drawMarkers(source: ViewSource, gpu: GpuContext): ViewPass {
  const { fields, table } = source;
  const largest = gpu.buffer("largest slip", 4);
  const ribbons = new Ribbons(source, gpu, "markers", { points: 2, colors: SLIP.colors });
  const placePins = gpu.kernel({
    label: "marker pins",
    bindings: {
      stage: fields.stages.current,
      ...table.bindings,
      ...readsField("velocity", source.fields.velocity, "f32"),
      largest: writes(largest, "atomic<u32>"),
      ...ribbons.binding,
    },
    imports: [gridWgsl(fields.grid), pinsWgsl],
  });
  const setLevels = gpu.kernel({
    label: "marker levels",
    bindings: { largest: reads(largest, "f32"), ...ribbons.binding },
    code: levelsWgsl,
  });
  return {
    mesh: ribbons.mesh,
    update() {
      const count = Math.min(table.markerCount, MOST_MARKERS);
      ribbons.setCount(count);
      largest.clear();
      placePins.dispatch(count);
      setLevels.dispatch(4 * count);
    },
    readLegendAsync: () =>
      legendOfAsync(
        source,
        SLIP,
        largest.readAsync().then(([high]) => [0, high]),
      ),
  };
}
