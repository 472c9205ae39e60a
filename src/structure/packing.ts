import type { Struct, Values } from "../gpu/struct.js";
import type { Triple } from "../grid/grid.js";
import { faceNodes } from "./elements/cells.js";
import { NO_NODE, type Element } from "./elements/element.js";
import type { MarkerLayout } from "./markerLayout.js";
import type { Model } from "./model.js";
import {
  ELEMENT_KINDS,
  type cornerStruct,
  type elementStruct,
  type markerWeightStruct,
  type softMarkerStruct,
} from "./records.js";

type Records<Of> = Of extends Struct<infer F> ? Partial<Values<F>>[] : never;
type Ranges = ReadonlyMap<Model, StructureRange>;

/** A soft body with its markers. */
export interface Structure {
  readonly model: Model;
  readonly layout: MarkerLayout;
  /** What to add to the model's positions to get the body's starting place in the grid as it lies now. */
  readonly offset: () => Triple;
}

/** Where one body's records lie in the shared buffers. */
export interface StructureRange {
  readonly firstNode: number;
  readonly endNode: number;
  readonly firstSoftMarker: number;
  readonly endSoftMarker: number;
  readonly firstAnchor: number;
  readonly firstActivation: number;
  /** The strain elements of all bodies come before the other kinds. */
  readonly firstStrain: number;
}

/** For each owner, where its run starts when items are sorted by owner. The last entry is the end. */
function runStarts(owners: readonly number[], ownerCount: number, first: number): Uint32Array {
  const starts = new Uint32Array(ownerCount + 1);
  owners.filter((owner) => owner !== NO_NODE).forEach((owner) => starts[owner + 1]++);
  starts[0] = first;
  for (let owner = 0; owner < ownerCount; owner++) {
    starts[owner + 1] += starts[owner];
  }
  return starts;
}

/** Every body's elements and their corners, and where each node's slots start. */
export function packElements(
  ranges: Ranges,
  nodeCount: number,
): {
  elements: Records<typeof elementStruct>;
  corners: Records<typeof cornerStruct>;
  slotStarts: Uint32Array;
} {
  const all = [...ranges].flatMap(([model, range], body) =>
    [...model.elements, ...sew(ranges, model, range)].map((element) => ({ element, body, range })),
  );
  // Neighbouring invocations then take the same branch.
  all.sort((a, b) => ELEMENT_KINDS[a.element.kind] - ELEMENT_KINDS[b.element.kind]);
  const corners = all.flatMap(({ element, range }) =>
    element.corners.map(({ node, data }) => ({
      data,
      node: node === NO_NODE ? NO_NODE : range.firstNode + node,
      slot: 0,
    })),
  );
  const starts = runStarts(
    corners.map(({ node }) => node),
    nodeCount,
    1,
  );
  const next = starts.slice();
  corners.forEach((corner, index) => {
    corner.slot = corner.node === NO_NODE ? 0 : next[corner.node]++;
    // A missing node has no effect, and only needs a finite position.
    corner.node = corner.node === NO_NODE ? corners[index - 1].node : corner.node;
  });
  let cornerCount = 0;
  const elements = all.map(({ element, body, range }) => ({
    ...element,
    kind: ELEMENT_KINDS[element.kind],
    body,
    activation: range.firstActivation + (element.activation ?? 0),
    isActive: Number(element.activation !== undefined),
    firstCorner: cornerCount,
    endCorner: (cornerCount += element.corners.length),
  }));
  return { elements, corners, slotStarts: starts };
}

/** The links that join a body to others in the table. Node numbers are relative to its own first node. */
function sew(ranges: Ranges, model: Model, { firstNode }: StructureRange): Element[] {
  return model.seams.flatMap(({ node, other, corners, length }): Element[] => {
    const range = ranges.get(other);
    const far = corners.map((corner) => ({
      ...corner,
      node: corner.node + (range?.firstNode ?? 0) - firstNode,
    }));
    const stiffness = Math.min(model.linkStiffness, other.linkStiffness);
    return range
      ? [{ kind: "link", size: length, stiffness, corners: [{ node, data: [-1, 0, 0] }, ...far] }]
      : [];
  });
}

/** Every body's soft markers, the weights with which the nodes carry them, and where each node's weights start. */
export function packSoftMarkers(
  structures: readonly Structure[],
  ranges: Ranges,
  nodeCount: number,
): {
  softMarkers: Records<typeof softMarkerStruct>;
  markerWeights: Records<typeof markerWeightStruct>;
  weightStarts: Uint32Array;
} {
  const seams = structures.flatMap(({ model }) => model.seams);
  const softMarkers = structures.flatMap(({ model, layout }) => {
    const sewn = new Set(
      seams.flatMap(({ other, corners }) => (other === model ? corners.map(({ node }) => node) : [])),
    );
    const firstNode = ranges.get(model)?.firstNode ?? 0;
    return layout.markers.map(({ triangle, barycentric, position }) => {
      const nodes = faceNodes(model.network, triangle);
      return {
        nodes: [0, 1, 2].map((corner) => firstNode + (nodes.at(corner) ?? nodes[0])),
        divisions: layout.divisions[triangle],
        weights: barycentric,
        rest: position,
        isHeld: Number(nodes.some((node) => model.network.regions[node] !== 0 || sewn.has(node))),
      };
    });
  });
  const holders = softMarkers.flatMap(({ nodes, weights }) =>
    nodes.map((node, corner) => (weights[corner] > 0 ? node : NO_NODE)),
  );
  const starts = runStarts(holders, nodeCount, 0);
  const next = starts.slice();
  const markerWeights = new Array<{ softMarker: number; weight: number }>(starts[nodeCount]);
  holders.forEach((node, index) => {
    const softMarker = Math.floor(index / 3);
    if (node !== NO_NODE) {
      markerWeights[next[node]++] = { softMarker, weight: softMarkers[softMarker].weights[index % 3] };
    }
  });
  return { softMarkers, markerWeights, weightStarts: starts };
}
