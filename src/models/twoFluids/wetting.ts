import { reads, writes } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import type { BodyTable } from "../../immersed/bodyTable.js";
import { reachWgsl, sealWgsl } from "../../immersed/solidField.js";
import { cellOfWgsl, fractionWgsl, highestCellWgsl, type TwoFluidFields } from "./mixture.js";

/**
 * A soft sheet closes no face, but is wetted as a thin rigid part is. A soft solid is not: the air that rushes round it would be
 * turned into water of the same speed, and that energy would throw it about.
 */
const MARK_SOFT = /* wgsl */ `
fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let marker = pointAt(index);
  if (marker.isSheet == 0u || bodies[marker.body].isSoft == 0u || bodies[marker.body].isPresent == 0u) {
    return;
  }
  let placed = place(marker, stage.fraction);
  let reach = reachOf(index, marker, placed.position);
  for (var z = reach.low.z; z <= reach.high.z; z++) {
    for (var y = reach.low.y; y <= reach.high.y; y++) {
      for (var x = reach.low.x; x <= reach.high.x; x++) {
        let cell = vec3i(x, y, z);
        if (isInGrid(cell)) {
          atomicMax(&softSeals[scalarIndex(cell)], sealOf(vec3f(cell) + 0.5 - reach.centre, placed.normal, marker.weight));
        }
      }
    }
  }
}
`;

const isNearWgsl = wgsl({ imports: [cellOfWgsl], needs: ["softSeals"] })`
fn isNearBody(index: u32) -> bool {
  return index < CELL_COUNT && (hasOwner(cellOf(index)) || softSeals[index] > 0u);
}
`;

/**
 * The water that a seal has beside a wall stands for real water, and weighs on the body. So it must come from the surface next
 * to it, in the same layer of cells. Taken from the whole surface, it would let the body feed short waves.
 */
const lendingWgsl = wgsl({ imports: [cellOfWgsl, fractionWgsl, highestCellWgsl] })`
const LENDING_REACH = 3;

// The loans lie after the soft bodies' seals.
fn setLoan(index: u32, loan: f32) {
  softSeals[CELL_COUNT + index] = bitcast<u32>(loan);
}

fn loanOf(cell: vec3i) -> f32 {
  return bitcast<f32>(softSeals[i32(CELL_COUNT) + scalarIndex(cell)]);
}

fn lendingWindow() -> vec3i {
  return LENDING_REACH * (1 - axisVector(verticalAxis())) * vec3i(1, 1, i32(IS_3D));
}

// How far a cell can lend: it is open, and the surface cuts it.
fn lendingWeight(cell: vec3i) -> f32 {
  let isInside = all(PERIODIC | (cell == insideCell(cell)));
  return f32(isInside && isCut(fractionAt(cell))) * (1.0 - closedShareOf(solidity(cell)));
}
`;

