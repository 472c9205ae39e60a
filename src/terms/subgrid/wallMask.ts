import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { writes } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { placeWgsl, type BodyTable } from "../../immersed/bodyTable.js";
import { stencilWgsl } from "../../immersed/stencil.js";
import type { FieldSet } from "../../step/fieldSet.js";

/** The mask follows the eddy viscosity in its buffer, with one word for each quad. Each cell has a bit for each side. */
export const wallMaskWgsl = wgsl({ needs: ["grid"] })`
const FIRST_MASK = 4 * i32(QUAD_COUNT);
// The eddy viscosity of a cell whose sides have no subgrid fluxes: the bits of −2¹⁰⁰.
const SWITCHED_OFF = 0xf1800000u;

// The bit of a quad's first cell. Those of the other three follow it.
fn sideBit(axis: i32, isHigh: bool) -> u32 {
  return 1u << u32(8 * axis + 4 * i32(isHigh));
}
`;

/**
 * Marks the sides of the cells round each marker. The jump in velocity there is a wall, not an eddy: smearing it with
 * the subgrid fluxes would add a false skin friction.
 */
export function createWallMask(fields: FieldSet, table: BodyTable, buffer: GpuBuffer): () => void {
  const kernel = fields.gpu.kernel({
    label: "mask walls",
    bindings: { stage: fields.stages.current, ...table.bindings, words: writes(buffer, "atomic<u32>") },
    imports: [gridWgsl(fields.grid), placeWgsl, stencilWgsl, wallMaskWgsl],
    code: /* wgsl */ `
fn mark(cell: vec3i, bits: u32) {
  let index = scalarIndex(cell);
  atomicOr(&words[FIRST_MASK + (index >> 2u)], bits << u32(index & 3));
}

// Marks a cell's sides within the box, and those that its neighbours outside the block share with it.
fn markCorner(cell: vec3i, corner: vec3i) {
  let hasLow = PERIODIC | (cell > vec3i());
  let hasHigh = PERIODIC | (cell < CELLS - 1);
  var bits = 0u;
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    bits |= select(0u, sideBit(axis, false), hasLow[axis]) | select(0u, sideBit(axis, true), hasHigh[axis]);
    let isHigh = corner[axis] == 1;
    if (select(hasLow[axis], hasHigh[axis], isHigh)) {
      mark(cell + select(-1, 1, isHigh) * axisVector(axis), sideBit(axis, !isHigh));
    }
  }
  mark(cell, bits);
}

fn run(index: u32) {
  if (index >= stage.markerCount || bodies[markers[index].body].isPresent == 0u) {
    return;
  }
  let position = periodicImage(place(markers[index], stage.fraction).position);
  if (any(position < vec3f()) || any(position > EXTENT)) {
    return;
  }
  let low = (halfCellAt(position) - 1) >> vec3u(1);
  for (var number = 0; number < (1 << DIMENSIONS); number++) {
    let corner = (vec3i(number) >> vec3u(0, 1, 2)) & vec3i(1);
    markCorner(insideCell(low + corner), corner);
  }
}
`,
  });
  return () => kernel.dispatch(table.markerCount);
}
