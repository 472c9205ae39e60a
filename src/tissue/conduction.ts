import { KeyTable } from "../immersed/shape/keyTable.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "../immersed/shape/slices.js";
import { dot, vectorAt, type ReadonlyVector } from "../math/vectors.js";
import { centreOf, fiberIn, measureCell } from "../structure/elements/cells.js";
import type { FiberField } from "../structure/elements/strain.js";
import { conductanceStruct, siteStruct } from "./records.js";
import type { Subdivision } from "./subdivision.js";

/**
 * An edge whose conductance is under this share of its nodes' totals is dropped: it faces a right angle, and is zero
 * but for rounding.
 */
const NEGLIGIBLE = 1e-5;
/** Euler's step is stable up to 2 over the fastest rate, and does not ring up to 1. The bound on that rate is loose. */
const DIFFUSIVE_LIMIT = 1.5;

/** Conductivities over the membrane's capacitance per volume, in square grid units a ms. */
export type Diffusivity = readonly [along: number, across: number];

export interface Conductor {
  /** The intracellular diffusivity, or the only one of a monodomain. */
  readonly inner: Diffusivity;
  /** The extracellular diffusivity of a bidomain. */
  readonly outer?: Diffusivity;
  readonly fiberAt?: FiberField;
  /** The bits of the stimuli that reach a point. */
  readonly stimuliAt: (position: ReadonlyVector) => number;
}

/** Linear finite elements with lumped mass, as the conductances from each node to its neighbours. */
export interface Conduction {
  readonly nodeCount: number;
  readonly sites: DataView;
  readonly links: DataView;
  /** The bits of the stimuli that reach any node. */
  readonly reached: number;
  /** In ms. */
  readonly longestStep: number;
}

interface Edges {
  /** For each edge its two nodes, and its conductance within the cells and in both spaces. */
  readonly ends: number[];
  readonly conductances: number[];
  readonly volumes: Float64Array;
}

function* sumEdges(fine: Subdivision, { inner, outer = [0, 0], fiberAt }: Conductor): Sliced<Edges> {
  const table = new KeyTable(fine.nodeCount);
  const edges: Edges = { ends: [], conductances: [], volumes: new Float64Array(fine.nodeCount) };
  yield* forEachSliced(fine.cellCount, MEDIUM_ITEMS, (index) => {
    const cell = measureCell(fine, fine.cellNodes(index));
    const { nodes, gradients, size } = cell;
    const fiber = fiberAt && fiberIn(cell, fiberAt(centreOf(fine, nodes)));
    nodes.forEach((node, a) => {
      edges.volumes[node] += size / nodes.length;
      for (let b = 0; b < a; b++) {
        const edge = table.add(Math.min(node, nodes[b]), Math.max(node, nodes[b]), 0, 0);
        if (2 * edge === edges.ends.length) {
          edges.ends.push(node, nodes[b]);
          edges.conductances.push(0, 0);
        }
        const whole = -size * dot(gradients[a], gradients[b]);
        // Without fibres, the diffusivity along them holds in every direction. Where they are normal to a shell, that
        // across them does.
        const along = fiber
          ? -size * dot(gradients[a], fiber) * dot(gradients[b], fiber)
          : fiberAt
            ? 0
            : whole;
        const within = inner[0] * along + inner[1] * (whole - along);
        edges.conductances[2 * edge] += within;
        edges.conductances[2 * edge + 1] += within + outer[0] * along + outer[1] * (whole - along);
      }
    });
  });
  return edges;
}

export function* assembleConduction(fine: Subdivision, conductor: Conductor): Sliced<Conduction> {
  const { nodeCount } = fine;
  const { ends, conductances, volumes } = yield* sumEdges(fine, conductor);
  // Gershgorin's bound on each row of the two matrices.
  const bounds = new Float64Array(2 * nodeCount);
  yield* forEachSliced(ends.length, LIGHT_ITEMS, (end) => {
    for (const space of [0, 1]) {
      const conductance = conductances[(end & ~1) + space];
      bounds[2 * ends[end] + space] += conductance + Math.abs(conductance);
    }
  });
  const isKept = (end: number): boolean =>
    [0, 1].some(
      (space) =>
        Math.abs(conductances[(end & ~1) + space]) >
        NEGLIGIBLE * Math.min(bounds[2 * ends[end] + space], bounds[2 * ends[end ^ 1] + space]),
    );
  const starts = new Uint32Array(nodeCount + 1);
  yield* forEachSliced(ends.length, LIGHT_ITEMS, (end) => (starts[ends[end] + 1] += Number(isKept(end))));

  const sites = siteStruct.allocate(nodeCount);
  let [reached, fastest] = [0, 0];
  yield* forEachSliced(nodeCount, MEDIUM_ITEMS, (node) => {
    const stimuli = conductor.stimuliAt(vectorAt(fine.positions, node));
    reached |= stimuli;
    fastest = Math.max(fastest, bounds[2 * node] / volumes[node]);
    siteStruct.write(sites, node, {
      firstLink: starts[node],
      endLink: (starts[node + 1] += starts[node]),
      volume: volumes[node],
      bound: bounds[2 * node + 1],
      stimuli,
    });
  });
  const links = conductanceStruct.allocate(starts[nodeCount]);
  yield* forEachSliced(ends.length, LIGHT_ITEMS, (end) => {
    if (isKept(end)) {
      const [inner, total] = [conductances[end & ~1], conductances[end | 1]];
      conductanceStruct.write(links, starts[ends[end]]++, { node: ends[end ^ 1], inner, total });
    }
  });
  return { nodeCount, sites, links, reached, longestStep: DIFFUSIVE_LIMIT / fastest };
}
