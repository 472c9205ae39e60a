import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { addScaled } from "../math/vectors.js";
import type { Model } from "./model.js";
import { motionStruct } from "./motion.js";
import { packElements, packSoftMarkers, type Structure, type StructureRange } from "./packing.js";
import {
  activationStruct,
  anchorStruct,
  cornerStruct,
  correctionStruct,
  elementStruct,
  markerWeightStruct,
  momentumErrorStruct,
  mountStruct,
  NODE_KINDS,
  nodeStateStruct,
  nodeStruct,
  settingsStruct,
  softBodyStruct,
  softMarkerStruct,
  summaryStruct,
  type AnchorMotion,
} from "./records.js";

/** All soft bodies of a volume in shared buffers, so that they share every dispatch. */
export class StructureTable {
  public readonly settings: GpuBuffer;
  public readonly softBodies: GpuBuffer;
  public readonly anchors: GpuBuffer;
  /** One for each anchor. */
  public readonly mounts: GpuBuffer;
  public readonly summaries: GpuBuffer;
  public readonly nodes: GpuBuffer;
  public readonly motions: GpuBuffer;
  public readonly states: GpuBuffer;
  public readonly momentumErrors: GpuBuffer;
  public readonly elements: GpuBuffer;
  public readonly corners: GpuBuffer;
  /** For each sample of the tick, a record for every element that muscles act on. */
  public readonly activations: GpuBuffer;
  /** For each corner of each element: its force on the node, and then its share of the node's `stableMass`. */
  public readonly slots: GpuBuffer;
  public readonly softMarkers: GpuBuffer;
  public readonly loadCorrections: GpuBuffer;
  public readonly markerWeights: GpuBuffer;
  public ranges = new Map<Model, StructureRange>();
  public nodeCount = 0;
  public elementCount = 0;
  public softMarkerCount = 0;
  public anchorCount = 0;
  public activeCount = 0;
  /** Whether a dynamic body carries any anchor in this tick. */
  public hasMounts = false;
  private readonly old: { readonly motions: GpuBuffer; readonly states: GpuBuffer };
  private readonly carryOver: Kernel;

  public constructor(private readonly gpu: GpuContext) {
    const records = (label: string, { bytes }: { bytes: number }): GpuBuffer =>
      gpu.buffer(`soft ${label}`, bytes);
    this.settings = records("settings", settingsStruct);
    this.softBodies = records("bodies", softBodyStruct);
    this.anchors = records("anchors", anchorStruct);
    this.mounts = records("mounts", mountStruct);
    this.summaries = records("summaries", summaryStruct);
    this.nodes = records("nodes", nodeStruct);
    this.motions = records("motions", motionStruct);
    this.states = records("states", nodeStateStruct);
    this.momentumErrors = records("momentum errors", momentumErrorStruct);
    this.elements = records("elements", elementStruct);
    this.corners = records("corners", cornerStruct);
    this.activations = records("activations", activationStruct);
    this.slots = gpu.buffer("soft forces", 16);
    this.softMarkers = records("markers", softMarkerStruct);
    this.loadCorrections = records("load corrections", correctionStruct);
    this.markerWeights = records("marker weights", markerWeightStruct);
    this.old = {
      motions: records("old motions", motionStruct),
      states: records("old states", nodeStateStruct),
    };
    this.carryOver = gpu.kernel({
      label: "carry nodes over",
      bindings: {
        nodes: reads(this.nodes, nodeStruct),
        oldMotions: reads(this.old.motions, motionStruct),
        oldStates: reads(this.old.states, nodeStateStruct),
        motions: writes(this.motions, motionStruct),
        states: writes(this.states, nodeStateStruct),
      },
      code: /* wgsl */ `

fn run(index: u32) {
  if (index < min(arrayLength(&nodes), arrayLength(&motions)) && nodes[index].wasInTable == 1u) {
    motions[index] = oldMotions[nodes[index].oldIndex];
    states[index] = oldStates[nodes[index].oldIndex];
  }
}
`,
    });
  }

