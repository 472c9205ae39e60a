import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { addScaled } from "../math/vectors.js";
import type { Model } from "./model.js";
import { motionStruct } from "./motion.js";
import { packElements, packTies, type Structure, type StructureRange } from "./packing.js";
import {
  activationStruct,
  anchorStruct,
  cornerStruct,
  debtStruct,
  elementStruct,
  gripStruct,
  NODE_KINDS,
  nodeStruct,
  recordsWgsl,
  settingsStruct,
  stateStruct,
  substanceStruct,
  summaryStruct,
  tieStruct,
  type AnchorMotion,
} from "./records.js";

/** All soft bodies of a volume in shared buffers, so that they share every dispatch. */
export class StructureTable {
  public readonly settings: GpuBuffer;
  public readonly substances: GpuBuffer;
  public readonly anchors: GpuBuffer;
  public readonly summaries: GpuBuffer;
  public readonly nodes: GpuBuffer;
  public readonly motions: GpuBuffer;
  public readonly states: GpuBuffer;
  public readonly debts: GpuBuffer;
  public readonly elements: GpuBuffer;
  public readonly corners: GpuBuffer;
  /** For each sample of the step, a record for every element that muscles act on. */
  public readonly activations: GpuBuffer;
  public readonly slots: GpuBuffer;
  /** What contacts give each node in a substep, in fixed point, and a flag. All zero between substeps. */
  public readonly presses: GpuBuffer;
  public readonly ties: GpuBuffer;
  public readonly grips: GpuBuffer;
  public ranges = new Map<Model, StructureRange>();
  public nodeCount = 0;
  public elementCount = 0;
  public tieCount = 0;
  public anchorCount = 0;
  public activeCount = 0;
  private readonly old: { readonly motions: GpuBuffer; readonly states: GpuBuffer };
  private readonly carryOver: Kernel;

  public constructor(private readonly gpu: GpuContext) {
    const records = (label: string, { bytes }: { bytes: number }): GpuBuffer =>
      gpu.buffer(`soft ${label}`, bytes);
    this.settings = records("settings", settingsStruct);
    this.substances = records("bodies", substanceStruct);
    this.anchors = records("anchors", anchorStruct);
    this.summaries = records("summaries", summaryStruct);
    this.nodes = records("nodes", nodeStruct);
    this.motions = records("motions", motionStruct);
    this.states = records("states", stateStruct);
    this.debts = records("debts", debtStruct);
    this.elements = records("elements", elementStruct);
    this.corners = records("corners", cornerStruct);
    this.activations = records("activations", activationStruct);
    this.slots = gpu.buffer("soft forces", 16);
    this.presses = gpu.buffer("soft presses", 16);
    this.ties = records("ties", tieStruct);
    this.grips = records("grips", gripStruct);
    this.old = { motions: records("old motions", motionStruct), states: records("old states", stateStruct) };
    this.carryOver = gpu.kernel({
      label: "carry nodes over",
      bindings: {
        nodes: reads(this.nodes, "Node"),
        oldMotions: reads(this.old.motions, "Motion"),
        oldStates: reads(this.old.states, "State"),
        motions: writes(this.motions, "Motion"),
        states: writes(this.states, "State"),
      },
      code: /* wgsl */ `
${recordsWgsl}
${motionStruct.wgsl}

fn run(index: u32) {
  if (index < min(arrayLength(&nodes), arrayLength(&motions)) && nodes[index].origin > 0u) {
    motions[index] = oldMotions[nodes[index].origin - 1u];
    states[index] = oldStates[nodes[index].origin - 1u];
  }
}
`,
    });
  }

