import { THREADS_TO_FILL_GPU, type GpuContext } from "../gpu/gpuContext.js";
import { reads, writes, type Bindable } from "../gpu/kernel.js";
import { wgsl, type WgslModule } from "../gpu/module.js";
import { float, WORKGROUP_SIZE } from "../gpu/wgsl.js";
import type { Grid } from "../grid/grid.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { Spectrum } from "./basis.js";
import { secondDifference } from "./secondDifference.js";
import { factorsPerLine, factorTable } from "./tridiagonalFactors.js";

/** Eight neighbouring quads are 128 bytes, a GPU's cache line. */
const FEWEST_LANES = 8;

/** The steps of the Thomas algorithm in one quad. The kernel defines LINES, QUADS, SCALE, END_LINK and `factor`. */
const quadStepsWgsl = wgsl({ needs: ["grid"] })`
// Reciprocal lengths in fine cells. They are exactly 1 on an even axis, so that no error builds up along it.
fn inFineCells(reciprocal: vec4f) -> vec4f {
  return select(vec4f(1.0), SPACING.x * reciprocal, FINE_CELLS.x < f32(CELLS.x));
}

// A quad's reciprocal pivots. Working them out from the first cell's number costs less than reading all four.
fn pivotsOf(line: i32, quad: i32, eigenvalue: f32, metrics: Metrics) -> vec4f {
  let own = eigenvalue / inFineCells(metrics.width[0]);
  let links = inFineCells(metrics.highGap[0]);
  var excess = own.x + factor(line, 1 + quad);
  let first = 1.0 / (excess + links.x);
  excess = own.y + links.x * excess * first;
  let second = 1.0 / (excess + links.y);
  excess = own.z + links.y * excess * second;
  let third = 1.0 / (excess + links.z);
  let last = own.w + links.z * excess * third + select(links.w, END_LINK, quad == QUADS - 1);
  return vec4f(first, second, third, select(0.0, 1.0 / last, last > 0.0));
}

// The periodic correction in a quad, from its first cell and the next quad's. It solves the equation with no source.
fn correctionBetween(low: f32, high: f32, eigenvalue: f32) -> vec4f {
  let diagonal = 2.0 + eigenvalue;
  let middle = (low + high) / (diagonal * diagonal - 2.0);
  return vec4f(low, (low + middle) / diagonal, middle, (middle + high) / diagonal);
}

// The forward sweep through a quad, given its result in the cell before.
fn eliminate(right: vec4f, links: vec4f, pivots: vec4f, before: f32) -> vec4f {
  let first = (right.x + links.x * before) * pivots.x;
  let second = (right.y + links.y * first) * pivots.y;
  let third = (right.z + links.z * second) * pivots.z;
  return vec4f(first, second, third, (right.w + links.w * third) * pivots.w);
}

// The backward sweep through a quad, given the solution in the cell after.
fn substitute(right: vec4f, pulls: vec4f, after: f32) -> vec4f {
  let fourth = right.w + pulls.w * after;
  let third = right.z + pulls.z * fourth;
  let second = right.y + pulls.y * third;
  return vec4f(right.x + pulls.x * second, second, third, fourth);
}
`;

