import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes } from "../gpu/kernel.js";
import { float, unroll } from "../gpu/wgsl.js";
import type { Grid } from "../grid/grid.js";
import type { BufferPair } from "./basis.js";
import { butterflyWgsl, complexWgsl } from "./butterfly.js";
import { countLines, linesWgsl, type Lines } from "./lines.js";

/** Some cells of a longer field, with rows of zeros before and after them. */
interface Excerpt {
  /** The forward transform reads the cells here, and the inverse writes them here. */
  readonly field: Lines;
  readonly firstCell: number;
  readonly cells: number;
  /** The rows of zeros before the cells. */
  readonly padding: number;
}

/** An unnormalised real transform: there and back, it multiplies by its length. */
export interface Transform {
  /** Mode k at row j is cos + sin of 2πkj/length, or the cosine of πk(j + ½)/length, or that of π(k + ½)(j + ½)/length. */
  readonly kind: "hartley" | "dct2" | "dct4";
  readonly length: number;
  /** Multiplies a cell before the forward transform, and after the inverse. An excerpt counts from its first cell. */
  readonly weight?: (cell: number) => number;
  /** What is transformed, if not the whole field. It needs a `weight`. */
  readonly excerpt?: Excerpt;
}

/** Sixteen `vec4f` values fit the registers of any GPU. */
const MAX_RADIX = 16;

/** Factors a length into the fewest and most even radices, largest first. There are none if a prime factor is too large. */
export function chooseRadices(length: number, largest = MAX_RADIX): number[] {
  if (length <= largest) {
    return [length];
  }
  let best: number[] = [];
  for (let radix = 2; radix <= largest; radix++) {
    const rest = length % radix === 0 ? chooseRadices(length / radix, radix) : [];
    if (rest.length > 0 && (best.length === 0 || rest.length + 1 < best.length)) {
      best = [radix, ...rest];
    }
  }
  return best;
}

/** For k from 0 to the length: the root of unity, and the phase that turns Fourier mode k into a real one. */
function rootTable({ kind, length }: Transform): Float32Array {
  const table = new Float32Array(4 * (length + 1));
  for (let k = 0; k <= length; k++) {
    const root = (-2 * Math.PI * k) / length;
    const phase = { hartley: Math.PI / 4, dct2: root / 4, dct4: (root - Math.PI / length) / 4 }[kind];
    table.set([Math.cos(root), Math.sin(root), Math.cos(phase), Math.sin(phase)], 4 * k);
  }
  return table;
}

/**
 * A complex factor for each row, which is 0 in the padding. Besides the weight, it holds the turn that makes a DCT-IV a
 * Fourier transform in Makhoul's order: exp(−πi·j/2·length) for an even row j, and exp(πi·(j + 1)/2·length) for an odd one.
 */
function weightTable({ kind, length, weight = () => 1, excerpt }: Transform): Float32Array {
  const { cells = length, padding = 0 } = excerpt ?? {};
  const table = new Float32Array(2 * length);
  for (let cell = 0; cell < cells; cell++) {
    const row = padding + cell;
    const turn = kind === "dct4" ? (Math.PI * (row % 2 === 0 ? -row : row + 1)) / (2 * length) : 0;
    table.set([weight(cell) * Math.cos(turn), weight(cell) * Math.sin(turn)], 2 * row);
  }
  return table;
}

interface Pass {
  readonly radix: number;
  /** The length of the transforms that earlier passes have finished. */
  readonly done: number;
  readonly inverse: boolean;
}

/** The threads that a pass has for each line. */
function countTasks({ kind, length }: Transform, { radix, done, inverse }: Pass): number {
  const pairsModes = done * radix === length && !inverse;
  return pairsModes ? Math.floor((done - Number(kind === "dct4")) / 2) + 1 : length / radix;
}

