import { uniform } from "../../../src/gpu/kernel.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { STREAK_COLORS } from "../colorMaps.js";
import { ColorScale } from "../colorScale.js";
import { Ribbons } from "../drawing/ribbons.js";
import type { SettingsOf } from "../optionChecks.js";
import type { Plane } from "../plane.js";
import type { ViewContext, ViewPass } from "../view.js";
import type { GRID } from "../viewSettings.js";

/** In grid units: the cells' widths at the ends of the colour map, and where the plane lies. */
const GridUpdate = new Struct("GridUpdate", { range: "vec2f", offset: "f32" });

const EDGES = 12;

/** The narrowest and the widest cell along some axes, in grid units. Cells grow toward the faces. */
function widthRange({ axes, spacing }: Grid, along: readonly number[]): [number, number] {
  const outermost = along.flatMap((axis) => {
    const line = axes[axis];
    return [0, line.cells - 1].map((cell) => (line.position(cell + 1) - line.position(cell)) * spacing[axis]);
  });
  const finest = along.map((axis) => spacing[axis]);
  return [Math.min(...finest), Math.max(...finest, ...outermost)];
}

function linesWgsl(grid: Grid, plane: Plane): WgslModule {
  return wgsl({ imports: [gridWgsl(grid)] })`
const AXES = vec2i(${plane.axes.join(", ")});
const LINES = vec2u(${plane.corners.join(", ")});

fn drawLine(index: u32, start: vec3f, axis: i32, level: f32, width: f32) {
  let direction = vec3f(axisVector(axis));
  for (var point = 0u; point < POINTS; point++) {
    var position = start + f32(point) * direction * EXTENT;
    position.z = select(0.5, position.z, IS_3D);
    setPoint(index, point, RibbonPoint(position, level, width * direction, 0.8));
  }
}

fn drawEdge(index: u32, edge: i32) {
  let axis = edge / 4;
  let corner = (edge & 1) * axisVector((axis + 1) % 3) + ((edge >> 1u) & 1) * axisVector((axis + 2) % 3);
  drawLine(index, vec3f(corner) * EXTENT, axis, 0.0, 1.3);
}

fn run(index: u32) {
  if (index < LINES.x + LINES.y) {
    let family = i32(index >= LINES.x);
    let corner = i32(index - u32(family) * LINES.x) * axisVector(AXES[family]);
    var start = positionOf(vec3f(corner));
    start[${plane.normal}] = update.offset;
    let level = (cellWidths(corner)[AXES[family]] - update.range.x) / (update.range.y - update.range.x);
    drawLine(index, start, AXES[1 - family], level, 0.7);
  } else if (index < LINES.x + LINES.y + ${EDGES}u) {
    drawEdge(index, i32(index - LINES.x - LINES.y));
  }
}
`;
}

/** The box's edges, and the cells that a plane cuts. A line has the colour of its cells' width. */
export function drawGrid(context: ViewContext<SettingsOf<typeof GRID>>, plane: Plane): ViewPass {
  const { source, gpu } = context;
  const { grid } = source;
  const count = plane.corners[0] + plane.corners[1] + EDGES;
  const [narrowest, widest] = widthRange(grid, plane.axes);
  const colors = widest > narrowest ? STREAK_COLORS : [STREAK_COLORS[0]];
  const scale = new ColorScale(context, { title: "Cell width", unit: "m", colors });
  const update = gpu.buffer("grid update", GridUpdate.bytes);
  const ribbons = new Ribbons(context, 2, scale);
  ribbons.setCount(count);
  const draw = gpu.kernel({
    label: "grid lines",
    bindings: { update: uniform(update, GridUpdate), ...ribbons.binding },
    imports: [linesWgsl(grid, plane)],
  });
  return {
    update() {
      const { hasRange, givenRange } = scale.given;
      const range = hasRange ? givenRange : [narrowest, Math.max(widest, 1.01 * narrowest)];
      update.upload(GridUpdate, [{ range, offset: plane.offset }]);
      draw.dispatch(count);
    },
    readLegendAsync: () => scale.legendAsync(() => Promise.resolve([narrowest, widest])),
  };
}
