import { reads, writes } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, highestCellWgsl, type TwoFluidFields } from "./mixture.js";

/** `stillPressure(cell)`: the hydrostatic pressure of the two fluids at rest, which is zero where the total pressure is. */
const stillWgsl = wgsl({ imports: [cellOfWgsl, highestCellWgsl] })`
fn aboveSurface(cell: vec3i) -> f32 {
  let potential = dot(mixture.gravity, (vec3f(cell) + 0.5) * SPACING - mixture.stillPoint);
  return select(mixture.densities.y, mixture.densities.x, potential > 0.0) * potential;
}

fn stillPressure(cell: vec3i) -> f32 {
  return aboveSurface(cell) - aboveSurface(highestCell());
}
`;

/**
 * `fields.pressure` is the total pressure less that of still fluid. `subtract` makes it so, and `add` makes the total pressure
 * from it, for a flow that starts or a box that has moved.
 */
export function createStillPressure({
  fields,
  mixture,
  pressure,
}: TwoFluidFields): Record<"subtract" | "add", () => void> {
  const { gpu, grid } = fields;
  const pass = (label: string, [from, to]: (typeof pressure)[], sign: string): (() => void) => {
    const kernel = gpu.kernel({
      label,
      bindings: {
        mixture,

        given: reads(from, "f32"),
        made: writes(to, "f32"),
      },
      imports: [gridWgsl(grid), stillWgsl],
      code: /* wgsl */ `
fn run(index: u32) {
  if (index < CELL_COUNT) {
    made[index] = given[index] ${sign} stillPressure(cellOf(index));
  }
}
`,
    });
    return () => kernel.dispatch(grid.cellCount);
  };
  return {
    subtract: pass("subtract the still pressure", [pressure, fields.pressure], "-"),
    add: pass("add the still pressure", [fields.pressure, pressure], "+"),
  };
}
