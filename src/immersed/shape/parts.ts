import { coneVolume, cornerOf, flipFacet, type Facets } from "./facets.js";
import { KeyTable } from "./keyTable.js";
import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";

/** Facets that are joined through edges which exactly two of them share, all wound the same way. */
export interface Parts {
  readonly count: number;
  /** The part of each facet. */
  readonly ofFacet: Int32Array;
  /** The facets of part p are `members[starts[p]]` up to, not including, `members[starts[p + 1]]`. */
  readonly members: Uint32Array;
  readonly starts: readonly number[];
  readonly areas: Float64Array;
  /** Whether a part has no border. A closed part faces outward. */
  readonly closed: readonly boolean[];
  /** What a closed part encloses. Meaningless for an open one. */
  readonly volumes: Float64Array;
  readonly borders: Borders;
}

/** The edges that belong to one facet alone. In 2D they are loose ends, whose two vertices are the same. */
interface Borders {
  readonly parts: number[];
  readonly firstVertices: number[];
  readonly secondVertices: number[];
}

/** A side is an edge of one triangle, or an end of one segment: side s belongs to facet ⌊s / dimensions⌋. */
interface Sides {
  /** Links the sides that coincide into a ring. */
  readonly next: Int32Array;
  /** ±1. Two facets are wound alike if their shared sides have opposite directions. */
  readonly directions: Int8Array;
}

/** Finds the parts, and rewinds facets in place. An open part keeps the winding of most of its area. */
export function* findParts(facets: Facets): Sliced<Parts> {
  const sides = yield* linkSides(facets);
  const { ofFacet, members, starts, signs } = yield* floodParts(facets, sides);
  const count = starts.length - 1;
  const closed = yield* findClosed(facets, sides, ofFacet, signs, count);
  const borders = yield* findBorders(facets, sides, ofFacet);

  const areas = new Float64Array(count);
  const volumes = new Float64Array(count);
  const votes = new Float64Array(count);
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    const part = ofFacet[facet];
    areas[part] += facets.areas[facet];
    votes[part] += signs[facet] * facets.areas[facet];
    volumes[part] += signs[facet] * coneVolume(facets, facet, cornerOf(facets, members[starts[part]], 0));
  });
  yield* forEachSliced(facets.count, LIGHT_ITEMS, (facet) => {
    const part = ofFacet[facet];
    const reversed = (closed[part] ? volumes[part] : votes[part]) < 0;
    if (reversed !== signs[facet] < 0) flipFacet(facets, facet);
  });
  return { count, ofFacet, members, starts, areas, closed, volumes: volumes.map(Math.abs), borders };
}

function* linkSides({ dimensions, corners, count }: Facets): Sliced<Sides> {
  const next = new Int32Array(dimensions * count);
  const directions = new Int8Array(next.length);
  const edges = new KeyTable(next.length);
  const firstSides = new Int32Array(next.length);
  // Short slices, because each of the first edges touches a fresh page of the table.
  yield* forEachSliced(count, MEDIUM_ITEMS, (facet) => {
    for (let corner = 0; corner < dimensions; corner++) {
      const side = dimensions * facet + corner;
      const from = corners[3 * facet + corner];
      const to = dimensions === 2 ? from : corners[3 * facet + ((corner + 1) % 3)];
      directions[side] = (dimensions === 2 ? corner === 0 : from < to) ? 1 : -1;
      const known = edges.count;
      const edge = edges.add(Math.min(from, to), Math.max(from, to), 0, 0);
      if (edge === known) firstSides[edge] = next[side] = side;
      next[side] = next[firstSides[edge]];
      next[firstSides[edge]] = side;
    }
  });
  return { next, directions };
}

/** Breadth-first search, with `members` as its queue. A sign of −1 is a winding unlike the part's first. */
function* floodParts({ dimensions, count }: Facets, { next, directions }: Sides) {
  const ofFacet = new Int32Array(count);
  const signs = new Int8Array(count);
  const members = new Uint32Array(count);
  const starts: number[] = [];
  let queued = 0;
  let seed = 0;
  const enqueue = (facet: number, sign: number): void => {
    ofFacet[facet] = starts.length - 1;
    signs[facet] = sign;
    members[queued++] = facet;
  };
  yield* forEachSliced(count, LIGHT_ITEMS, (visited) => {
    if (visited === queued) {
      while (signs[seed] !== 0) seed++;
      starts.push(visited);
      enqueue(seed, 1);
    }
    const facet = members[visited];
    for (let side = dimensions * facet; side < dimensions * (facet + 1); side++) {
      const other = next[side];
      const neighbour = Math.floor(other / dimensions);
      if (next[other] !== side || signs[neighbour] !== 0) continue;
      enqueue(neighbour, -signs[facet] * directions[side] * directions[other]);
    }
  });
  starts.push(count);
  return { ofFacet, members, starts, signs };
}

/** A part is closed if its own sides cancel at every edge, whatever other parts meet it there. */
function* findClosed(
  { dimensions }: Facets,
  { next, directions }: Sides,
  ofFacet: Int32Array,
  signs: Int8Array,
  partCount: number,
): Sliced<boolean[]> {
  const closed = new Array<boolean>(partCount).fill(true);
  const balances = new Int32Array(partCount);
  const visited = new Uint8Array(next.length);
  yield* forEachSliced(next.length, LIGHT_ITEMS, (first) => {
    if (visited[first]) return;
    let side = first;
    do {
      const facet = Math.floor(side / dimensions);
      balances[ofFacet[facet]] += signs[facet] * directions[side];
      visited[side] = 1;
      side = next[side];
    } while (side !== first);
    do {
      const part = ofFacet[Math.floor(side / dimensions)];
      if (balances[part] !== 0) closed[part] = false;
      balances[part] = 0;
      side = next[side];
    } while (side !== first);
  });
  return closed;
}

function* findBorders(
  { dimensions, corners }: Facets,
  { next }: Sides,
  ofFacet: Int32Array,
): Sliced<Borders> {
  const borders: Borders = { parts: [], firstVertices: [], secondVertices: [] };
  yield* forEachSliced(next.length, LIGHT_ITEMS, (side) => {
    if (next[side] !== side) return;
    const facet = Math.floor(side / dimensions);
    const corner = side % dimensions;
    borders.parts.push(ofFacet[facet]);
    borders.firstVertices.push(corners[3 * facet + corner]);
    borders.secondVertices.push(corners[3 * facet + (dimensions === 2 ? corner : (corner + 1) % 3)]);
  });
  return borders;
}

/** 1 for each of the chosen parts. */
export function maskOf(parts: Parts, chosen: readonly number[]): Uint8Array {
  const mask = new Uint8Array(parts.count);
  for (const part of chosen) mask[part] = 1;
  return mask;
}