  /** Lays the bodies out. Those that were in the table keep their shape and motion, and the others start at rest. */
  public set(structures: readonly Structure[]): void {
    const before = this.ranges;
    this.nodeCount = this.softMarkerCount = this.anchorCount = this.activeCount = 0;
    let strainCount = 0;
    this.ranges = new Map(
      structures.map(({ model, layout }) => {
        const range = {
          firstNode: this.nodeCount,
          firstSoftMarker: this.softMarkerCount,
          firstAnchor: this.anchorCount,
          firstActivation: this.activeCount,
          firstStrain: strainCount,
        };
        strainCount += model.strainCount;
        this.activeCount += model.activeCount;
        this.anchorCount += model.holds.length;
        const endNode = (this.nodeCount += model.nodes.length);
        return [model, { ...range, endNode, endSoftMarker: (this.softMarkerCount += layout.markers.length) }];
      }),
    );
    this.gpu.submit();
    const { elements, corners, slotStarts } = packElements(this.ranges, this.nodeCount);
    const { softMarkers, markerWeights, weightStarts } = packSoftMarkers(
      structures,
      this.ranges,
      this.nodeCount,
    );
    this.elementCount = elements.length;
    this.slots.reserve(16 * slotStarts[this.nodeCount]);
    this.elements.upload(elementStruct, elements);
    this.corners.upload(cornerStruct, corners);
    this.softMarkers.upload(softMarkerStruct, softMarkers);
    this.markerWeights.upload(markerWeightStruct, markerWeights);
    const offsets = structures.map(({ offset }) => offset());
    const nodes = [...this.ranges].flatMap(([model, { firstNode, firstAnchor }], body) =>
      model.nodes.map((node, index) => ({
        ...node,
        position: addScaled(node.position, offsets[body], Number(node.kind !== "rotation")),
        kind: NODE_KINDS[node.kind],
        body,
        anchor: firstAnchor + (node.anchor ?? 0),
        hasAnchor: Number(node.anchor !== undefined),
        isHeld: Number(Boolean(model.network.regions.at(index))),
        isSolid: Number(model.network.isSolid),
        firstSlot: slotStarts[firstNode + index],
        endSlot: slotStarts[firstNode + index + 1],
        firstWeight: weightStarts[firstNode + index],
        endWeight: weightStarts[firstNode + index + 1],
        oldIndex: (before.get(model)?.firstNode ?? 0) + index,
        wasInTable: Number(before.has(model)),
      })),
    );
    this.nodes.upload(nodeStruct, nodes);
    this.motions.swap(this.old.motions);
    this.states.swap(this.old.states);
    this.motions.upload(motionStruct, nodes);
    this.states.upload(
      nodeStateStruct,
      nodes.map(({ position }) => ({ start: position })),
    );
    this.carryOver.dispatch(this.nodeCount);
    this.momentumErrors.reserve(this.nodeCount * momentumErrorStruct.bytes);
    this.momentumErrors.clear();
    this.loadCorrections.reserve(this.softMarkerCount * correctionStruct.bytes);
    this.loadCorrections.clear();
    if (structures.length !== before.size || structures.some(({ model }) => !before.has(model))) {
      this.mounts.reserve(this.anchorCount * mountStruct.bytes);
      this.mounts.clear();
    }
    this.summaries.reserve(structures.length * summaryStruct.bytes);
  }

  /**
   * Uploads each body's samples of its muscles. All that have any have as many. Returns the count of intervals between
   * them.
   */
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
    const softBodies = bodies.map(([{ material, network, volume, activeCount, holds }, range], body) => ({
      ...material,
      ...range,
      ...shares[body],
      isSolid: Number(network.isSolid),
      isClosed: Number(network.isClosed),
      isSwimmer: Number((activeCount > 0 || arePulling[body]) && holds.length === 0),
      keptVolume: network.isSolid ? 0 : volume,
    }));
    this.softBodies.upload(softBodyStruct, softBodies);
    const hadMounts = this.hasMounts;
    this.hasMounts = anchors.some((own) => own.some(({ damping }) => damping[0] > 0));
    if (hadMounts && !this.hasMounts) {
      this.mounts.clear();
    }
    this.anchors.upload(
      anchorStruct,
      bodies.flatMap(([, range], body) => anchors[body].map((one) => ({ ...one, ...range }))),
    );
  }
}
