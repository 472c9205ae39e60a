import { forEachSliced, LIGHT_ITEMS, MEDIUM_ITEMS, type Sliced } from "./slices.js";

/** Testing this many items costs about as much as descending one more level. */
const LEAF_SIZE = 6;

/** A hierarchy of bounding boxes. Node 0 is the root, and children come after their parent. */
export interface BoxTree {
  readonly nodeCount: number;
  /** A node holds `items[starts[node]]` up to, not including, `items[ends[node]]`. */
  readonly items: Uint32Array;
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
  /** A node's first child, which the second follows. Zero for a leaf. */
  readonly children: Uint32Array;
  /** The lowest x, y, z of each node, then the highest. */
  readonly boxes: Float64Array;
}

/**
 * Builds a tree by halving each node's longest side.
 * @param items at least one. Reordered in place.
 * @param corners three vertices for each item, or nothing if the items are vertices themselves.
 */
export function* buildBoxTree(
  items: Uint32Array,
  positions: Float64Array,
  corners?: Uint32Array,
): Sliced<BoxTree> {
  const itemBoxes = new Float64Array(6 * items.length);
  yield* forEachSliced(items.length, LIGHT_ITEMS, (index) => {
    const item = items[index];
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[3 * (corners ? corners[3 * item] : item) + axis];
      const b = corners ? positions[3 * corners[3 * item + 1] + axis] : a;
      const c = corners ? positions[3 * corners[3 * item + 2] + axis] : a;
      itemBoxes[6 * index + axis] = Math.min(a, b, c);
      itemBoxes[6 * index + 3 + axis] = Math.max(a, b, c);
    }
  });
  return yield* buildTreeOfBoxes(items, itemBoxes);
}

/** The same for items whose boxes are given, as `BoxTree.boxes` holds them. Both are reordered in place. */
export function* buildTreeOfBoxes(items: Uint32Array, itemBoxes: Float64Array): Sliced<BoxTree> {
  const starts = new Uint32Array(2 * items.length);
  const ends = new Uint32Array(starts.length);
  const children = new Uint32Array(starts.length);
  ends[0] = items.length;
  let nodeCount = 1;
  let work = 0;
  for (let node = 0; node < nodeCount; node++) {
    if (ends[node] - starts[node] <= LEAF_SIZE) continue;
    const child = nodeCount;
    nodeCount += 2;
    children[node] = child;
    starts[child] = starts[node];
    ends[child + 1] = ends[node];
    ends[child] = starts[child + 1] = split(items, itemBoxes, starts[node], ends[node]);
    work += ends[node] - starts[node];
    if (work > 4 * LIGHT_ITEMS) {
      work = 0;
      yield;
    }
  }

  const boxes = new Float64Array(6 * nodeCount);
  yield* forEachSliced(nodeCount, MEDIUM_ITEMS, (fromLast) => {
    const node = nodeCount - 1 - fromLast;
    if (children[node] === 0) enclose(boxes, node, itemBoxes, starts[node], ends[node]);
    else enclose(boxes, node, boxes, children[node], children[node] + 2);
  });
  return { nodeCount, items, starts, ends, children, boxes };
}

/** This many of a node's items show its extent well enough to choose a split. */
const SPLIT_SAMPLES = 32;

/** Partitions a range of items about the middle of their centres. Returns where the upper part starts. */
function split(items: Uint32Array, itemBoxes: Float64Array, start: number, end: number): number {
  const stride = Math.ceil((end - start) / SPLIT_SAMPLES);
  let widestAxis = 0;
  let widest = -1;
  let middle = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let index = start; index < end; index += stride) {
      const twiceCentre = itemBoxes[6 * index + axis] + itemBoxes[6 * index + 3 + axis];
      if (twiceCentre < low) low = twiceCentre;
      if (twiceCentre > high) high = twiceCentre;
    }
    if (high - low <= widest) continue;
    widestAxis = axis;
    widest = high - low;
    middle = (low + high) / 2;
  }

  const isLower = (index: number): boolean =>
    itemBoxes[6 * index + widestAxis] + itemBoxes[6 * index + 3 + widestAxis] < middle;
  let lower = start;
  let upper = end - 1;
  while (lower <= upper) {
    if (isLower(lower)) lower++;
    else if (!isLower(upper)) upper--;
    else swap(items, itemBoxes, lower++, upper--);
  }
  return lower > start && lower < end ? lower : (start + end) >>> 1;
}

function swap(items: Uint32Array, itemBoxes: Float64Array, first: number, second: number): void {
  const item = items[first];
  items[first] = items[second];
  items[second] = item;
  for (let bound = 0; bound < 6; bound++) {
    const value = itemBoxes[6 * first + bound];
    itemBoxes[6 * first + bound] = itemBoxes[6 * second + bound];
    itemBoxes[6 * second + bound] = value;
  }
}

function enclose(boxes: Float64Array, node: number, sources: Float64Array, start: number, end: number): void {
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let source = start; source < end; source++) {
      low = Math.min(low, sources[6 * source + axis]);
      high = Math.max(high, sources[6 * source + 3 + axis]);
    }
    boxes[6 * node + axis] = low;
    boxes[6 * node + 3 + axis] = high;
  }
}

/** The item nearest to a point, in a tree of vertices. */
export function nearestVertex(tree: BoxTree, positions: Float64Array, point: readonly number[]): number {
  const { items, starts, ends, children, boxes } = tree;
  const [x, y, z] = point;
  const boxDistanceSquared = (node: number): number =>
    Math.max(0, boxes[6 * node] - x, x - boxes[6 * node + 3]) ** 2 +
    Math.max(0, boxes[6 * node + 1] - y, y - boxes[6 * node + 4]) ** 2 +
    Math.max(0, boxes[6 * node + 2] - z, z - boxes[6 * node + 5]) ** 2;
  let nearest = 0;
  let least = Infinity;
  const visit = (node: number): void => {
    const child = children[node];
    if (child !== 0) {
      const first = boxDistanceSquared(child);
      const second = boxDistanceSquared(child + 1);
      if (Math.min(first, second) < least) visit(first <= second ? child : child + 1);
      if (Math.max(first, second) < least) visit(first <= second ? child + 1 : child);
      return;
    }
    for (let index = starts[node]; index < ends[node]; index++) {
      const start = 3 * items[index];
      const squared =
        (positions[start] - x) ** 2 + (positions[start + 1] - y) ** 2 + (positions[start + 2] - z) ** 2;
      if (squared >= least) continue;
      least = squared;
      nearest = items[index];
    }
  };
  visit(0);
  return nearest;
}
