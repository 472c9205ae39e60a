import { readsField, writesField } from "../../gpu/field.js";
import { reads, uniform, writes } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, densityWgsl, fractionWgsl, type TwoFluidFields } from "./mixture.js";
import { cutCubeWgsl, normalWgsl } from "./plane.js";

/** The sweep's axis, and `courant(cell)`: the share of a cell that crosses its low face along it. */
const courantWgsl = wgsl({ needs: ["axis", "stage", "velocity"], imports: [cellOfWgsl] })`
// A splash may outrun the reports on which the substep was chosen. Beyond this, a sweep would not be stable.
const LARGEST_COURANT = 0.7;

fn trueCourant(cell: vec3i) -> f32 {
  return velocity(nodeIndex(axis, cell)) * (stage.span / SPACING[axis]);
}

fn courant(cell: vec3i) -> f32 {
  return clamp(trueCourant(cell), -LARGEST_COURANT, LARGEST_COURANT);
}
`;

/** `fluxAt(cell)`: the part of `courant(cell)` that is the first fluid. */
const fluxWgsl = wgsl({ needs: ["flux"], imports: [courantWgsl] })`
fn fluxAt(cell: vec3i) -> f32 {
  return flux[nodeIndex(0, wrapped(cell))];
}
`;

const FLUXES = /* wgsl */ `
fn fluxThrough(cell: vec3i) -> f32 {
  let crossing = courant(cell);
  let donor = cell - axisVector(axis) * i32(crossing > 0.0);
  let share = fractionAt(donor);
  if (!isCut(share) || crossing == 0.0) {
    return crossing * share;
  }
  // The slab that leaves the donor is stretched to a unit cube, and its plane with it.
  let normal = normalAt(donor);
  let slabCentre = 0.5 * (sign(crossing) - crossing);
  let offset = offsetOfVolume(normal, share) - normal[axis] * slabCentre;
  let stretched = normal * select(vec3f(1.0), vec3f(abs(crossing)), axisVector(axis) == vec3i(1));
  let size = max(sumOfMagnitudes(stretched), 1e-20);
  return crossing * volumeBelow(stretched / size, offset / size);
}

fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  flux[nodeIndex(0, cell)] = fluxThrough(cell);
  let next = cell + axisVector(axis);
  if (next[axis] == CELLS[axis]) {
    flux[nodeIndex(0, next)] = courant(next) * fraction[index];
  }
}
`;

const MOMENTUM = /* wgsl */ `
// The velocity after the sweeps so far. On the box and beyond it, that is the velocity that the substep began with.
fn carriedAt(component: i32, node: vec3i) -> f32 {
  let cell = wrapped(node);
  if (isOnBox(component, cell) || any(cell != insideCell(cell))) {
    return velocity(nodeIndex(component, clamp(cell, vec3i(-1), CELLS)));
  }
  return carried(historyIndex(component, cell));
}

fn massFlux(cell: vec3i) -> f32 {
  let first = fluxAt(cell);
  return dot(mixture.densities, vec2f(first, courant(cell) - first));
}

fn dilation(cell: vec3i) -> f32 {
  return densityOf(wasMostlyFirst[scalarIndex(cell)]) * (courant(cell + axisVector(axis)) - courant(cell));
}

// The mean velocity of the mass that crosses the low side of a node's cell. The donor's velocity is taken as linear in
// its mass, not in its length, so that the air that it keeps is not flung back by the water that it loses.
fn crossingVelocity(component: i32, cell: vec3i, mass: f32) -> f32 {
  let downstream = axisVector(axis) * select(-1, 1, mass > 0.0);
  let donor = cell - max(downstream, vec3i());
  let own = carriedAt(component, donor);
  let ahead = carriedAt(component, donor + downstream) - own;
  let behind = own - carriedAt(component, donor - downstream);
  // Van Leer's monotonized central limiter.
  let slope = 0.5 * (sign(ahead) + sign(behind)) * min(0.5 * abs(ahead + behind), 2.0 * min(abs(ahead), abs(behind)));
  return own + 0.5 * max(1.0 - abs(mass) / nodeDensity(component, donor), 0.0) * slope;
}

fn sweepNode(component: i32, cell: vec3i) -> f32 {
  let before = cell - axisVector(component);
  let next = cell + axisVector(axis);
  let entering = 0.5 * (massFlux(cell) + massFlux(before));
  let leaving = 0.5 * (massFlux(next) + massFlux(before + axisVector(axis)));
  let added = 0.5 * (dilation(cell) + dilation(before));
  let own = carriedAt(component, cell);
  let gain = entering * (crossingVelocity(component, cell, entering) - own)
    - leaving * (crossingVelocity(component, next, leaving) - own)
    + added * (velocity(nodeIndex(component, cell)) - own);
  let density = nodeDensity(component, cell) + entering - leaving + added;
  return own + gain / max(density, min(mixture.densities.x, mixture.densities.y));
}

fn run(index: u32) {
  let cell = cellOf(index);
  for (var component = 0; component < DIMENSIONS && index < CELL_COUNT; component++) {
    if (!isOnBox(component, cell)) {
      setPredicted(nodeIndex(component, cell), sweepNode(component, cell));
    }
  }
}
`;

