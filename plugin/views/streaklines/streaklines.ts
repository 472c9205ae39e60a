import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { readsField } from "../../../src/gpu/field.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { planAdvection } from "../advection.js";
import { Ribbons } from "../drawing/ribbons.js";
import type { Emitter } from "../emitter.js";
import type { SettingsOf } from "../optionChecks.js";
import { rowOfEmitters } from "../rake.js";
import { Solids } from "../solids.js";
import { SpeedScale } from "../speedScale.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { STREAKLINES } from "../viewSettings.js";
import { carryWgsl, drawWgsl, Nozzle, Particle, StreakUpdate } from "./streaklineKernels.js";

const USUAL_LINES = 15;
/** A line has this many particles, or fewer if all lines together would have too many. */
const PARTICLES = 1024;
const MOST_PARTICLES = 2 ** 18;
/** In the undisturbed flow a line is this many of the box's longest sides long. */
const REACH = 1.6;
/** By default the stream carries this many pulses at a time through the box. */
const PULSES_IN_BOX = 10;

/** None while it is off. */
function positionOf({ source }: Emitter): Vector3 | undefined {
  if (!(source instanceof TransformNode)) {
    return source.asArray().every(Number.isFinite) ? source.clone() : undefined;
  }
  return source.isDisposed() || !source.isEnabled()
    ? undefined
    : source.computeWorldMatrix(true).getTranslation();
}

/** The lines of all the fluid that has passed some points, as smoke from a comb shows them. */
export function drawStreaklines(context: ViewContext<SettingsOf<typeof STREAKLINES>>): ViewPass {
  const { source, gpu, settings, carried } = context;
  const { grid, box } = source;
  const listEmitters = (): readonly Emitter[] => settings().emitter ?? rowOfEmitters(source, USUAL_LINES);
  const lines = listEmitters().length;
  const size = Math.min(PARTICLES, Math.floor(MOST_PARTICLES / lines));
  const longest = Math.max(...grid.extent);
  const spacing = (REACH * longest) / size;
  const parameters = gpu.buffer("streakline update", StreakUpdate.bytes);
  const particles = gpu.buffer("streaklines", lines * size * Particle.bytes);
  const nozzles = gpu.buffer("streakline emitters", lines * Nozzle.bytes);
  const scale = new SpeedScale(context);
  const solids = new Solids(source, gpu);
  const ribbons = new Ribbons(context, size + 1, { colors: scale.colorScale.colors, width: 1.4 });
  ribbons.setCount(lines);
  const shared = {
    update: uniform(parameters, StreakUpdate),
    nozzles: reads(nozzles, Nozzle),
    ...readsField("velocity", source.fields.velocity, "f32"),
  };
  const carry = gpu.kernel({
    label: "carry streaklines",
    bindings: { ...shared, particles: writes(particles, Particle) },
    imports: [gridWgsl(grid), carryWgsl],
  });
  const draw = gpu.kernel({
    label: "draw streaklines",
    bindings: {
      ...shared,
      particles: reads(particles, Particle),
      ...scale.binding,
      ...solids.binding,
      ...ribbons.binding,
    },
    imports: [gridWgsl(grid), drawWgsl],
  });

  const isInherited = carried?.layout[0] === size;
  if (isInherited) {
    particles.copyFrom(carried.buffer);
  }
  /** `due` is how much of the interval to the next particle has gone by. */
  let [, youngest, due, phase] = isInherited ? carried.layout : [size, 0, 0, 0];
  let frequency = 0;
  let before: (Vector3 | undefined)[] = [];
  const origin = source.origin.clone();

  function advance(duration: number): void {
    const speed = source.flow.length() / grid.unit || source.speed;
    const { pulses } = settings();
    const gone = due + (duration * speed) / spacing;
    const released = Math.floor(gone);
    const interval = released > 0 ? spacing / speed : 0;
    frequency = pulses === true ? (PULSES_IN_BOX * speed) / longest : pulses ? 1 / pulses : 0;
    [youngest, due, phase] = [
      (youngest + released) % size,
      gone - released,
      (phase + duration * frequency) % 1,
    ];
    const positions = listEmitters().map(positionOf);
    nozzles.upload(
      Nozzle,
      positions.map((now, line) =>
        now ? { isOn: 1, position: box.toGrid(now), before: box.toGrid(before[line] ?? now) } : {},
      ),
    );
    const shift = box.vectorToGrid(source.origin.subtract(origin));
    const timing = { youngest, released, youngestAge: due * interval, interval, phase, frequency, spacing };
    parameters.upload(StreakUpdate, [{ shift, ...timing, ...planAdvection(duration, source.speed) }]);
    carry.dispatch(lines * size);
    before = positions;
    origin.copyFrom(source.origin);
  }

  return {
    afterTick({ duration }) {
      advance(duration);
      gpu.submit();
    },
    update(elapsed) {
      advance(0);
      scale.update(elapsed);
      solids.update();
      draw.dispatch(lines * (size + 1));
    },
    clear() {
      particles.clear();
      before = [];
    },
    carried: () => ({ buffer: particles, layout: [size, youngest, due, phase] }),
    readLegendAsync: () => scale.readLegendAsync(),
  };
}
