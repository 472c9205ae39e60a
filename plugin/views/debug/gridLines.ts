import type { GpuContext } from "../../../src/gpu/gpuContext.js";
import { uniform } from "../../../src/gpu/kernel.js";
import { wgsl, type WgslModule } from "../../../src/gpu/module.js";
import { float } from "../../../src/gpu/wgsl.js";
import type { Grid } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { STREAK_COLORS } from "../colorMaps.js";
import type { Plane } from "../plane.js";
import { Ribbons } from "../ribbons.js";
import type { ViewPass } from "../view.js";
import type { ViewSource } from "../viewSource.js";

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

function linesWgsl(grid: Grid, plane: Plane, [narrowest, widest]: [number, number]): WgslModule {
  return wgsl({ imports: [gridWgsl(grid)] })`
const AXES = vec2i(${plane.axes.join(", ")});
const LINES = vec2u(${plane.corners.join(", ")});
const NARROWEST = ${float(narrowest)};
const SPREAD = ${float(Math.max(widest - narrowest, 0.01 * narrowest))};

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
    start[${plane.normal}] = offset;
    drawLine(index, start, AXES[1 - family], (cellWidths(corner)[AXES[family]] - NARROWEST) / SPREAD, 0.7);
  } else if (index < LINES.x + LINES.y + ${EDGES}u) {
    drawEdge(index, i32(index - LINES.x - LINES.y));
  }
}
`;
}

/** The box's edges, and the cells that a plane cuts. A line has the colour of its cells' width. */
export function drawGrid(source: ViewSource, gpu: GpuContext, plane: Plane): ViewPass {
  const { grid } = source;
  const count = plane.corners[0] + plane.corners[1] + EDGES;
  const widths = widthRange(grid, plane.axes);
  const offset = gpu.buffer("grid plane", 4);
  const ribbons = new Ribbons(source, gpu, "grid", { points: 2, colors: STREAK_COLORS });
  ribbons.setCount(count);
  const draw = gpu.kernel({
    label: "grid lines",
    bindings: { offset: uniform(offset, "f32"), ...ribbons.binding },
    imports: [linesWgsl(grid, plane, widths)],
  });
  const [low, high] = widths.map((width) => width * grid.unit);
  return {
    mesh: ribbons.mesh,
    update() {
      offset.write(Float32Array.of(plane.offset));
      draw.dispatch(count);
    },
    readLegendAsync: () =>
      Promise.resolve([
        {
          title: "Cell width",
          unit: "m",
          low,
          high,
          colors: high > low ? STREAK_COLORS : [STREAK_COLORS[0]],
        },
      ]),
  };
}
