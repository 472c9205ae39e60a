import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { GpuContext } from "../gpu/gpuContext.js";
import { reads, uniform, writes, type Kernel } from "../gpu/kernel.js";
import type { Keeper, Run } from "../state/keeper.js";
import { within } from "../state/kinds.js";
import type { Model } from "../structure/model.js";
import type { StructureRange } from "../structure/packing.js";
import { cornerStruct, elementStruct } from "../structure/records.js";
import type { Structures } from "../structure/structures.js";
import type { CellModel } from "./cells/cellModel.js";
import type { Conduction } from "./conduction.js";
import { cellStructOf, CHEBYSHEV_ROUNDS, exciteWgsl, extracellularWgsl, tensionWgsl } from "./kernels.js";
import {
  activityStruct,
  conductanceStruct,
  extracellularStruct,
  membraneStruct,
  pulseStruct,
  siteStruct,
  tissueStruct,
  type Pulse,
} from "./records.js";

const ELAPSED = within(0, Number.MAX_SAFE_INTEGER);
const SAVED_ACTIVITY = {
  tension: "tension",
  clock: "clock",
  activationStep: "activationStep",
  lateness: "lateness",
};

/** Times in ms. */
export interface ExcitationOptions {
  readonly cell: CellModel;
  readonly conduction: Conduction;
  readonly isBidomain: boolean;
  readonly step: number;
  readonly riseTime: number;
  readonly fallTime: number;
  /** The peak tension of each of the body's strain elements, in the structures' units. */
  readonly peaks: Float32Array;
}

/** The nodes at one time: functions of a node, in mV and ms. */
export type Reading = Record<
  "potential" | "outerPotential" | "tension" | "activationTime",
  (node: number) => number
>;

/** The electrical state of one body, and the tension that it gives the body's elements. */
export class Excitation {
  /** It is ready after `gpu.compileAsync()`. */
  public readonly gpu: GpuContext;
  /** Above the rest potential. */
  public readonly potentials: GpuBuffer;
  /** The time that it has been advanced by, in ms. The steps that it has taken end within half a step of that. */
  public elapsed = 0;
  private readonly buffers: Record<
    "cells" | "activities" | "extracellular" | "nextExtracellular" | "next" | "pulses" | "tissue",
    GpuBuffer
  >;
  private readonly kernels: { excite: Kernel; tense: Kernel; balance?: Kernel };

  public constructor(
    private readonly structures: Structures,
    public readonly options: ExcitationOptions,
  ) {
    const { cell, conduction, isBidomain, step, peaks } = options;
    const { table } = structures;
    const gpu = (this.gpu = new GpuContext(structures.gpu.engine));
    const perNode = (label: string, bytes: number): GpuBuffer =>
      gpu.buffer(`tissue ${label}`, Math.max(16, bytes * conduction.nodeCount));
    const constant = (label: string, data: ArrayBufferView): GpuBuffer =>
      gpu.buffer(`tissue ${label}`, data.byteLength, () => data);
    try {
      this.potentials = perNode("potentials", 4);
      const buffers = (this.buffers = {
        next: perNode("next potentials", 4),
        cells: perNode("cells", cellStructOf(cell).bytes),
        activities: perNode("activities", activityStruct.bytes),
        extracellular: perNode("extracellular", Number(isBidomain) * extracellularStruct.bytes),
        nextExtracellular: perNode("next extracellular", Number(isBidomain) * extracellularStruct.bytes),
        pulses: gpu.buffer("tissue pulses", pulseStruct.bytes),
        tissue: gpu.buffer("tissue", tissueStruct.bytes),
      });
      const tissue = uniform(buffers.tissue, tissueStruct);
      const shared = {
        tissue,
        sites: reads(constant("sites", conduction.sites), siteStruct),
        links: reads(constant("links", conduction.links), conductanceStruct),
        potentials: reads(this.potentials, "f32"),
        ...(isBidomain && { extracellular: reads(buffers.extracellular, extracellularStruct) }),
      };
      this.kernels = {
        excite: gpu.kernel({
          label: "excite tissue",
          bindings: {
            ...shared,
            pulses: reads(buffers.pulses, pulseStruct),
            cells: writes(buffers.cells, cellStructOf(cell)),
            activities: writes(buffers.activities, activityStruct),
            nextPotentials: writes(buffers.next, "f32"),
          },
          imports: [exciteWgsl(cell, step, isBidomain)],
        }),
        tense: gpu.kernel({
          label: "tense tissue",
          bindings: {
            tissue,
            activities: reads(buffers.activities, activityStruct),
            peaks: reads(constant("peak tensions", peaks), "f32"),
            corners: reads(table.corners, cornerStruct),
            elements: writes(table.elements, elementStruct),
          },
          code: tensionWgsl,
        }),
        balance: isBidomain
          ? gpu.kernel({
              label: "balance tissue currents",
              bindings: {
                ...shared,
                nextExtracellular: writes(buffers.nextExtracellular, extracellularStruct),
              },
              code: extracellularWgsl,
            })
          : undefined,
      };
    } catch (error) {
      gpu.dispose();
      throw error;
    }
  }

