import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { reads, writes } from "../../../src/gpu/kernel.js";
import { triple } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { latticeOnGridWgsl, latticeWgsl } from "../../../src/transport/lattice.js";
import { Transport } from "../../../src/transport/transport.js";
import { INK_COLORS } from "../colorMaps.js";
import type { Emitter } from "../emitters/emitter.js";
import { Seeds } from "../emitters/seeds.js";
import { Solids } from "../solids.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";
import { createTexelWriter, createVolumeTexture, fitTexels } from "../volumeTexture.js";
import { defaultEmitters } from "./defaultEmitters.js";
import { BOUNDS_BYTES, dyeSourcesWgsl, markWgsl, publishWgsl, SlabVertex, slabsWgsl } from "./dyeKernels.js";
import { createDyeMesh, slabsOf } from "./dyeMesh.js";

export interface DyeSettings {
  readonly emitters?: readonly Emitter[];
  readonly color?: Color3;
  readonly fadeTime?: number;
  readonly opacity: number;
  readonly detail: number;
}

/** The fastest fluid travels at most this far in a substep, in grid units: little enough to leave no gaps behind an emitter. */
const SUBSTEP_DISTANCE = 1.3;
/** Bounds the work of one tick, which crosses about 13 cells at most. */
const MOST_SUBSTEPS = 64;
/** By default dye fades by a factor e while the fastest fluid crosses the box this many times. */
const FADING_CROSSINGS = 3;
/** The optical depth of undiluted dye: across the box's longest side in 3D, and in all in 2D. */
const BOX_DEPTH = 30;
const FLAT_DEPTH = 2.2;
/** An emitter reaches at least this many nodes. Less would slip between them. */
const LEAST_REACH = 1.2;

/** Smoke or ink. It is carried at every tick, and lit once a frame. */
export function drawDye(source: ViewSource, gpu: GpuContext, settings: DyeSettings): ViewPass {
  const { grid } = source;
  const longest = Math.max(...grid.extent);
  const nodes = fitTexels(
    source,
    triple((axis) => settings.detail * grid.cells[axis]),
  );
  const nodeCount = nodes[0] * nodes[1] * nodes[2];
  const spacing = (grid.cellCount / nodeCount) ** (1 / grid.dimensions);
  const extinction = settings.opacity * (grid.dimensions === 3 ? BOX_DEPTH / longest : FLAT_DEPTH);
  const imports = [gridWgsl(grid), latticeWgsl(nodes), latticeOnGridWgsl];

  const marks = gpu.buffer("dye marks", 4 * nodeCount);
  const bounds = gpu.buffer("dye bounds", BOUNDS_BYTES);
  const vertices = gpu.buffer("dye slabs", 4 * slabsOf(grid).count * SlabVertex.bytes);
  const solids = new Solids(source, gpu);
  const seeds = new Seeds(source, gpu, {
    point: Math.max(1.5, longest / 60),
    surface: 0,
    least: LEAST_REACH * spacing,
  });
  const transport = new Transport(gpu, source.fields, nodes, {
    bindings: { marks: reads(marks, "u32"), ...solids.binding },
    wgsl: dyeSourcesWgsl,
  });
  const mark = gpu.kernel({
    label: "mark dye sources",
    bindings: { ...seeds.bindings, marks: writes(marks, "atomic<u32>") },
    imports,
    code: markWgsl,
  });
  const texture = createVolumeTexture(source, "dye", nodes);
  const writer = createTexelWriter(gpu, texture, nodes);
  const publish = gpu.kernel({
    label: "light dye",
    bindings: {
      values: reads(transport.values, "vec4f"),
      bounds: writes(bounds, "atomic<i32>"),
      ...writer.binding,
    },
    imports,
    code: publishWgsl(extinction),
  });
  const placeSlabs = gpu.kernel({
    label: "dye slabs",
    bindings: { bounds: reads(bounds, "i32"), vertices: writes(vertices, SlabVertex) },
    imports,
    code: slabsWgsl,
  });

  const listEmitters = (): (Emitter & { color: Color3 })[] =>
    (settings.emitters ?? defaultEmitters(source)).map((emitter, index) => ({
      ...emitter,
      color: emitter.color ?? settings.color ?? INK_COLORS[index % INK_COLORS.length],
    }));
  const origin = source.origin.clone();
  /** Leaves the dye where it is in the world, if the box has moved. */
  const followBox = (): void => {
    if (!origin.equals(source.origin)) {
      solids.update();
      marks.clear();
      transport.shift(
        source.origin
          .subtract(origin)
          .scaleInPlace(1 / grid.unit)
          .asArray(),
      );
      origin.copyFrom(source.origin);
    }
  };
  return {
    mesh: createDyeMesh(source, texture, vertices, { extinction, spacing }),
    afterTick(duration) {
      followBox();
      solids.update();
      seeds.update(listEmitters());
      marks.clear();
      mark.dispatch(seeds.count);
      const distance = duration * source.speed;
      const fading = settings.fadeTime
        ? duration / settings.fadeTime
        : distance / (FADING_CROSSINGS * longest);
      const substeps = Math.min(Math.max(1, Math.ceil(distance / SUBSTEP_DISTANCE)), MOST_SUBSTEPS);
      transport.advance(duration, substeps, Math.exp(-fading));
    },
    update() {
      followBox();
      bounds.clear();
      publish.dispatch(nodeCount);
      writer.flush();
      placeSlabs.dispatch(vertices.bytes / SlabVertex.bytes);
    },
    clear: () => transport.values.clear(),
    dispose: () => texture.dispose(),
    readLegendAsync() {
      const inks = listEmitters().map(({ color }) => color);
      const ink = inks.every((color) => color.equals(inks[0])) ? inks[0] : Color3.White();
      return Promise.resolve([
        { title: "Dye concentration", unit: "", low: 0, high: 1, colors: [Color3.Black(), ink] },
      ]);
    },
  };
}