/** One thread sweeps a whole line. */
const narrowSweepsWgsl = wgsl({ imports: [quadStepsWgsl], needs: ["field"] })`
fn run(index: u32) {
  let line = i32(index);
  // With no constant bound, the loops are not unrolled, which would take a driver seconds.
  let quads = select(0, QUADS, line < LINES);
  let first = line * QUADS;
  let eigenvalue = factor(line, 0);
  var values = vec4f();
  for (var quad = 0; quad < quads; quad++) {
    let metrics = metricsAt(4 * quad * X);
    let pivots = pivotsOf(line, quad, eigenvalue, metrics);
    let right = SCALE * field[first + quad] / inFineCells(metrics.width[0]);
    values = eliminate(right, inFineCells(metrics.lowGap[0]), pivots, values.w);
    field[first + quad] = values;
  }
  let lastValue = values.w;
  values = vec4f();
  for (var quad = quads - 1; quad >= 0; quad--) {
    let metrics = metricsAt(4 * quad * X);
    let pulls = pivotsOf(line, quad, eigenvalue, metrics) * inFineCells(metrics.highGap[0]);
    values = substitute(field[first + quad], pulls, values.x);
    field[first + quad] = values;
  }
  if (PERIODIC.x) {
    let jump = values.x - lastValue;
    var low = factor(line, 1 + QUADS);
    for (var quad = 0; quad < quads; quad++) {
      let high = factor(line, 2 + QUADS + quad);
      field[first + quad] -= jump * correctionBetween(low, high, eigenvalue);
      low = high;
    }
  }
}
`;

/**
 * Several lanes share a line, and sweep a tile of neighbouring quads at a time, one quad each. A sweep is linear in the
 * value that enters a quad. So each lane sweeps its quad for an entering 0, and with no source for an entering 1, and
 * one multiply-add a quad then carries the true value through the tile. A lane reads back only what it wrote itself.
 */
function wideSweepsWgsl(lanes: number): WgslModule {
  return wgsl({ imports: [quadStepsWgsl], needs: ["field"] })`
const LANES = ${lanes};
const TILES = (QUADS + LANES - 1) / LANES;

// What leaves a quad is offset + slope * (what enters it).
struct Transfer {
  offset: f32,
  slope: f32,
}

// The values that enter a lane's quad, and that leave its tile.
struct Carry {
  intoQuad: f32,
  outOfTile: f32,
}

var<workgroup> transfers: array<Transfer, WORKGROUP_SIZE>;

// Every lane must call it. A lane with no quad passes its value on.
fn carryThroughTile(lane: i32, transfer: Transfer, hasQuad: bool, intoTile: f32, isForward: bool) -> Carry {
  workgroupBarrier();
  transfers[lane] = Transfer(select(0.0, transfer.offset, hasQuad), select(1.0, transfer.slope, hasQuad));
  workgroupBarrier();
  var carry = Carry(0.0, intoTile);
  for (var passed = 0; passed < LANES; passed++) {
    let other = lane - lane % LANES + select(LANES - 1 - passed, passed, isForward);
    carry.intoQuad = select(carry.intoQuad, carry.outOfTile, other == lane);
    carry.outOfTile = transfers[other].offset + transfers[other].slope * carry.outOfTile;
  }
  return carry;
}

// Returns the result in the line's last cell.
fn sweepForward(line: i32, lane: i32, quads: i32, eigenvalue: f32) -> f32 {
  var carry = Carry();
  for (var tile = 0; tile < TILES; tile++) {
    let hasQuad = tile * LANES + lane % LANES < quads;
    let quad = min(tile * LANES + lane % LANES, QUADS - 1);
    let metrics = metricsAt(4 * quad * X);
    let links = inFineCells(metrics.lowGap[0]);
    let pivots = pivotsOf(line, quad, eigenvalue, metrics);
    let right = SCALE * loadQuad(line, quad, hasQuad) / inFineCells(metrics.width[0]);
    let offsets = eliminate(right, links, pivots, 0.0);
    let slopes = eliminate(vec4f(), links, pivots, 1.0);
    carry = carryThroughTile(lane, Transfer(offsets.w, slopes.w), hasQuad, carry.outOfTile, true);
    if (hasQuad) {
      field[line * QUADS + quad] = offsets + slopes * carry.intoQuad;
    }
  }
  return carry.outOfTile;
}

// Returns the solution in the line's first cell.
fn sweepBackward(line: i32, lane: i32, quads: i32, eigenvalue: f32) -> f32 {
  var carry = Carry();
  for (var tile = TILES - 1; tile >= 0; tile--) {
    let hasQuad = tile * LANES + lane % LANES < quads;
    let quad = min(tile * LANES + lane % LANES, QUADS - 1);
    let metrics = metricsAt(4 * quad * X);
    let pulls = pivotsOf(line, quad, eigenvalue, metrics) * inFineCells(metrics.highGap[0]);
    let offsets = substitute(loadQuad(line, quad, hasQuad), pulls, 0.0);
    let slopes = substitute(vec4f(), pulls, 1.0);
    carry = carryThroughTile(lane, Transfer(offsets.x, slopes.x), hasQuad, carry.outOfTile, false);
    if (hasQuad) {
      field[line * QUADS + quad] = offsets + slopes * carry.intoQuad;
    }
  }
  return carry.outOfTile;
}

fn loadQuad(line: i32, quad: i32, hasQuad: bool) -> vec4f {
  if (hasQuad) {
    return field[line * QUADS + quad];
  }
  return vec4f();
}

fn run(group: u32, lane: u32) {
  let wanted = i32(group * WORKGROUP_SIZE + lane) / LANES;
  // Lanes past the last line have no quads, but must still reach the barriers.
  let quads = select(0, QUADS, wanted < LINES);
  let line = min(wanted, LINES - 1);
  let eigenvalue = factor(line, 0);
  let lastValue = sweepForward(line, i32(lane), quads, eigenvalue);
  let firstValue = sweepBackward(line, i32(lane), quads, eigenvalue);
  if (PERIODIC.x) {
    for (var quad = i32(lane) % LANES; quad < quads; quad += LANES) {
      let correction = correctionBetween(factor(line, 1 + QUADS + quad), factor(line, 2 + QUADS + quad), eigenvalue);
      field[line * QUADS + quad] -= (firstValue - lastValue) * correction;
    }
  }
}
`;
}