const EXTEND = /* wgsl */ `
// A wall that is steeper than these slopes, as sines, takes the fraction from the side alone. A level surface then stays level.
const FLAT_WALL = vec2f(0.1, 0.25);

fn levelAt(cell: vec3i) -> f32 {
  return max(solidity(cell), f32(softSeals[scalarIndex(cell)]) / WHOLE);
}

// The fraction of the less solid neighbour along an axis, times its weight, and that weight. In the middle of a thin part both
// are less solid, and each counts by the share of the cell that lies on its side.
fn extendedAlong(axis: i32, cell: vec3i, level: f32) -> vec2f {
  let step = axisVector(axis);
  let drops = max(level - vec2f(levelAt(cell - step), levelAt(cell + step)), vec2f());
  let found = vec2f(fractionAt(cell - step), fractionAt(cell + step));
  // A cell below that is only partly full has not reached the wall.
  let isBelow = (vec2f(-1.0, 1.0) * mixture.gravity[axis] > vec2f()) & vec2(axis == verticalAxis());
  let shares = select(found, saturate(4.0 * found - 3.0), isBelow);
  let weight = max(drops.x, drops.y);
  return vec2f(0.5 * (weight * (shares.x + shares.y) + (drops.y - drops.x) * (shares.y - shares.x)), weight);
}

// Deep inside a solid no neighbour is less solid, and the fraction spreads sideways.
fn extended(cell: vec3i, level: f32, own: f32) -> f32 {
  var sideways = vec2f();
  var upright = vec2f();
  var around = vec2f();
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    if (axis == verticalAxis() && mixture.gravity[axis] != 0.0) {
      upright = extendedAlong(axis, cell, level);
    } else {
      sideways += extendedAlong(axis, cell, level);
      around += vec2f(fractionAt(cell - axisVector(axis)) + fractionAt(cell + axisVector(axis)), 2.0);
    }
  }
  let sum = sideways + upright * (1.0 - smoothstep(FLAT_WALL.x, FLAT_WALL.y, sideways.y / max(sideways.y + upright.y, 1e-9)));
  let deep = select(own, mix(own, around.x / around.y, 0.7), solidShare(cell) == 1.0);
  return select(deep, sum.x / max(sum.y, 1e-9), sum.y > 1e-3);
}

// What each cell round one with this gain lends it, for a weight of 1. A few in a narrow gap do not lend it all.
fn loanFor(cell: vec3i, gain: f32) -> f32 {
  let window = lendingWindow();
  var weight = 0.0;
  for (var z = -window.z; z <= window.z; z++) {
    for (var y = -window.y; y <= window.y; y++) {
      for (var x = -window.x; x <= window.x; x++) {
        weight += lendingWeight(cell + vec3i(x, y, z));
      }
    }
  }
  let sides = vec3f(2 * window + 1);
  return gain / max(weight, 0.3 * sides.x * sides.y * sides.z);
}

fn run(index: u32) {
  if (isNearBody(index)) {
    let cell = cellOf(index);
    let level = levelAt(cell);
    let share = mix(fraction[index], extended(cell, level, fraction[index]), closedShareOf(level));
    let gain = (share - fraction[index]) * (1.0 - solidShare(cell));
    next[index] = share;
    if (solidity(cell) > solidShare(cell) && gain != 0.0) {
      setLoan(index, loanFor(cell, gain));
    }
  }
}
`;

const COMMIT = /* wgsl */ `
fn loansFrom(cell: vec3i) -> f32 {
  let window = lendingWindow();
  var sum = 0.0;
  for (var z = -window.z; z <= window.z; z++) {
    for (var y = -window.y; y <= window.y; y++) {
      for (var x = -window.x; x <= window.x; x++) {
        let other = cell + vec3i(x, y, z);
        sum += f32(all(PERIODIC | (other == insideCell(other)))) * loanOf(other);
      }
    }
  }
  return sum;
}

fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  var share = select(fraction[index], next[index], isNearBody(index));
  if (lendingWeight(cell) > 0.0) {
    share -= lendingWeight(cell) * loansFrom(cell);
  }
  if (share != fraction[index]) {
    addExcess(snapped(share) - fraction[index]);
    fraction[index] = snapped(share);
  }
  if (hasOwner(cell)) {
    atomicAdd(&balance[0].inner, fixedVolume(fraction[index] * solidShare(cell)));
  }
}
`;

/**
 * Extends the volume fraction into the bodies from the fluid beside them, one cell a substep. Without that, a body would carry
 * a skin of air down and one of water up, and water that the sweeps smear into a thin hull would come out on its inside.
 */
export function createWetting(shared: TwoFluidFields, table: BodyTable): () => void {
  const { fields, fraction, mixture, solids, balance, scratch } = shared;
  const { gpu, grid, potential } = fields;
  const markSoft = gpu.kernel({
    label: "mark soft bodies",
    isRare: true,
    bindings: { stage: fields.stages.current, ...solids.points, softSeals: writes(scratch, "atomic<u32>") },
    imports: [gridWgsl(grid), reachWgsl, sealWgsl],
    code: MARK_SOFT,
  });
  const bodies = { mixture, ...solids.solidity, softSeals: writes(scratch, "u32") };
  const imports = [gridWgsl(grid), isNearWgsl, lendingWgsl];
  const extend = gpu.kernel({
    label: "extend the fraction",
    bindings: { ...bodies, fraction: reads(fraction, "f32"), next: writes(potential, "f32") },
    imports,
    code: EXTEND,
  });
  const commit = gpu.kernel({
    label: "wet the bodies",
    bindings: {
      ...bodies,
      ...balance.bindings,
      fraction: writes(fraction, "f32"),
      next: reads(potential, "f32"),
    },
    imports,
    code: COMMIT,
  });
  return () => {
    if (table.markerCount > 0) {
      scratch.clear();
      markSoft.dispatch(table.rigidMarkerCount < table.markerCount ? table.markerCount : 0);
      [extend, commit].forEach((kernel) => kernel.dispatch(grid.cellCount));
    }
  };
}
