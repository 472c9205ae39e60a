import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads } from "../../gpu/kernel.js";
import { wgsl } from "../../gpu/module.js";
import { neighboursWgsl } from "../../grid/neighbours.js";
import type { FusedFluxes } from "../../step/term.js";
import { wallMaskWgsl } from "./wallMask.js";

/**
 * Beside a wall, only this share of the upwind flux is kept, to damp the noise that the forcing makes. Chosen by trial;
 * the cases bluffPlate and bluffCube guard it.
 */
const WALL_UPWINDING = 0.15;

/** Both kinds of flux run down the velocity's gradient, so they conserve momentum and only remove energy. */
const fluxesWgsl = wgsl({ imports: [neighboursWgsl, wallMaskWgsl], needs: ["now", "quads", "wordAt"] })`
// On the sides of a quad's cells: the eddy viscosity, and the weight of the upwind flux.
struct ExtraFluxes {
  viscosity: Sides,
  upwinding: Sides,
  // False if all its cells are switched off, so that nothing more need be read.
  areOn: bool,
}

fn eddyViscosity(quad: i32) -> vec4f {
  return bitcast<vec4f>(quads[quad]);
}

// Twice the eddy viscosity on each side. Faces that are not periodic have none.
fn viscositySums(cell: vec3i, here: vec4f) -> Sides {
  let west = select(-here.x, bitcast<f32>(wordAt(scalarIndex(cell - X))), PERIODIC.x || cell.x > 0);
  let east = select(-here.w, bitcast<f32>(wordAt(scalarIndex(cell + 4 * X))), PERIODIC.x || cell.x + 4 < CELLS.x);
  let hasLow = vec3f(PERIODIC | (cell > vec3i()));
  let hasHigh = vec3f(PERIODIC | (cell < CELLS - 1));
  var sums: Sides;
  sums.low[0] = here + vec4f(west, here.xyz);
  sums.high[0] = here + vec4f(here.yzw, east);
  sums.low[1] = hasLow.y * (here + eddyViscosity(scalarQuad(cell - Y)));
  sums.high[1] = hasHigh.y * (here + eddyViscosity(scalarQuad(cell + Y)));
  if (IS_3D) {
    sums.low[2] = hasLow.z * (here + eddyViscosity(scalarQuad(cell - Z)));
    sums.high[2] = hasHigh.z * (here + eddyViscosity(scalarQuad(cell + Z)));
  }
  return sums;
}

// The factors of the sum of viscosities and of the upwind flux, on one side of each cell.
fn factorsOn(mask: u32, side: u32) -> mat2x4f {
  let isAtWall = (vec4u(mask) & (side * vec4u(1, 2, 4, 8))) != vec4u();
  return mat2x4f(select(vec4f(0.5), vec4f(), isAtWall), select(vec4f(0.5), vec4f(0.5 * ${WALL_UPWINDING}), isAtWall));
}

fn extraFluxesAt(cell: vec3i) -> ExtraFluxes {
  let here = eddyViscosity(ownQuad(cell));
  var extra: ExtraFluxes;
  extra.areOn = any(here >= vec4f());
  if (!extra.areOn) {
    return extra;
  }
  let sums = viscositySums(cell, here);
  let mask = wordAt(FIRST_MASK + ownQuad(cell));
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    let low = factorsOn(mask, sideBit(axis, false));
    let high = factorsOn(mask, sideBit(axis, true));
    // A cell whose fluxes are switched off makes the sum negative.
    extra.viscosity.low[axis] = low[0] * max(sums.low[axis], vec4f());
    extra.viscosity.high[axis] = high[0] * max(sums.high[axis], vec4f());
    extra.upwinding.low[axis] = low[1] * step(vec4f(), sums.low[axis]);
    extra.upwinding.high[axis] = high[1] * step(vec4f(), sums.high[axis]);
  }
  return extra;
}

// A cell some way off: across a periodic face, or no farther than the ghosts.
fn farCell(cell: vec3i) -> vec3i {
  return select(clamp(cell, vec3i(-1), CELLS), insideCell(cell), PERIODIC);
}

fn farQuad(component: i32, cell: vec3i) -> vec4f {
  return quadAt(component, farCell(cell));
}

// The flux against a jump. It turns central advection into the least dissipative scheme that makes no new
// extremum and adds no energy: nothing is added while the jump upwind is at least half as large.
fn fluxAgainst(jump: vec4f, below: vec4f, above: vec4f, carrier: vec4f, upwinding: vec4f, conductance: vec4f) -> vec4f {
  let upwind = 2.0 * select(above, below, carrier > vec4f());
  let smoothPart = clamp(upwind, min(jump, vec4f()), max(jump, vec4f()));
  return upwinding * abs(carrier) * (jump - smoothPart) + conductance * jump;
}

// From five values in a row along an axis.
fn extraRateAlong(axis: i32, row: array<vec4f, 5>, carriers: Sides, extra: ExtraFluxes, spans: mat3x4f) -> vec4f {
  let jumps = mat4x4f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[4] - row[3]);
  let low = fluxAgainst(jumps[1], jumps[0], jumps[2], carriers.low[axis], extra.upwinding.low[axis], extra.viscosity.low[axis] * spans[1]);
  let high = fluxAgainst(jumps[2], jumps[1], jumps[3], carriers.high[axis], extra.upwinding.high[axis], extra.viscosity.high[axis] * spans[2]);
  return (high - low) * spans[0];
}

fn extraRate(node: Node, cell: vec3i, extra: ExtraFluxes) -> vec4f {
  if (!extra.areOn) {
    return vec4f();
  }
  let component = node.component;
  let star = node.star;
  let farWest = velocityFloat(nodeIndex(component, farCell(cell - 2 * X)));
  let farEast = velocityFloat(nodeIndex(component, farCell(cell + 5 * X)));
  let alongX = array(vec4f(farWest, star.west.xyz), star.west, star.here, star.east, vec4f(star.east.yzw, farEast));
  var rate = extraRateAlong(0, alongX, node.carriers, extra, node.x);
  let alongY = array(farQuad(component, cell - 2 * Y), star.south, star.here, star.north, farQuad(component, cell + 2 * Y));
  rate += extraRateAlong(1, alongY, node.carriers, extra, node.y);
  if (IS_3D) {
    let alongZ = array(farQuad(component, cell - 2 * Z), star.back, star.here, star.front, farQuad(component, cell + 2 * Z));
    rate += extraRateAlong(2, alongZ, node.carriers, extra, node.z);
  }
  return now.upwinding * rate;
}
`;

/** @param bindsTwice - spends a binding so that reading one word does not fetch four */
export function createFluxes(buffer: GpuBuffer, bindsTwice: boolean): Omit<FusedFluxes, "areOn"> {
  const word = bindsTwice ? "words[index]" : "quads[index >> 2u][index & 3]";
  return {
    label: "predict coarse flow",
    bindings: { quads: reads(buffer, "vec4u"), ...(bindsTwice && { words: reads(buffer, "u32") }) },
    module: {
      imports: [fluxesWgsl],
      provides: ["wordAt"],
      code: `fn wordAt(index: i32) -> u32 { return ${word}; }`,
    },
  };
}