function passWgsl(transform: Transform, pass: Pass): string {
  const { kind, length, weight, excerpt } = transform;
  const { radix, done, inverse } = pass;
  // A butterfly's modes are evenly spaced, so the phase of its first gives the others with no more reads.
  const phaseOf = (r: number): string => {
    const angle = kind === "hartley" ? 0 : (-Math.PI * r) / (2 * radix);
    return `multiply(phase, vec2f(${float(Math.cos(angle))}, ${float(Math.sin(angle))}))`;
  };
  return /* wgsl */ `
const LENGTH = ${length}u;
const RADIX = ${radix}u;
const DONE = ${done}u;
const BUTTERFLIES = LENGTH / RADIX;
const TASKS = ${countTasks(transform, pass)}u;
const PERIODIC = ${kind === "hartley"};
// Mode k mirrors mode LENGTH - SHIFT - k.
const SHIFT = ${Number(kind === "dct4")}u;
const INVERSE = ${inverse};
const FIRST = DONE == 1u;
const LAST = DONE * RADIX == LENGTH;
const IS_WEIGHTED = ${weight !== undefined || kind === "dct4"};
const IS_EXCERPT = ${excerpt !== undefined};
const FIELD_LENGTH = ${excerpt?.field.length ?? length}u;
const FIRST_CELL = ${excerpt?.firstCell ?? 0}u;
const CELLS = ${excerpt?.cells ?? length}u;
const PADDING = ${excerpt?.padding ?? 0}u;

// Makhoul's order, even rows and then odd rows backward, makes a cosine transform a Fourier one.
fn rowOf(position: u32) -> u32 {
  if (PERIODIC) {
    return position;
  }
  return select(2u * (LENGTH - position) - 1u, 2u * position, 2u * position < LENGTH);
}

// A row of the padding gets the nearest cell.
fn cellIndex(line: u32, row: u32) -> u32 {
  let cell = select(row, FIRST_CELL + clamp(row, PADDING, PADDING + CELLS - 1u) - PADDING, IS_EXCERPT);
  return quadIndex(line, cell, FIELD_LENGTH);
}

fn weighted(value: vec4f, row: u32) -> vec4f {
  if (IS_WEIGHTED) {
    return rotate(value, weights[row]);
  }
  return value;
}

// Fourier mode -k, from the real mode k and its mirror. Its forward transform is the inverse.
fn fourierMode(line: u32, k: u32, phase: vec2f) -> vec4f {
  let hasMirror = k + SHIFT != 0u;
  let mirror = source[quadIndex(line, select(0u, LENGTH - SHIFT - k, hasMirror), LENGTH)];
  let share = select(f32(hasMirror), -1.0, PERIODIC);
  return rotate(source[quadIndex(line, k, LENGTH)] + share * timesI(mirror), phase);
}

fn load(line: u32, position: u32, phase: vec2f) -> vec4f {
  if (!FIRST) {
    return source[quadIndex(line, position, LENGTH)];
  }
  if (INVERSE) {
    return fourierMode(line, position, phase);
  }
  let row = rowOf(position);
  return weighted(source[cellIndex(line, row)], row);
}

fn store(line: u32, position: u32, value: vec4f) {
  let row = rowOf(position);
  if (!LAST) {
    destination[quadIndex(line, position, LENGTH)] = value;
  } else if (!IS_EXCERPT || (row >= PADDING && row < PADDING + CELLS)) {
    destination[cellIndex(line, row)] = weighted(value, row);
  }
}

// Stores the real mode k and its mirror, from the Fourier modes of the same numbers.
fn storeRealModes(line: u32, k: u32, phase: vec2f, mode: vec4f, mirror: vec4f) {
  let turned = rotate(mode, phase);
  let turnedBack = rotate(mirror, vec2f(phase.x, -phase.y));
  destination[quadIndex(line, k, LENGTH)] = 0.5 * (turned + turnedBack);
  if (k + SHIFT != 0u && 2u * k + SHIFT != LENGTH) {
    destination[quadIndex(line, LENGTH - SHIFT - k, LENGTH)] = select(0.5, -0.5, PERIODIC) * timesI(turned - turnedBack);
  }
}

fn twiddled(value: vec4f, root: vec2f) -> vec4f {
  return select(rotate(value, root), value, FIRST && !LAST);
}

fn combine(line: u32, first: u32, turn: u32) -> Values {
  let phase = roots[first].zw;
  let root0 = vec2f(1.0, 0.0);
  let root1 = roots[turn * (BUTTERFLIES / DONE)].xy;
  ${unroll(radix - 2, (r) => `let root${r + 2} = multiply(root${(r + 2) >> 1}, root${(r + 3) >> 1});`)}
  return butterfly(Values(
    ${unroll(radix, (r) => `twiddled(load(line, first + ${r}u * BUTTERFLIES, ${phaseOf(r)}), root${r}),`)}
  ));
}

// Two butterflies whose outputs mirror each other. One that mirrors itself stores each pair once.
fn finishForward(line: u32, task: u32) {
  let modes = combine(line, task, task);
  let partner = DONE - SHIFT - task;
  let mirrors = combine(line, partner % DONE, partner);
  let phase = roots[task].zw;
  let lastMode = select(LENGTH, (LENGTH - SHIFT) / 2u, partner % DONE == task);
  ${unroll(
    radix,
    (r) => `if (task + ${r}u * DONE <= lastMode) {
    storeRealModes(line, task + ${r}u * DONE, ${phaseOf(r)}, modes[${r}], mirrors[${radix - 1 - r}]);
  }`,
  )}
}

fn run(index: u32) {
  if (index >= LINES * TASKS) {
    return;
  }
  let task = index / STRIDE % TASKS;
  let line = index % STRIDE + index / (STRIDE * TASKS) * STRIDE;
  if (LAST && !INVERSE) {
    finishForward(line, task);
    return;
  }
  let turn = task % DONE;
  let values = combine(line, task, turn);
  let first = (task - turn) * RADIX + turn;
  ${unroll(radix, (r) => `store(line, first + ${r}u * DONE, values[${r}]);`)}
}
`;
}

