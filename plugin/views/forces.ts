import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { reads } from "../../src/gpu/kernel.js";
import { Struct } from "../../src/gpu/struct.js";
import { angularPart, linearPart, plus } from "../math/spatial.js";
import { shownCentreOf } from "../soft/part.js";
import { Ribbons } from "./ribbons.js";
import type { ViewPass } from "./view.js";
import type { ViewSource } from "./viewSource.js";

/** A body's two arrows. The force and the torque are divided by their scales. `reach` is the length of a full arrow, in grid units. */
const Arrows = new Struct("Arrows", { centre: "vec3f", reach: "f32", force: "vec3f", torque: "vec3f" });

const COLORS = [Color3.FromHexString("#ffd23f"), Color3.FromHexString("#ff5fd2")];
/** The longest arrow, over the box's mean side. */
const REACH = 0.3;
/** A scale falls by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 60;
/** It stays within this multiple of the largest load, so that the jolt of a start is soon forgotten. */
const MOST_HEADROOM = 4;
/** The torque's scale is at least the force's times a lever of this share of a full arrow, so that rounding error draws no arc. */
const LEAST_LEVER = 0.05;

const arrowsWgsl = /* wgsl */ `
// Of a full arc: its radius over the longest arrow, and its angle.
const RADIUS = 0.35;
const SWEEP = 5.2;
// The head's length over the longest arrow, and the widths over a streak's.
const HEAD = 0.16;
const SHAFT_WIDTH = 2.0;
const HEAD_WIDTH = 6.5;
const SHORTEST = 0.01;

// A point at a distance along a force's arrow, in longest arrows, and the direction there.
fn alongArrow(force: vec3f, distance: f32) -> mat2x3f {
  return mat2x3f(distance * normalize(force), normalize(force));
}

// The arc turns the way that the torque would turn the body.
fn alongArc(torque: vec3f, distance: f32) -> mat2x3f {
  let axis = normalize(torque);
  let first = normalize(cross(axis, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 0.0, 1.0), abs(axis.x) > 0.9)));
  let outward = cos(distance / RADIUS) * first + sin(distance / RADIUS) * cross(axis, first);
  return mat2x3f(RADIUS * outward, cross(axis, outward));
}

fn run(index: u32) {
  if (index >= arrayLength(&vertices) / (2u * POINTS) || index / 2u >= arrayLength(&arrows)) {
    return;
  }
  let body = arrows[index / 2u];
  let isArc = index % 2u == 1u;
  let share = length(select(body.force, body.torque, isArc));
  let whole = share * select(1.0, RADIUS * SWEEP, isArc);
  let head = min(HEAD, 0.5 * whole);
  for (var point = 0u; point < POINTS; point++) {
    // The last two points are the head's base and its tip.
    let isTip = point == POINTS - 1u;
    let distance = select((whole - head) * min(f32(point) / f32(POINTS - 3u), 1.0), whole, isTip);
    let width = select(select(SHAFT_WIDTH, HEAD_WIDTH, point == POINTS - 2u), 0.1, isTip) * sqrt(head / HEAD);
    var drawn = RibbonPoint(body.centre, 0.0, vec3f(), 0.0);
    if (share > SHORTEST) {
      var along = alongArrow(body.force, distance);
      if (isArc) {
        along = alongArc(body.torque, distance);
      }
      drawn = RibbonPoint(body.centre + body.reach * along[0], f32(isArc), width * along[1], 1.0);
    }
    setPoint(index, point, drawn);
  }
}
`;

/** An arrow for each body's force and an arc for its torque, from the loads that have come back. */
export function drawForces(source: ViewSource, gpu: GpuContext, withBuoyancy: boolean): ViewPass {
  const { grid } = source;
  const reach = REACH * (grid.extent[0] * grid.extent[1] * grid.extent[2]) ** (1 / grid.dimensions);
  const arrows = gpu.buffer("arrows", Arrows.bytes);
  const ribbons = new Ribbons(source, gpu, "forces", { points: 22, colors: COLORS, isOverlay: true });
  const draw = gpu.kernel({
    label: "arrows",
    bindings: { arrows: reads(arrows, Arrows), ...ribbons.binding },
    code: arrowsWgsl,
  });

  let [forceScale, torqueScale] = [0, 0];
  return {
    mesh: ribbons.mesh,
    isStale: () => true,
    update(elapsed) {
      const loaded = [...source.rigid, ...source.soft.parts].flatMap((part) => {
        const centre = shownCentreOf(part);
        const load = plus(part.meter.load, part.meter.buoyancy, withBuoyancy ? 0 : -1);
        return centre ? { centre, force: linearPart(load), torque: angularPart(load) } : [];
      });
      const memory = Math.exp((-elapsed * source.speed) / MEMORY_DISTANCE);
      const follow = (scale: number, load: "force" | "torque"): number => {
        const largest = loaded.reduce((most, one) => Math.max(most, one[load].length()), 0);
        return Math.min(Math.max(memory * scale, largest), MOST_HEADROOM * largest);
      };
      forceScale = follow(forceScale, "force");
      torqueScale = Math.max(follow(torqueScale, "torque"), LEAST_LEVER * reach * grid.unit * forceScale);
      ribbons.setCount(2 * loaded.length);
      arrows.upload(
        Arrows,
        loaded.map(({ centre, force, torque }) => ({
          reach,
          centre: centre
            .subtract(source.origin)
            .scaleInPlace(1 / grid.unit)
            .asArray(),
          force: force.scale(1 / (forceScale || 1)).asArray(),
          torque: torque.scale(1 / (torqueScale || 1)).asArray(),
        })),
      );
      draw.dispatch(2 * loaded.length);
    },
    readLegendAsync: () =>
      Promise.resolve([
        { title: "Force", unit: "N", low: 0, high: forceScale, colors: [COLORS[0]] },
        { title: "Torque", unit: "N·m", low: 0, high: torqueScale, colors: [COLORS[1]] },
      ]),
  };
}
