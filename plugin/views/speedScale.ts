import { readsField } from "../../src/gpu/field.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { uniform, writes, type Binding } from "../../src/gpu/kernel.js";
import { wgsl } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import { workgroupSumWgsl } from "../../src/gpu/wgsl.js";
import { gridWgsl, velocityAtWgsl } from "../../src/grid/gridWgsl.js";
import type { ColorMap } from "./colorMaps.js";
import { seedingWgsl } from "./seeding.js";
import { TopSpeed } from "./topSpeed.js";
import type { IFluidLegendScale } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** In grid units a second: the speed at the top of the colour map, and the recent peak. */
const Speeds = new Struct("Speeds", { top: "f32", peak: "f32" });

const scaleWgsl = wgsl({ imports: [velocityAtWgsl, seedingWgsl, workgroupSumWgsl, Speeds] })`
const PROBES = 512u;
// top = HEADROOM × the root mean square speed, kept between LEAST_PART_OF_PEAK × peak and the peak.
const HEADROOM = 3.0;
const LEAST_PART_OF_PEAK = 0.15;

fn run(group: u32, lane: u32) {
  seedRandom(lane, 0u);
  var squares = 0.0;
  for (var probe = lane; probe < PROBES; probe += WORKGROUP_SIZE) {
    let flow = velocityAt(evenPoint(probe)) / peak;
    squares += dot(flow, flow);
  }
  let meanSquare = sumOverWorkgroup(lane, vec4f(squares)).x / f32(PROBES);
  if (lane == 0u) {
    speeds[0] = Speeds(peak * clamp(HEADROOM * sqrt(meanSquare), LEAST_PART_OF_PEAK, 1.0), peak);
  }
}
`;

const headingWgsl = wgsl({ imports: [Speeds], needs: ["speeds"] })`
fn isMoving(flow: vec3f) -> bool {
  return length(flow / speeds.peak) > 1e-5;
}

fn directionOf(flow: vec3f) -> vec3f {
  return select(vec3f(0.0, 1.0, 0.0), normalize(flow / speeds.peak), isMoving(flow));
}
`;

/** A scale of speeds for lines. The peak alone would do badly: it lies in a few cells at a body, and leaves all else dim. */
export class SpeedScale {
  /** For a kernel, which gets `isMoving(flow)` and `directionOf(flow)` with it. */
  public readonly binding: { speeds: Binding };
  private readonly topSpeed = new TopSpeed();
  private readonly peak;
  private readonly speeds;
  private readonly kernel;

  public constructor(
    private readonly source: ViewSource,
    gpu: GpuContext,
  ) {
    this.peak = gpu.buffer("peak speed", 4);
    this.speeds = gpu.buffer("speed scale", Speeds.bytes);
    this.binding = { speeds: { ...uniform(this.speeds, Speeds), imports: [headingWgsl] } };
    this.kernel = gpu.kernel({
      label: "speed scale",
      bindings: {
        peak: uniform(this.peak, "f32"),
        ...readsField("velocity", source.fields.velocity, "f32"),
        speeds: writes(this.speeds, Speeds),
      },
      imports: [gridWgsl(source.grid), scaleWgsl],
      cooperative: true,
    });
  }

  /** Returns the recent peak speed, in grid units a second. */
  public update(elapsed: number): number {
    const peak = this.topSpeed.follow(this.source.speed, elapsed);
    this.peak.write(Float32Array.of(peak));
    this.kernel.dispatch(1);
    return peak;
  }

  /** Lines of one colour have no legend. */
  public async readLegendAsync(colors: ColorMap): Promise<IFluidLegendScale[]> {
    if (colors.length === 1) {
      return [];
    }
    const { top } = Speeds.unpack(await this.speeds.readAsync(), 0);
    return [{ title: "Speed", unit: "m/s", low: 0, high: top * this.source.units.length, colors }];
  }
}
