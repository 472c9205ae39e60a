import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { triple, type Triple } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { latticeOnGridWgsl, latticeWgsl } from "../../../src/transport/lattice.js";
import { Transport } from "../../../src/transport/transport.js";
import { INK_COLORS } from "../colorMaps.js";
import { bindTexels, createVolumeTexture, fitTexels } from "../drawing/volumeTexture.js";
import type { Emitter } from "../emitter.js";
import { Seeds } from "../emitters/seeds.js";
import type { Carried, PassContext } from "../flowReader.js";
import { Solids } from "../solids.js";
import type { ViewPass } from "../view.js";
import { defaultEmitters } from "./defaultEmitters.js";
import {
  BOUNDS_BYTES,
  DyeLook,
  dyeSourcesWgsl,
  markWgsl,
  publishWgsl,
  resampleWgsl,
  SlabVertex,
  slabsWgsl,
} from "./dyeKernels.js";
import { dressDyeMesh, type DyeContext } from "./dyeMesh.js";
import { Lamp, lampsOf, lightingWgsl, OWN_LAMP, type LampValues } from "./lighting.js";
import { slabsOf } from "./slabs.js";

/** The fastest fluid travels at most this far in a substep, in grid units: little enough to leave no gaps behind an emitter. */
const SUBSTEP_DISTANCE = 1.3;
/** Bounds the work of one tick, which crosses about 13 cells at most. */
const MOST_SUBSTEPS = 64;
/** By default dye fades by a factor e while the fastest fluid crosses the box this many times. */
const FADING_CROSSINGS = 3;
/** The optical depth of undiluted dye: across the box's longest side in 3D, and in all in 2D. */
const BOX_DEPTH = 30;
const FLAT_DEPTH = 2.2;
/** Lit dye fades within this share of each side from a face. */
const FACE_FADE = 0.12;

/** Takes over the dye of the last pass. If that had other nodes, it is held until `finish` can resample it. */
function inherit(
  { source, gpu, carried }: PassContext,
  values: GpuBuffer,
  nodes: Triple,
): { held?: Carried; finish(): void } {
  if (!carried || carried.layout.join() === nodes.join()) {
    if (carried) {
      values.copyFrom(carried.buffer);
    }
    return { finish: () => undefined };
  }
  const buffer = gpu.buffer("inherited dye", carried.buffer.bytes);
  buffer.copyFrom(carried.buffer);
  const resample = gpu.kernel({
    label: "resample dye",
    bindings: { values: reads(buffer, "vec4f"), resampled: writes(values, "vec4f") },
    imports: [
      gridWgsl(source.grid),
      latticeWgsl(triple((axis) => carried.layout[axis])),
      latticeOnGridWgsl,
      resampleWgsl(nodes),
    ],
  });
  return {
    held: { buffer, layout: carried.layout },
    finish() {
      if (this.held) {
        this.held = undefined;
        resample.dispatch(nodes[0] * nodes[1] * nodes[2]);
        gpu.submit();
        buffer.replace(16);
      }
    },
  };
}

/**
 * Smoke or ink. It is carried at every tick, and lit once a frame.
 * @param splats - balls to be dyed once, which it takes out of the list
 */
