import { THREADS_TO_FILL_GPU, type GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Bindable } from "../gpu/kernel.js";
import { Struct } from "../gpu/struct.js";
import { unroll } from "../gpu/wgsl.js";
import type { Grid } from "../grid/grid.js";
import { countLines, linesWgsl, type Lines } from "./lines.js";

/** A matrix, and the lines that it multiplies. */
export interface Product {
  readonly source: Lines;
  readonly entry: (output: number, input: number) => number;
}

/** What one thread sums: this many outputs, in `vec4f`s of coefficients, for this many lines of quads. */
interface Tile {
  readonly outputs: number;
  readonly lines: number;
}

/** A larger tile reads less for each product, and a smaller one gives more threads. */
const TILES: readonly Tile[] = [
  { outputs: 8, lines: 2 },
  { outputs: 8, lines: 1 },
  { outputs: 4, lines: 1 },
];

/** Consecutive inputs on which a block of outputs depends. */
const spanStruct = new Struct("Span", { firstInput: "u32", endInput: "u32", firstCoefficient: "u32" });

/** A tile's outputs. Its spans in product i are those from `bounds[i]` up to `bounds[i + 1]`. */
const blockStruct = new Struct("Block", { bounds: "vec3u", firstOutput: "u32" });

interface SparseMatrix {
  readonly blocks: { bounds: number[]; firstOutput: number }[];
  readonly spans: { firstInput: number; endInput: number; firstCoefficient: number }[];
  readonly coefficients: number[];
}

/** Cuts the matrices into blocks of outputs, and keeps only the columns of each block that are not all zero. */
function compress(products: readonly Product[], length: number, outputs: number): SparseMatrix {
  const matrix: SparseMatrix = { blocks: [], spans: [], coefficients: [] };
  const { blocks, spans, coefficients } = matrix;
  const column = new Float32Array(outputs);

  function addSpans({ source, entry }: Product, firstOutput: number): number {
    let span: (typeof spans)[number] | undefined;
    for (let input = 0; input < source.length; input++) {
      for (let k = 0; k < outputs; k++) {
        column[k] = firstOutput + k < length ? entry(firstOutput + k, input) : 0;
      }
      if (column.some((value) => value !== 0)) {
        if (span?.endInput !== input) {
          span = { firstInput: input, endInput: input, firstCoefficient: coefficients.length / 4 };
          spans.push(span);
        }
        span.endInput++;
        coefficients.push(...column);
      }
    }
    return spans.length;
  }

  for (let firstOutput = 0; firstOutput < length; firstOutput += outputs) {
    const bounds = [spans.length, ...products.map((product) => addSpans(product, firstOutput))];
    if (spans.length > bounds[0]) {
      blocks.push({ bounds, firstOutput });
    }
  }
  return matrix;
}

/** The largest that gives the device enough threads. */
function chooseTile(gpu: GpuContext, quads: number): Tile {
  const isEnough = ({ outputs, lines }: Tile): boolean =>
    !gpu.isWide || quads / (outputs * lines) >= THREADS_TO_FILL_GPU;
  return TILES.find(isEnough) ?? TILES[TILES.length - 1];
}

function passWgsl(products: readonly Product[], destination: Lines, tile: Tile, blocks: number): string {
  const vectors = tile.outputs / 4;
  const forEachSum = (statement: (sum: string, line: number, vector: number) => string): string =>
    unroll(tile.lines, (line) =>
      unroll(vectors, (vector) => statement(`sums[${line * vectors + vector}]`, line, vector)),
    );
  return /* wgsl */ `
const OUTPUTS = ${destination.length}u;
const BLOCKS = ${blocks}u;
const THREADS_PER_BLOCK = (LINES + ${tile.lines - 1}u) / ${tile.lines}u;

// Each holds four outputs of one line.
var<private> sums: array<mat4x4f, ${tile.lines * vectors}>;

fn outerProduct(quad: vec4f, factors: vec4f) -> mat4x4f {
  return mat4x4f(quad * factors.x, quad * factors.y, quad * factors.z, quad * factors.w);
}

${unroll(
  products.length,
  (i) => `fn addProduct${i}(lines: vec2u, firstSpan: u32, endSpan: u32) {
  for (var index = firstSpan; index < endSpan; index++) {
    let span = spans[index];
    for (var input = span.firstInput; input < span.endInput; input++) {
      let first = span.firstCoefficient + ${vectors}u * (input - span.firstInput);
      ${unroll(tile.lines, (line) => `let quad${line} = source${i}[quadIndex(lines[${line}], input, ${products[i].source.length}u)];`)}
      ${unroll(vectors, (vector) => `let factors${vector} = coefficients[first + ${vector}u];`)}
      ${forEachSum((sum, line, vector) => `${sum} += outerProduct(quad${line}, factors${vector});`)}
    }
  }
}`,
)}

fn store(line: u32, output: u32, sum: vec4f) {
  if (output < OUTPUTS) {
    destination[quadIndex(line, output, OUTPUTS)] = sum;
  }
}

fn storeFour(line: u32, first: u32, four: mat4x4f) {
  ${unroll(4, (k) => `store(line, first + ${k}u, four[${k}]);`)}
}

fn run(index: u32) {
  if (index >= BLOCKS * THREADS_PER_BLOCK) {
    return;
  }
  let block = blocks[index / THREADS_PER_BLOCK];
  let line = index % THREADS_PER_BLOCK;
  // With an odd count of lines, the last pair is one line twice.
  let lines = vec2u(line, select(line, line + THREADS_PER_BLOCK, line + THREADS_PER_BLOCK < LINES));
  ${unroll(products.length, (i) => `addProduct${i}(lines, block.bounds[${i}], block.bounds[${i + 1}]);`)}
  ${forEachSum((sum, line, vector) => `storeFour(lines[${line}], block.firstOutput + ${4 * vector}u, ${sum});`)}
}
`;
}

/**
 * Writes the sum of one or two products to every line along y or z. It skips the zeros of their matrices, and an
 * output on which no input bears is left undefined.
 */
export function createMatrixPass(
  gpu: GpuContext,
  grid: Grid,
  axis: number,
  products: readonly Product[],
  destination: Lines,
): () => void {
  const label = `matrix transform along ${"xyz"[axis]}`;
  const tile = chooseTile(gpu, grid.quadCount);
  const { blocks, spans, coefficients } = compress(products, destination.length, tile.outputs);
  const threadsPerBlock = Math.ceil(countLines(grid, axis) / tile.lines);
  const table = (name: string, content: ArrayBufferView): Bindable =>
    gpu.buffer(`${name}, ${label}`, content.byteLength, () => content);
  const kernel = gpu.kernel({
    label,
    bindings: {
      ...Object.fromEntries(products.map(({ source }, i) => [`source${i}`, reads(source.buffer, "vec4f")])),
      destination: writes(destination.buffer, "vec4f"),
      blocks: reads(table("blocks", blockStruct.pack(blocks)), blockStruct),
      spans: reads(table("spans", spanStruct.pack(spans)), spanStruct),
      coefficients: reads(table("coefficients", Float32Array.from(coefficients)), "vec4f"),
    },
    imports: [linesWgsl(grid, axis)],
    code: passWgsl(products, destination, tile, blocks.length),
  });
  return () => kernel.dispatch(threadsPerBlock * blocks.length);
}