  /** Lays the bodies out. Those that were in the table keep their shape and motion, and the others start at rest. */
  public set(structures: readonly Structure[]): void {
    const before = this.ranges;
    this.nodeCount = this.tieCount = this.anchorCount = this.activeCount = 0;
    let strainCount = 0;
    this.ranges = new Map(
      structures.map(({ model, layout }) => {
        const range = {
          firstNode: this.nodeCount,
          firstTie: this.tieCount,
          firstAnchor: this.anchorCount,
          firstActivation: this.activeCount,
          firstStrain: strainCount,
        };
        strainCount += model.strainCount;
        this.activeCount += model.activeCount;
        this.anchorCount += model.holds.length;
        const endNode = (this.nodeCount += model.nodes.length);
        return [model, { ...range, endNode, endTie: (this.tieCount += layout.markers.length) }];
      }),
    );
    this.gpu.submit();
    const { elements, corners, slotStarts } = packElements(this.ranges, this.nodeCount);
    const { ties, grips, gripStarts } = packTies(structures, this.ranges, this.nodeCount);
    this.elementCount = elements.length;
    this.slots.reserve(16 * slotStarts[this.nodeCount]);
    this.elements.upload(elementStruct, elements);
    this.corners.upload(cornerStruct, corners);
    this.ties.upload(tieStruct, ties);
    this.grips.upload(gripStruct, grips);
    const offsets = structures.map(({ offset }) => offset());
    const nodes = [...this.ranges].flatMap(([model, { firstNode, firstAnchor }], body) =>
      model.nodes.map((node, index) => ({
        ...node,
        position: addScaled(node.position, offsets[body], Number(node.kind !== "twist")),
        kind: NODE_KINDS[node.kind],
        body,
        anchor: node.anchor === undefined ? 0 : firstAnchor + node.anchor + 1,
        isHeld: Number(Boolean(model.network.regions.at(index))),
        firstSlot: slotStarts[firstNode + index],
        endSlot: slotStarts[firstNode + index + 1],
        firstGrip: gripStarts[firstNode + index],
        endGrip: gripStarts[firstNode + index + 1],
        origin: before.has(model) ? (before.get(model)?.firstNode ?? 0) + index + 1 : 0,
      })),
    );
    this.nodes.upload(nodeStruct, nodes);
    this.motions.swap(this.old.motions);
    this.states.swap(this.old.states);
    this.motions.upload(motionStruct, nodes);
    this.states.upload(
      stateStruct,
      nodes.map(({ position }) => ({ start: position })),
    );
    this.carryOver.dispatch(this.nodeCount);
    this.debts.reserve(this.nodeCount * debtStruct.bytes);
    this.debts.clear();
    this.presses.reserve(16 * this.nodeCount);
    this.summaries.reserve(structures.length * summaryStruct.bytes);
  }

  /** Takes each body's samples of its muscles, as many from all that have any. Returns the intervals between them. */
  public activate(samples: readonly (readonly Float32Array[])[]): number {
    const count = samples.reduce((most, { length }) => Math.max(most, length), 0);
    const { words } = activationStruct;
    const records = new Float32Array(count * this.activeCount * words);
    [...this.ranges.values()].forEach(({ firstActivation }, body) =>
      samples[body].forEach((sample, index) =>
        records.set(sample, (index * this.activeCount + firstActivation) * words),
      ),
    );
    this.activations.reserve(records.byteLength);
    this.activations.write(records);
    return count - 1;
  }

  /** Takes one record for each body, and one for each of their anchors. */
  public update(
    shares: readonly { stretchShare: number; bendShare: number }[],
    anchors: readonly (readonly AnchorMotion[])[],
    arePulling: readonly boolean[],
  ): void {
    const bodies = [...this.ranges];
    const substances = bodies.map(([{ material, network, volume, activeCount, holds }, range], body) => ({
      ...material,
      ...range,
      ...shares[body],
      isSolid: Number(network.isSolid),
      isClosed: Number(network.isClosed),
      isSwimmer: Number((activeCount > 0 || arePulling[body]) && holds.length === 0),
      keptVolume: network.isSolid ? 0 : volume,
    }));
    this.substances.upload(substanceStruct, substances);
    this.anchors.upload(
      anchorStruct,
      bodies.flatMap(([, range], body) => anchors[body].map((one) => ({ ...one, ...range }))),
    );
  }
}