/**
 * The passes of a transform along y or z. They are Stockham passes with no barrier.
 * A `vec4f` carries four neighbouring lines as two complex ones.
 *
 * @param buffers - have room for the transform's length. An excerpt's field takes the place of one, in one pass.
 */
export function createTransform(
  gpu: GpuContext,
  grid: Grid,
  axis: number,
  transform: Transform,
  inverse: boolean,
  buffers: BufferPair,
): (() => void)[] {
  const { length, excerpt } = transform;
  const label = `${inverse ? "inverse" : "forward"} transform along ${"xyz"[axis]}`;
  const roots = gpu.buffer(`roots, ${label}`, 16 * (length + 1), () => rootTable(transform));
  const weights = gpu.buffer(`weights, ${label}`, 8 * length, () => weightTable(transform));
  let done = 1;
  return chooseRadices(length).map((radix) => {
    const pass = { radix, done, inverse };
    const source = excerpt && !inverse && done === 1 ? excerpt.field.buffer : buffers[0];
    const destination = excerpt && inverse && done * radix === length ? excerpt.field.buffer : buffers[1];
    const kernel = gpu.kernel({
      label,
      imports: [complexWgsl, butterflyWgsl(radix), linesWgsl(grid, axis)],
      code: passWgsl(transform, pass),
      bindings: {
        source: reads(source, "vec4f"),
        destination: writes(destination, "vec4f"),
        roots: reads(roots, "vec4f"),
        weights: reads(weights, "vec2f"),
      },
    });
    const threads = countLines(grid, axis) * countTasks(transform, pass);
    buffers.reverse();
    done *= radix;
    return () => kernel.dispatch(threads);
  });
}
