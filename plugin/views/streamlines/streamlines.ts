import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { readsField } from "../../../src/gpu/field.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { uniform } from "../../../src/gpu/kernel.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { Ribbons } from "../ribbons.js";
import { Solids } from "../solids.js";
import { SpeedScale } from "../speedScale.js";
import { View, type ViewPass } from "../view.js";
import type { IFluidStreamlinesView } from "../viewOptions.js";
import type { ViewSource } from "../viewSource.js";
import { createRake, defaultRake, type Ends } from "./rake.js";
import { PULSE_POINTS, RakeUpdate, streamlineKernelWgsl } from "./streamlineKernel.js";

export interface StreamlineSettings {
  readonly count: number;
  readonly color?: Color3;
  readonly rake?: Ends;
}

/** A line runs this many of the box's longest sides each way, unless it ends sooner. */
const REACH = 1.5;
/** Its points lie this far apart, in grid units, or farther if it would have too many. */
const STRIDE = 0.6;
const MOST_POINTS = 512;

function drawStreamlines(
  source: ViewSource,
  gpu: GpuContext,
  rake: Mesh,
  { count, color }: StreamlineSettings,
): ViewPass {
  const { grid } = source;
  const length = REACH * Math.max(...grid.extent);
  const points = Math.min(MOST_POINTS, Math.ceil(length / STRIDE));
  const colors = color ? [color] : STREAK_COLORS;
  const update = gpu.buffer("rake", RakeUpdate.bytes);
  const scale = new SpeedScale(source, gpu);
  const solids = new Solids(source, gpu);
  const ribbons = new Ribbons(source, gpu, "streamlines", { points, colors });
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
    mesh: ribbons.mesh,
    isStale: () => readEnds().join() !== drawn,
    update(elapsed) {
      const [start, end] = readEnds();
      drawn = [start, end].join();
      phase = (phase + (elapsed * scale.update(elapsed) * points) / (PULSE_POINTS * length)) % 1;
      solids.update();
      update.upload(RakeUpdate, [{ start, end, phase }]);
      trace.dispatch(2 * count);
    },
    readLegendAsync: () => scale.readLegendAsync(colors),
  };
}

/** Streamlines, and their rake, which outlives a device and a grid. */
export class StreamlinesView extends View implements IFluidStreamlinesView {
  public readonly rake: Mesh;
  /** Of the box, when the rake last went with it. */
  private readonly center: Vector3;

  public constructor(source: ViewSource, settings: StreamlineSettings) {
    const rake = createRake(source, settings.rake ?? defaultRake(source));
    try {
      super(source, "streamlines", (gpu) => drawStreamlines(source, gpu, rake, settings));
    } catch (error) {
      rake.dispose();
      throw error;
    }
    this.rake = rake;
    this.center = source.box.center.clone();
    rake.onDisposeObservable.add(() => this.dispose());
    this.onDisposeObservable.add(() => rake.isDisposed() || rake.dispose());
  }

  protected override update(): ViewPass | undefined {
    const { rake, center } = this;
    const now = this.source.box.center;
    if (!rake.parent) {
      rake.position.addInPlace(now.subtract(center));
    }
    center.copyFrom(now);
    rake.setEnabled(this.isVisible);
    return super.update();
  }
}
