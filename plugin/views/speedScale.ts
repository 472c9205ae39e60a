import { readsField } from "../../src/gpu/field.js";
import { uniform, writes, type Binding } from "../../src/gpu/kernel.js";
import { wgsl } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import { workgroupSumWgsl } from "../../src/gpu/wgsl.js";
import { gridWgsl, velocityAtWgsl } from "../../src/grid/gridWgsl.js";
import { STREAK_COLORS } from "./colorMaps.js";
import { ColorScale, GIVEN_RANGE, type MappingContext } from "./colorScale.js";
import { seedingWgsl } from "./seeding.js";
import { TopSpeed } from "./topSpeed.js";
import type { IFluidLegendScale } from "./viewOptions.js";

/** In grid units a second: the speeds at the ends of the colour map, the top of the flow's own scale, and the recent peak. */
const Speeds = new Struct("Speeds", { range: "vec2f", top: "f32", peak: "f32" });
const SpeedUpdate = new Struct("SpeedUpdate", { ...GIVEN_RANGE, peak: "f32" });

const scaleWgsl = wgsl({ imports: [velocityAtWgsl, seedingWgsl, workgroupSumWgsl, Speeds] })`
const PROBES = 512u;
// top = HEADROOM × the root mean square speed, kept between LEAST_PART_OF_PEAK × peak and the peak.
const HEADROOM = 3.0;
const LEAST_PART_OF_PEAK = 0.15;

fn run(group: u32, lane: u32) {
  seedRandom(lane, 0u);
  var squares = 0.0;
  for (var probe = lane; probe < PROBES; probe += WORKGROUP_SIZE) {
    let flow = velocityAt(evenPoint(probe)) / update.peak;
    squares += dot(flow, flow);
  }
  let meanSquare = sumOverWorkgroup(lane, vec4f(squares)).x / f32(PROBES);
  if (lane == 0u) {
    let top = update.peak * clamp(HEADROOM * sqrt(meanSquare), LEAST_PART_OF_PEAK, 1.0);
    speeds[0] = Speeds(select(vec2f(0.0, top), update.givenRange, update.hasRange == 1u), top, update.peak);
  }
}
`;

const headingWgsl = wgsl({ imports: [Speeds], needs: ["speeds"] })`
fn levelOf(flow: vec3f) -> f32 {
  return saturate((length(flow) - speeds.range.x) / (speeds.range.y - speeds.range.x));
}

fn isMoving(flow: vec3f) -> bool {
  return length(flow / speeds.peak) > 1e-5;
}

fn directionOf(flow: vec3f) -> vec3f {
  return select(vec3f(0.0, 1.0, 0.0), normalize(flow / speeds.peak), isMoving(flow));
}
`;

/** A scale of speeds for lines. The peak alone would do badly: it lies in a few cells at a body, and leaves all else dim. */
export class SpeedScale {
  /** For a kernel, which gets `levelOf(flow)`, `isMoving(flow)` and `directionOf(flow)` with it. */
  public readonly binding: { speeds: Binding };
  private readonly topSpeed = new TopSpeed();
  public readonly colorScale: ColorScale;
  private readonly parameters;
  private readonly speeds;
  private readonly kernel;

  public constructor(private readonly context: MappingContext) {
    const { source, gpu } = context;
    this.colorScale = new ColorScale(context, { title: "Speed", unit: "m/s", colors: STREAK_COLORS });
    this.parameters = gpu.buffer("speed update", SpeedUpdate.bytes);
    this.speeds = gpu.buffer("speed scale", Speeds.bytes);
    this.binding = { speeds: { ...uniform(this.speeds, Speeds), imports: [headingWgsl] } };
    this.kernel = gpu.kernel({
      label: "speed scale",
      bindings: {
        update: uniform(this.parameters, SpeedUpdate),
        ...readsField("velocity", source.fields.velocity, "f32"),
        speeds: writes(this.speeds, Speeds),
      },
      imports: [gridWgsl(source.grid), scaleWgsl],
      cooperative: true,
    });
  }

  /** Returns the recent peak speed, in grid units a second. */
  public update(elapsed: number): number {
    const peak = this.topSpeed.follow(this.context.source.speed, elapsed);
    this.parameters.upload(SpeedUpdate, [{ peak, ...this.colorScale.given }]);
    this.kernel.dispatch(1);
    return peak;
  }

  public readLegendAsync(): Promise<IFluidLegendScale[]> {
    return this.colorScale.legendAsync(async () => Speeds.read(await this.speeds.readAsync(), 0, "range"));
  }
}