/** `carry(index, cell)`: copies a cell's nodes from `latest`, a velocity field, for the next sweep. */
const carryWgsl = wgsl({ needs: ["latest", "carried"], imports: [cellOfWgsl] })`
fn carry(index: u32, cell: vec3i) {
  for (var component = 0; component < DIMENSIONS; component++) {
    setCarried(component * i32(CELL_COUNT) + i32(index), latest(nodeIndex(component, cell)));
  }
}
`;

const BEGIN = /* wgsl */ `
fn run(index: u32) {
  if (index < CELL_COUNT) {
    let share = fraction[index];
    let repaid = round(VOLUME_SCALE * balance[0].repayment * share * (1.0 - share)) / VOLUME_SCALE;
    addExcess(-repaid);
    fraction[index] = share - repaid;
    wasMostlyFirst[index] = f32(share > 0.5);
    carry(index, cellOf(index));
  }
}
`;

const FRACTION = /* wgsl */ `
fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  let next = cell + axisVector(axis);
  let side = wasMostlyFirst[index];
  let share = fraction[index] + (fluxAt(cell) - side * courant(cell)) - (fluxAt(next) - side * courant(next));
  let limited = (courant(next) - trueCourant(next)) - (courant(cell) - trueCourant(cell));
  addExcess(side * limited + (snapped(share) - share));
  fraction[index] = snapped(share);
  carry(index, cell);
}
`;

/**
 * Advects the volume fraction c and the momentum, one axis after another, and leaves the velocity in `predicted`.
 *
 * A sweep is ∂c/∂t + ∂(cu)/∂x = H ∂u/∂x, with H = 1 where c began the substep above ½ (Weymouth and Yue 2010). The right
 * sides of all axes sum to zero, so volume is conserved, and c stays within 0 and 1 while under half a cell is crossed.
 * Momentum takes the same fluxes of mass, averaged onto its staggered cells.
 *
 * @returns a function of the first axis, which should rotate from one substep to the next
 */
export function createSweeps(given: TwoFluidFields): (firstAxis: number) => void {
  const { fields, fraction, mixture, balance, scratch: side } = given;
  const { gpu, grid, potential: flux } = fields;
  const gridModule = gridWgsl(grid);
  const begin = gpu.kernel({
    label: "begin sweeps",
    bindings: {
      ...balance.bindings,
      fraction: writes(fraction, "f32"),
      wasMostlyFirst: writes(side, "f32"),
      ...readsField("latest", fields.velocity, "f32"),
      ...writesField("carried", fields.history, "f32"),
    },
    imports: [gridModule, carryWgsl],
    code: BEGIN,
  });
  const sweeps = Array.from({ length: grid.dimensions }, (_, axis) => {
    const shared = {
      stage: fields.stages.current,
      axis: uniform(
        gpu.buffer("sweep axis", 16, () => Int32Array.of(axis)),
        "i32",
      ),
      ...readsField("velocity", fields.velocity, "f32"),
    };
    const later = { ...shared, flux: reads(flux, "f32"), wasMostlyFirst: reads(side, "f32") };
    return [
      gpu.kernel({
        label: "volume fluxes",
        bindings: { ...shared, fraction: reads(fraction, "f32"), flux: writes(flux, "f32") },
        imports: [gridModule, courantWgsl, cutCubeWgsl, normalWgsl],
        code: FLUXES,
      }),
      gpu.kernel({
        label: "sweep momentum",
        bindings: {
          ...later,
          mixture,
          fraction: reads(fraction, "f32"),
          ...readsField("carried", fields.history, "f32"),
          ...writesField("predicted", fields.predicted, "f32"),
        },
        imports: [gridModule, fluxWgsl, densityWgsl],
        code: MOMENTUM,
      }),
      gpu.kernel({
        label: "sweep fraction",
        bindings: {
          ...later,
          ...balance.bindings,
          fraction: writes(fraction, "f32"),
          ...readsField("latest", fields.predicted, "f32"),
          ...writesField("carried", fields.history, "f32"),
        },
        imports: [gridModule, fluxWgsl, carryWgsl, fractionWgsl],
        code: FRACTION,
      }),
    ];
  });
  return (firstAxis) => {
    begin.dispatch(grid.cellCount);
    sweeps.forEach((_, turn) =>
      sweeps[(firstAxis + turn) % sweeps.length].forEach((kernel) => kernel.dispatch(grid.cellCount)),
    );
  };
}