/** The fewest lanes a line that fill a GPU, since each lane's work in a tile grows with their count. */
function chooseLanes(lines: number, quads: number): number {
  let lanes = FEWEST_LANES;
  while (lanes * lines < THREADS_TO_FILL_GPU && lanes < Math.min(quads, WORKGROUP_SIZE)) {
    lanes *= 2;
  }
  return lanes;
}

/** Solves the Poisson equation along x in place, for every mode of y and z, and normalises the transforms. */
export function createTridiagonalSolve(
  gpu: GpuContext,
  grid: Grid,
  spectra: readonly Spectrum[],
  field: Bindable,
): () => void {
  const lines = grid.cells[1] * grid.cells[2];
  const quads = grid.quadCount / lines;
  const lanes = chooseLanes(lines, quads);
  // Neighbouring threads read neighbouring factors.
  const strides = gpu.isWide ? { line: factorsPerLine(grid), factor: 1 } : { line: 1, factor: lines };
  const factors = gpu.buffer("tridiagonal factors", 4 * factorsPerLine(grid) * lines, () =>
    factorTable(grid, spectra, strides),
  );
  const kernel = gpu.kernel({
    label: "tridiagonal solve",
    cooperative: gpu.isWide,
    bindings: { field: writes(field, "vec4f"), factors: reads(factors, "f32") },
    imports: [gridWgsl(grid), gpu.isWide ? wideSweepsWgsl(lanes) : narrowSweepsWgsl],
    code: /* wgsl */ `
const LINES = ${lines};
const QUADS = ${quads};
const SCALE = ${float(-(grid.spacing[0] ** 2) / (spectra[0].gain * spectra[1].gain))};
const END_LINK = ${float(secondDifference(grid, 0).conductances[grid.cells[0]] * grid.spacing[0])};

fn factor(line: i32, index: i32) -> f32 {
  return factors[line * ${strides.line} + index * ${strides.factor}];
}
`,
  });
  const count = gpu.isWide ? Math.ceil((lines * lanes) / WORKGROUP_SIZE) : lines;
  return () => kernel.dispatch(count);
}
