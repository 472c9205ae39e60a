import { wgsl, type WgslModule } from "../gpu/module.js";
import { vec3f } from "../gpu/wgsl.js";
import { marginLength, type Axis } from "./axis.js";
import type { Grid } from "./grid.js";

/** `smoothCoordinates(position)`: cell coordinates that are exact at the cells' corners. Materials use it too. */
export function stretchWgsl({ axes, spacing }: Grid): WgslModule {
  const perAxis = (value: (axis: Axis) => number): string => vec3f(axes.map(value));
  return wgsl()`
const SPACING: vec3f = ${vec3f(spacing)};
const FIRST_FINE: vec3f = ${perAxis(({ low }) => low.cells)};
const FINE_CELLS: vec3f = ${perAxis(({ fineCells }) => fineCells)};
const FINE_START: vec3f = ${perAxis(({ low }) => marginLength(low))};
// For each margin, the binary logarithm of its growth g, and g/(g − 1).
const LOW_LOG: vec3f = ${perAxis(({ low }) => Math.log2(low.growth))};
const HIGH_LOG: vec3f = ${perAxis(({ high }) => Math.log2(high.growth))};
const LOW_SERIES: vec3f = ${perAxis(({ low }) => low.growth / (low.growth - 1))};
const HIGH_SERIES: vec3f = ${perAxis(({ high }) => high.growth / (high.growth - 1))};

fn smoothCoordinates(position: vec3f) -> vec3f {
  let fine: vec3f = position / SPACING - FINE_START;
  let below: vec3f = log2(1.0 + max(-fine, vec3f()) / LOW_SERIES) / LOW_LOG;
  let above: vec3f = log2(1.0 + max(fine - FINE_CELLS, vec3f()) / HIGH_SERIES) / HIGH_LOG;
  return FIRST_FINE + clamp(fine, vec3f(), FINE_CELLS) - below + above;
}
`;
}

/** The sizes and places of cells. On a grid that is not stretched, they all reduce to constants. */
export function metricsWgsl(grid: Grid): WgslModule {
  return wgsl({ imports: [stretchWgsl(grid)] })`
const IS_STRETCHED = ${grid.isStretched};

// A ghost is as wide as the cell that it mirrors.
fn cellWidths(cell: vec3i) -> vec3f {
  if (!IS_STRETCHED) {
    return SPACING;
  }
  let fine = vec3f(clamp(cell, vec3i(), CELLS - 1)) - FIRST_FINE;
  return SPACING * exp2(LOW_LOG * max(-fine, vec3f()) + HIGH_LOG * max(fine + 1.0 - FINE_CELLS, vec3f()));
}

fn cellVolume(cell: vec3i) -> f32 {
  let widths = cellWidths(cell);
  return select(1.0, widths.x * widths.y * widths.z, IS_STRETCHED);
}

fn lowCorner(cell: vec3i) -> vec3f {
  let fine = vec3f(cell) - FIRST_FINE;
  let below = LOW_SERIES * (exp2(LOW_LOG * max(-fine, vec3f())) - 1.0);
  let above = HIGH_SERIES * (exp2(HIGH_LOG * max(fine - FINE_CELLS, vec3f())) - 1.0);
  return SPACING * (FINE_START + clamp(fine, vec3f(), FINE_CELLS) - below + above);
}

// Continuous cell coordinates, in which cell i spans i to i + 1.
fn cellCoordinates(position: vec3f) -> vec3f {
  if (!IS_STRETCHED) {
    return position / SPACING;
  }
  let cell = clamp(vec3i(floor(smoothCoordinates(position))), vec3i(), CELLS - 1);
  return vec3f(cell) + (position - lowCorner(cell)) / cellWidths(cell);
}

fn positionOf(coordinates: vec3f) -> vec3f {
  if (!IS_STRETCHED) {
    return coordinates * SPACING;
  }
  let cell = clamp(vec3i(floor(coordinates)), vec3i(), CELLS - 1);
  return lowCorner(cell) + (coordinates - vec3f(cell)) * cellWidths(cell);
}

// How far a position lies from a component's node in the cell low to the next node, on each axis.
fn nodeFractions(component: i32, low: vec3i, position: vec3f) -> vec3f {
  if (!IS_STRETCHED) {
    return position / SPACING - nodeOffset(component) - vec3f(low);
  }
  let start = positionOf(vec3f(low) + nodeOffset(component));
  return (position - start) / (positionOf(vec3f(low + 1) + nodeOffset(component)) - start);
}

// A quad's widths, one column an axis.
fn quadWidths(cell: vec3i) -> mat3x4f {
  let first = cellWidths(cell);
  let along = vec4f(first.x, cellWidths(cell + X).x, cellWidths(cell + 2 * X).x, cellWidths(cell + 3 * X).x);
  return mat3x4f(along, vec4f(first.y), vec4f(first.z));
}

fn reciprocals(values: mat3x4f) -> mat3x4f {
  return mat3x4f(1.0 / values[0], 1.0 / values[1], 1.0 / values[2]);
}

// Reciprocal lengths round a quad, one column an axis. A gap runs from one cell's centre to the next.
struct Metrics {
  width: mat3x4f,
  lowWidth: mat3x4f,
  lowGap: mat3x4f,
  highGap: mat3x4f,
}

fn metricsAt(cell: vec3i) -> Metrics {
  if (!IS_STRETCHED) {
    const EVEN = mat3x4f(vec4f(1.0 / SPACING.x), vec4f(1.0 / SPACING.y), vec4f(1.0 / SPACING.z));
    return Metrics(EVEN, EVEN, EVEN, EVEN);
  }
  let here = quadWidths(cell);
  let low = quadWidths(cell - 1);
  let high = quadWidths(cell + 1);
  return Metrics(reciprocals(here), reciprocals(low), reciprocals(0.5 * (low + here)), reciprocals(0.5 * (here + high)));
}
`;
}
