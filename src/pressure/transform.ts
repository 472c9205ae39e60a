import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Bindable } from "../gpu/kernel.js";
import { float, unroll } from "../gpu/wgsl.js";
import { CELLS_PER_QUAD, type Grid } from "../grid/grid.js";
import { butterflyWgsl, complexWgsl } from "./butterfly.js";

/** Sixteen `vec4f` values fit the registers of any GPU. */
const MAX_RADIX = 16;

/** Factors a length into the fewest and most even radices, largest first. */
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

/** Minus the eigenvalue of the second difference along an axis, for one mode of its transform. */
export function modeEigenvalue(grid: Grid, axis: number, mode: number): number {
  const halfWaves = grid.periodic[axis] ? 2 * mode : mode;
  return ((2 * Math.sin((Math.PI * halfWaves) / (2 * grid.cells[axis]))) / grid.spacing[axis]) ** 2;
}

/** For k from 0 to the length: the root of unity, and the phase that turns Fourier mode k into a real one. */
function rootTable(length: number, periodic: boolean): Float32Array {
  const table = new Float32Array(4 * (length + 1));
  for (let k = 0; k <= length; k++) {
    const root = (-2 * Math.PI * k) / length;
    const phase = periodic ? Math.PI / 4 : root / 4;
    table.set([Math.cos(root), Math.sin(root), Math.cos(phase), Math.sin(phase)], 4 * k);
  }
  return table;
}

interface Pass {
  readonly radix: number;
  /** The length of the transforms that earlier passes have finished. */
  readonly done: number;
  readonly inverse: boolean;
}

function passSource(
  grid: Grid,
  axis: number,
  { radix, done, inverse }: Pass,
): { code: string; count: number } {
  const length = grid.cells[axis];
  const isLast = done * radix === length;
  const pairsModes = isLast && !inverse;
  const tasks = pairsModes ? Math.floor(done / 2) + 1 : length / radix;
  const count = (grid.quadCount / length) * tasks;
  // A butterfly's modes are evenly spaced, so the phase of its first gives the others with no more reads.
  const phaseOf = (r: number): string => {
    const angle = grid.periodic[axis] ? 0 : (-Math.PI * r) / (2 * radix);
    return `multiply(phase, vec2f(${float(Math.cos(angle))}, ${float(Math.sin(angle))}))`;
  };
  const code = /* wgsl */ `
const LENGTH = ${length}u;
const RADIX = ${radix}u;
const DONE = ${done}u;
const BUTTERFLIES = LENGTH / RADIX;
const TASKS = ${tasks}u;
const STRIDE = ${(grid.cells[0] / CELLS_PER_QUAD) * (axis === 2 ? grid.cells[1] : 1)}u;
const PERIODIC = ${grid.periodic[axis]};
const INVERSE = ${inverse};
const FIRST = DONE == 1u;
const LAST = ${isLast};

// Makhoul's order, even cells and then odd cells backward, makes a cosine transform a Fourier one.
fn cellOf(position: u32) -> u32 {
  if (PERIODIC) {
    return position;
  }
  return select(2u * (LENGTH - position) - 1u, 2u * position, 2u * position < LENGTH);
}

// Fourier mode -k, from the real modes k and LENGTH - k. Its forward transform is the inverse.
fn fourierMode(line: u32, k: u32, phase: vec2f) -> vec4f {
  let mirror = source[line + STRIDE * select(LENGTH - k, 0u, k == 0u)];
  let share = select(f32(k != 0u), -1.0, PERIODIC);
  return rotate(source[line + STRIDE * k] + share * timesI(mirror), phase);
}

fn load(line: u32, position: u32, phase: vec2f) -> vec4f {
  if (FIRST && INVERSE) {
    return fourierMode(line, position, phase);
  }
  return source[line + STRIDE * select(position, cellOf(position), FIRST)];
}

fn store(line: u32, position: u32, value: vec4f) {
  destination[line + STRIDE * select(position, cellOf(position), LAST)] = value;
}

// Stores the real modes k and LENGTH - k, from the Fourier modes of the same numbers.
fn storeRealModes(line: u32, k: u32, phase: vec2f, mode: vec4f, mirror: vec4f) {
  let turned = rotate(mode, phase);
  let turnedBack = rotate(mirror, vec2f(phase.x, -phase.y));
  destination[line + STRIDE * k] = 0.5 * (turned + turnedBack);
  if (k != 0u && 2u * k != LENGTH) {
    destination[line + STRIDE * (LENGTH - k)] = select(0.5, -0.5, PERIODIC) * timesI(turned - turnedBack);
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
  let mirrors = combine(line, (DONE - task) % DONE, DONE - task);
  let phase = roots[task].zw;
  let lastMode = select(LENGTH, LENGTH / 2u, task == 0u || 2u * task == DONE);
  ${unroll(
    radix,
    (r) => `if (task + ${r}u * DONE <= lastMode) {
    storeRealModes(line, task + ${r}u * DONE, ${phaseOf(r)}, modes[${r}], mirrors[${radix - 1 - r}]);
  }`,
  )}
}

fn run(index: u32) {
  if (index >= ${count}u) {
    return;
  }
  let task = index / STRIDE % TASKS;
  let line = index % STRIDE + index / (STRIDE * TASKS) * (STRIDE * LENGTH);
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
  return { code, count };
}

/**
 * The passes of an unnormalised real transform along y or z that diagonalises the second difference:
 * Hartley's on a periodic axis, the cosine transform otherwise. They are Stockham passes with no barrier.
 * A `vec4f` carries four neighbouring lines as two complex ones.
 *
 * @param fields - each pass reads the first and writes the second, and then they swap places
 */
export function createTransform(
  gpu: GpuContext,
  grid: Grid,
  axis: number,
  inverse: boolean,
  fields: [Bindable, Bindable],
): (() => void)[] {
  const length = grid.cells[axis];
  const label = `${inverse ? "inverse" : "forward"} transform along ${"xyz"[axis]}`;
  const roots = gpu.buffer(`roots, ${label}`, 16 * (length + 1), () =>
    rootTable(length, grid.periodic[axis]),
  );
  let done = 1;
  return chooseRadices(length).map((radix) => {
    const { code, count } = passSource(grid, axis, { radix, done, inverse });
    const kernel = gpu.kernel({
      label,
      imports: [complexWgsl, butterflyWgsl(radix)],
      code,
      bindings: {
        source: reads(fields[0], "vec4f"),
        destination: writes(fields[1], "vec4f"),
        roots: reads(roots, "vec4f"),
      },
    });
    fields.reverse();
    done *= radix;
    return () => {
      kernel.dispatch(count);
    };
  });
}