  /** Takes the pulses that may fall in the coming tick, and the body's place in it. */
  public beginTick(pulses: readonly Pulse[], { firstNode, firstStrain }: StructureRange): void {
    const { conduction, step, riseTime, fallTime, peaks } = this.options;
    this.buffers.pulses.upload(pulseStruct, pulses);
    this.buffers.tissue.upload(tissueStruct, [
      {
        nodeCount: conduction.nodeCount,
        pulseCount: pulses.length,
        rise: -Math.expm1(-step / riseTime),
        fall: -Math.expm1(-step / fallTime),
        firstNode,
        firstStrain,
        strainCount: peaks.length,
      },
    ]);
  }

  /** Takes steps of one fixed length, so that the result does not depend on how the fluid divides time. */
  public advance(duration: number): void {
    const { buffers, kernels, options } = this;
    const { nodeCount } = options.conduction;
    const taken = Math.round(this.elapsed / options.step);
    this.elapsed += duration;
    for (let step = taken; step < Math.round(this.elapsed / options.step); step++) {
      kernels.excite.dispatch(nodeCount);
      this.potentials.swap(buffers.next);
      for (let round = 0; kernels.balance && round < CHEBYSHEV_ROUNDS; round++) {
        kernels.balance.dispatch(nodeCount);
        buffers.extracellular.swap(buffers.nextExtracellular);
      }
    }
    kernels.tense.dispatch(options.peaks.length);
  }

  /** Leaves the body's elements with no tension. */
  public slacken(model?: Model): void {
    const range = model && this.structures.table.ranges.get(model);
    if (range) {
      this.reset();
      this.beginTick([], range);
      this.advance(0);
    }
  }

  public reset(): void {
    this.elapsed = 0;
    const { cells, activities, extracellular } = this.buffers;
    [this.potentials, cells, activities, extracellular].forEach((buffer) => buffer.clear());
    this.gpu.submit();
  }

  public async readAsync(): Promise<Reading> {
    const { cell, conduction, isBidomain, step } = this.options;
    const [potentials, activities, extracellular] = await Promise.all(
      [this.potentials, this.buffers.activities, this.buffers.extracellular].map((buffer) =>
        buffer.readAsync(),
      ),
    );
    const records = new DataView(activities.buffer);
    const activity = (node: number, name: "tension" | "activationStep" | "lateness"): number =>
      activityStruct.get(records, node, name)[0];
    const outer = (node: number): number =>
      isBidomain ? extracellularStruct.read(extracellular, node, "value")[0] : 0;
    let [sum, total] = [0, 0];
    for (let node = 0; node < (isBidomain ? conduction.nodeCount : 1); node++) {
      const [volume] = siteStruct.get(conduction.sites, node, "volume");
      sum += volume * outer(node);
      total += volume;
    }
    return {
      potential: (node) => cell.rest + potentials[node],
      outerPotential: (node) => outer(node) - sum / total,
      tension: (node) => activity(node, "tension"),
      activationTime: (node) =>
        step * ((activity(node, "activationStep") || NaN) - activity(node, "lateness")),
    };
  }

  /** @param nodes - if they are not the saved ones and have no `sources`, the tissue starts at rest */
  public keep(state: Keeper, nodes: Run): void {
    const { cell, isBidomain, step } = this.options;
    const { cells, activities, extracellular } = this.buffers;
    const variables = Object.fromEntries(Object.keys(cell.variables).map((name) => [name, name]));
    state.onLoad(() => this.reset());
    state.field("elapsed", ELAPSED, this.elapsed, (saved) => (this.elapsed = saved));
    state.records("membrane", this.potentials, membraneStruct, [nodes], { potential: "potential" });
    state.records("cells", cells, cellStructOf(cell), [nodes], variables);
    if (isBidomain) {
      state.records("extracellular", extracellular, extracellularStruct, [nodes], { value: "potential" });
    }
    // Its step may differ from the saved one even on the same nodes, so the counts of steps are always converted.
    state.records("activities", activities, activityStruct, [nodes], SAVED_ACTIVITY, (saved) => {
      const isKnown = nodes.isSame || nodes.sources;
      const records = isKnown ? new DataView(saved.slice().buffer) : activityStruct.allocate(nodes.count);
      const clock = Math.round(this.elapsed / step);
      for (let node = 0; node < nodes.count; node++) {
        const [savedClock] = activityStruct.get(records, node, "clock");
        const [savedStep] = activityStruct.get(records, node, "activationStep");
        const activationStep = savedClock > 0 ? Math.round((savedStep / savedClock) * clock) : 0;
        activityStruct.write(records, node, { clock, activationStep });
      }
      return records;
    });
  }
}