export function drawDye(context: DyeContext, splats: Emitter[]): ViewPass {
  const { source, gpu, settings, meshes } = context;
  const { grid } = source;
  const longest = Math.max(...grid.extent);
  const { detail = grid.dimensions === 2 ? 2 : 1 } = settings();
  const nodes = fitTexels(
    source,
    triple((axis) => detail * grid.cells[axis]),
  );
  const nodeCount = nodes[0] * nodes[1] * nodes[2];
  const extinction = (): number =>
    (settings().opacity ?? 1) * (grid.dimensions === 3 ? BOX_DEPTH / longest : FLAT_DEPTH);
  const imports = [gridWgsl(grid), latticeWgsl(nodes), latticeOnGridWgsl];

  const marks = gpu.buffer("dye marks", 4 * nodeCount);
  const bounds = gpu.buffer("dye bounds", BOUNDS_BYTES);
  const look = gpu.buffer("dye look", DyeLook.bytes);
  const lamps = gpu.buffer("lamps", Lamp.bytes);
  const vertices = gpu.buffer("dye slabs", 4 * slabsOf(grid).count * SlabVertex.bytes);
  const solids = new Solids(source, gpu);
  const seeds = new Seeds(source, gpu, { point: 1.5, surface: 0 });
  const transport = new Transport(gpu, source.fields, nodes, {
    bindings: { marks: reads(marks, "u32"), ...solids.binding },
    wgsl: dyeSourcesWgsl,
  });
  const inherited = inherit(context, transport.values, nodes);
  const mark = gpu.kernel({
    label: "mark dye sources",
    bindings: { ...seeds.bindings, marks: writes(marks, "atomic<u32>") },
    imports,
    code: markWgsl,
  });
  const texture = createVolumeTexture(source, "dye", nodes);
  const publish = gpu.kernel({
    label: "light dye",
    bindings: {
      look: uniform(look, DyeLook),
      lamps: reads(lamps, Lamp),
      values: reads(transport.values, "vec4f"),
      ...solids.binding,
      bounds: writes(bounds, "atomic<i32>"),
      ...bindTexels(context, texture, nodes),
    },
    imports: [...imports, lightingWgsl],
    code: publishWgsl,
  });
  const placeSlabs = gpu.kernel({
    label: "dye slabs",
    bindings: { bounds: reads(bounds, "i32"), vertices: writes(vertices, SlabVertex) },
    imports,
    code: slabsWgsl,
  });
  dressDyeMesh(context, texture, vertices, {
    extinction,
    spacing: (grid.cellCount / nodeCount) ** (1 / grid.dimensions),
  });

  const listEmitters = (): (Emitter & { color: Color3 })[] => {
    const { emitter: emitters = defaultEmitters(source), color } = settings();
    return (emitters ?? []).map((emitter, index) => ({
      ...emitter,
      color: emitter.color ?? color ?? INK_COLORS[index % INK_COLORS.length],
    }));
  };
  const markSources = (emitters: readonly Emitter[]): void => {
    solids.update();
    seeds.update(emitters);
    marks.clear();
    mark.dispatch(seeds.count);
  };
  const origin = source.origin.clone();
  /** Leaves the dye where it is in the world, if the box has moved, and adds the splats. */
  const catchUp = (): void => {
    inherited.finish();
    if (!origin.equals(source.origin) || splats.length > 0) {
      markSources(splats.splice(0));
      transport.shift(
        source.origin
          .subtract(origin)
          .scaleInPlace(1 / grid.unit)
          .asArray(),
      );
      origin.copyFrom(source.origin);
    }
  };
  const listLamps = (): LampValues[] => (settings().lit ? lampsOf(source, meshes[0]) : [OWN_LAMP]);
  let litBy = "";
  return {
    isStale: () => settings().lit === true && litBy !== (litBy = JSON.stringify(listLamps())),
    afterTick({ duration }) {
      catchUp();
      markSources(listEmitters());
      const distance = duration * source.speed;
      const { fadeTime } = settings();
      const fading = fadeTime ? duration / fadeTime : distance / (FADING_CROSSINGS * longest);
      const substeps = Math.min(Math.max(1, Math.ceil(distance / SUBSTEP_DISTANCE)), MOST_SUBSTEPS);
      transport.advance(duration, substeps, Math.exp(-fading));
    },
    update() {
      catchUp();
      const shining = listLamps();
      lamps.upload(Lamp, shining);
      look.upload(DyeLook, [
        { extinction: extinction(), fade: settings().lit ? FACE_FADE : 0, lampCount: shining.length },
      ]);
      bounds.clear();
      publish.dispatch(nodeCount);
      placeSlabs.dispatch(vertices.bytes / SlabVertex.bytes);
    },
    clear() {
      inherited.finish();
      transport.values.clear();
    },
    carried: () => inherited.held ?? { buffer: transport.values, layout: nodes },
    dispose: () => texture.dispose(),
    readLegendAsync() {
      const inks = listEmitters().map(({ color }) => color);
      const ink = inks.length > 0 && inks.every((color) => color.equals(inks[0])) ? inks[0] : Color3.White();
      return Promise.resolve([
        { title: "Dye concentration", unit: "", low: 0, high: 1, colors: [Color3.Black(), ink] },
      ]);
    },
  };
}
