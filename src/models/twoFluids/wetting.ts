import { reads, writes } from "../../gpu/kernel.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, fractionWgsl, type TwoFluidFields } from "./mixture.js";

const EXTEND = /* wgsl */ `
// A wall that is steeper than these slopes, as sines, takes the fraction from the side alone. A level surface then stays level.
const FLAT_WALL = vec2f(0.1, 0.25);

// The mean of the neighbours that are less solid. Deep inside there are none, and the fraction spreads sideways.
fn extended(cell: vec3i, level: f32, own: f32) -> f32 {
  let weight = abs(mixture.gravity);
  let vertical = select(select(1, 0, weight.x > weight.y), 2, weight.z > max(weight.x, weight.y));
  var sideways = vec2f();
  var upright = vec2f();
  var around = vec2f();
  for (var side = 0; side < 2 * DIMENSIONS; side++) {
    let step = (2 * (side & 1) - 1) * axisVector(side / 2);
    let drop = max(level - solidity(cell + step), 0.0);
    let share = fractionAt(cell + step);
    let descent = dot(vec3f(step), mixture.gravity);
    if (side / 2 != vertical || descent == 0.0) {
      sideways += drop * vec2f(share, 1.0);
      around += vec2f(share, 1.0);
    } else {
      // A cell below that is only partly full has not reached the wall.
      upright += drop * vec2f(select(share, saturate(4.0 * share - 3.0), descent > 0.0), 1.0);
    }
  }
  let sum = sideways + upright * (1.0 - smoothstep(FLAT_WALL.x, FLAT_WALL.y, sideways.y / max(sideways.y + upright.y, 1e-9)));
  let deep = select(own, mix(own, around.x / around.y, 0.7), solidShare(cell) == 1.0);
  return select(deep, sum.x / max(sum.y, 1e-9), sum.y > 1e-3);
}

fn run(index: u32) {
  let cell = cellOf(index);
  if (index < CELL_COUNT && hasOwner(cell)) {
    let level = solidity(cell);
    next[index] = mix(fraction[index], extended(cell, level, fraction[index]), closedShareOf(level));
  }
}
`;

const COMMIT = /* wgsl */ `
fn run(index: u32) {
  let cell = cellOf(index);
  if (index < CELL_COUNT && hasOwner(cell)) {
    let share = snapped(next[index]);
    addExcess(share - fraction[index]);
    atomicAdd(&balance[0].inner, fixedVolume(share * solidShare(cell)));
    fraction[index] = share;
  }
}
`;

/**
 * Extends the volume fraction into the bodies from the fluid beside them, one cell a substep. Without that, a body would carry
 * a skin of air down and one of water up, and water that the sweeps smear into a thin hull would come out on its inside.
 */
export function createWetting({ fields, fraction, mixture, solids, balance }: TwoFluidFields): () => void {
  const { gpu, grid, potential } = fields;
  const imports = [gridWgsl(grid), cellOfWgsl, fractionWgsl];
  const extend = gpu.kernel({
    label: "extend the fraction",
    bindings: {
      mixture,
      ...solids.solidity,
      fraction: reads(fraction, "f32"),
      next: writes(potential, "f32"),
    },
    imports,
    code: EXTEND,
  });
  const commit = gpu.kernel({
    label: "wet the bodies",
    bindings: {
      ...solids.solidity,
      ...balance.bindings,
      fraction: writes(fraction, "f32"),
      next: reads(potential, "f32"),
    },
    imports,
    code: COMMIT,
  });
  return () => [extend, commit].forEach((kernel) => kernel.dispatch(solids.pointCount && grid.cellCount));
}
