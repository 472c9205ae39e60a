import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { readsField } from "../../../src/gpu/field.js";
import { uniform } from "../../../src/gpu/kernel.js";
import { Ribbons } from "../drawing/ribbons.js";
import type { SettingsOf } from "../optionChecks.js";
import { Solids } from "../solids.js";
import { SpeedScale } from "../speedScale.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { STREAMLINES } from "../viewSettings.js";
import { PULSE_POINTS, RakeUpdate, streamlineKernelWgsl } from "./streamlineKernel.js";

/** A line runs this many of the box's longest sides each way, unless it ends sooner. */
const REACH = 1.5;
/** Its points lie this far apart, in grid units, or farther if it would have too many. */
const STRIDE = 0.6;
const MOST_POINTS = 512;

/** The lines along which the fluid moves at this instant, through points of the rake. */
export function drawStreamlines(context: ViewContext<SettingsOf<typeof STREAMLINES>>, rake: Mesh): ViewPass {
  const { source, gpu } = context;
  const { count = 24 } = context.settings();
  const { grid } = source;
  const length = REACH * Math.max(...grid.extent);
  const points = Math.min(MOST_POINTS, Math.ceil(length / STRIDE));
  const update = gpu.buffer("rake", RakeUpdate.bytes);
  const scale = new SpeedScale(context);
  const solids = new Solids(source, gpu);
  const ribbons = new Ribbons(context, points, { colors: scale.colorScale.colors, width: 1.3 });
  ribbons.setCount(2 * count);
  const trace = gpu.kernel({
    label: "streamlines",
    bindings: {
      rake: uniform(update, RakeUpdate),
      ...readsField("velocity", source.fields.velocity, "f32"),
      ...scale.binding,
      ...solids.binding,
      ...ribbons.binding,
    },
    imports: [streamlineKernelWgsl(grid, count, length / points)],
  });

  const readEnds = (): number[][] =>
    [-0.5, 0.5].map((y) =>
      Vector3.TransformCoordinates(new Vector3(0, y, 0), rake.computeWorldMatrix(true))
        .subtractInPlace(source.origin)
        .scaleInPlace(1 / grid.unit)
        .asArray(),
    );
  let drawn = "";
  let phase = 0;
  return {
    isStale: () => readEnds().join() !== drawn,
    update(elapsed) {
      const [start, end] = readEnds();
      drawn = [start, end].join();
      phase = (phase + (elapsed * scale.update(elapsed) * points) / (PULSE_POINTS * length)) % 1;
      solids.update();
      update.upload(RakeUpdate, [{ start, end, phase }]);
      trace.dispatch(2 * count);
    },
    readLegendAsync: () => scale.readLegendAsync(),
  };
}
