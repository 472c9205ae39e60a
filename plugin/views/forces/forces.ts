import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { formatNumber } from "../../formatNumber.js";
import { angularPart, linearPart, plus } from "../../math/spatial.js";
import { radiusOf, shownCentreOf, type Part } from "../../soft/part.js";
import { hasCanvas } from "../drawing/canvas.js";
import { createRibbonMaterial } from "../drawing/ribbons.js";
import type { SettingsOf } from "../optionChecks.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { FORCES } from "../viewSettings.js";
import { meanSide, partsShown, type ViewSource } from "../viewSource.js";
import { arcPath, Arrows, straightPath, type Arrow } from "./arrows.js";
import { Labels, MOST_LABELS } from "./labels.js";

type Settings = SettingsOf<typeof FORCES>;

/** Their lightness is middling, so that they show on white and on black. */
const COLORS = { Force: "#f0a81c", Torque: "#a98be8", Lift: "#2fb36f", Drag: "#ee5d43" };
type LoadName = keyof typeof COLORS;
const NAMES = Object.keys(COLORS) as LoadName[];
const PALETTE = Object.values(COLORS).map((hex) => Color3.FromHexString(hex));
const colorOf = (name: LoadName): Color3 => PALETTE[NAMES.indexOf(name)];
const levelOf = (name: LoadName): number => NAMES.indexOf(name) / (NAMES.length - 1);

/** By default the longest arrow is this share of the box's mean side, and at most this many radii of the largest body. */
const REACH = 0.3;
const MOST_RADII = 2;
/** Over the longest arrow: a head, and the shortest that is drawn. */
const HEAD = 0.13;
const SHORTEST = 0.01;
/** A scale falls by a factor e while the fastest fluid travels this far, in grid units. */
const MEMORY_DISTANCE = 60;
/** It stays within this multiple of the largest load, so that the jolt of a start is soon forgotten. */
const MOST_HEADROOM = 4;
/** A torque's arc has this share of its body's radius, and when it is full turns through this angle. */
const ARC_RADIUS = 0.3;
const SWEEP = 5.2;

/** A part's loads in SI units, and its centre and its radius in grid units. */
interface Loaded {
  readonly centre: Vector3;
  readonly radius: number;
  readonly forces: readonly (readonly [LoadName, Vector3])[];
  readonly torque: Vector3;
}

function readLoads(source: ViewSource, part: Part, { components, buoyancy = true }: Settings): Loaded | [] {
  const { origin, grid, flow } = source;
  const centre = shownCentreOf(part)
    ?.subtract(origin)
    .scaleInPlace(1 / grid.unit);
  const isSplit = components === "liftAndDrag";
  const load = plus(part.meter.load, part.meter.buoyancy, buoyancy && !isSplit ? 0 : -1);
  const force = linearPart(load);
  const stream = flow.subtract(part.velocity).normalize();
  const drag = stream.scale(force.dot(stream));
  const forces: Loaded["forces"] =
    isSplit && stream.length() > 0
      ? [
          ["Lift", force.subtract(drag)],
          ["Drag", drag],
        ]
      : [["Force", force]];
  return centre ? { centre, radius: radiusOf(part) / grid.unit, forces, torque: angularPart(load) } : [];
}

const largestOf = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, value), 0);

/** Arrows for each body's force and an arc for its torque, from the loads that have come back. They are drawn over all else. */
export function drawForces(context: ViewContext<Settings>): ViewPass {
  const { source, settings, meshes } = context;
  const { unit } = source.grid;
  meshes.forEach((mesh) => Object.assign(mesh, { alwaysSelectAsActiveMesh: true, alphaIndex: Infinity }));
  meshes[0].material = createRibbonMaterial(context, meshes[0], { colors: () => PALETTE, width: 2.2 });
  meshes[0].material.depthFunction = Constants.ALWAYS;
  const arrows = new Arrows(source, meshes[0]);
  let labels: Labels | undefined;

  /** The loads of a full arrow and of a full arc. */
  let [forceScale, torqueScale] = [0, 0];
  let lastSettings = settings();
  let stillFrames = 0;
  return {
    isStale: () => true,
    update(elapsed) {
      const { scale, torque: hasTorque = true, components } = settings();
      const loaded = partsShown(source, settings().bodies).flatMap((part) =>
        readLoads(source, part, settings()),
      );
      const largestRadius = largestOf(loaded.map(({ radius }) => radius));
      const reach = Math.min(REACH * meanSide(source), MOST_RADII * largestRadius);
      const memory =
        lastSettings === (lastSettings = settings())
          ? Math.exp((-elapsed * source.speed) / MEMORY_DISTANCE)
          : 0;
      const follow = (last: number, largest: number): number =>
        Math.min(Math.max(memory * last, largest), MOST_HEADROOM * largest);
      const largestForce = largestOf(
        loaded.flatMap(({ forces }) => forces.map(([, force]) => force.length())),
      );
      forceScale = scale ? (reach * unit) / scale : follow(forceScale, largestForce);
      // A full arc is at least a full force at the rim of the largest body, so a small lever draws a short one.
      torqueScale = Math.max(
        follow(torqueScale, largestOf(loaded.map(({ torque }) => torque.length()))),
        largestRadius * unit * forceScale,
      );

      const straight = loaded.flatMap(({ centre, forces }) =>
        forces.map(([name, force]) => ({
          name,
          force,
          length: (reach * force.length()) / (forceScale || 1),
          path: straightPath(centre, force),
        })),
      );
      const arcs = (hasTorque ? loaded : []).map(({ centre, radius: size, torque }): Arrow => {
        const radius = Math.max(ARC_RADIUS * size, HEAD * reach);
        const length = (SWEEP * radius * torque.length()) / (torqueScale || 1);
        return {
          path: arcPath(centre, torque, radius),
          length,
          head: 0.6 * HEAD * reach,
          pieces: 20,
          width: 0.6,
          level: levelOf("Torque"),
        };
      });
      const shafts = straight.map((one): Arrow => ({
        ...one,
        head: HEAD * reach,
        pieces: 1,
        width: 1,
        level: levelOf(one.name),
      }));
      arrows.draw([...arcs, ...shafts].filter(({ length }) => length > SHORTEST * reach));

      const isLabelled = components === "liftAndDrag" && hasCanvas();
      labels ??= isLabelled ? new Labels(source, meshes[1], () => settings().opacity) : undefined;
      stillFrames = elapsed > 0 ? 0 : stillFrames + 1;
      labels?.draw(
        (isLabelled ? straight.slice(0, MOST_LABELS) : []).map(({ name, force, length, path }) => ({
          text: `${name} ${formatNumber(force.length())} N`,
          color: colorOf(name),
          tip: path(length),
          along: force.normalizeToNew(),
        })),
        stillFrames > 2,
      );
    },
    dispose: () => [arrows, labels].forEach((part) => part?.dispose()),
    readLegendAsync() {
      const { components, torque = true } = settings();
      const names: LoadName[] = components === "liftAndDrag" ? ["Lift", "Drag"] : ["Force"];
      return Promise.resolve([
        ...names.map((title) => ({ title, unit: "N", low: 0, high: forceScale, colors: [colorOf(title)] })),
        ...(torque
          ? [{ title: "Torque", unit: "N·m", low: 0, high: torqueScale, colors: [colorOf("Torque")] }]
          : []),
      ]);
    },
  };
}
