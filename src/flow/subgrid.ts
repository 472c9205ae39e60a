import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { float } from "../gpu/wgsl.js";
import type { Fields } from "./fields.js";
import { neighboursWgsl } from "./neighbours.js";

/** Vreman (2004): 2.5 times the square of Smagorinsky's constant for isotropic turbulence, 0.17. */
const VREMAN_CONSTANT = 0.07;

function createEddyViscosity(fields: Fields, eddyViscosity: GpuBuffer): Kernel {
  return fields.gpu.kernel({
    label: "eddy viscosity",
    bindings: {
      stage: fields.stages.current,
      velocity: reads(fields.velocity, "vec4f"),
      eddyViscosity: writes(eddyViscosity, "vec4f"),
    },
    code: /* wgsl */ `
${fields.prelude}
${neighboursWgsl}

fn dotEach(a: mat3x4f, b: mat3x4f) -> vec4f {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let n = neighboursOf(quadCell(index));
  // Each component's change across one cell, along each axis, in units of a speed that cannot overflow.
  let scale = 1.0 / stage.slipLimit;
  let u = scale * mat3x4f(n.u.east - n.u.here, 0.5 * (n.u.north - n.u.south), 0.5 * (n.u.front - n.u.back));
  let v = scale * mat3x4f(0.5 * (n.v.east - n.v.west), n.v.north - n.v.here, 0.5 * (n.v.front - n.v.back));
  let w = scale * mat3x4f(0.5 * (n.w.east - n.w.west), 0.5 * (n.w.north - n.w.south), n.w.front - n.w.here);
  let uu = dotEach(u, u);
  let vv = dotEach(v, v);
  let ww = dotEach(w, w);
  let uv = dotEach(u, v);
  let uw = dotEach(u, w);
  let vw = dotEach(v, w);
  let invariant = max(uu * vv - uv * uv + uu * ww - uw * uw + vv * ww - vw * vw, vec4f());
  let vreman = ${float(VREMAN_CONSTANT)} * stage.slipLimit * sqrt(invariant / (uu + vv + ww + 1e-30));
  // The model only makes up what the fluid's own viscosity lacks.
  eddyViscosity[index] = max(vreman - stage.viscosity, vec4f());
}
`,
  });
}

function createSubgridFluxes(fields: Fields, eddyViscosity: GpuBuffer): Kernel {
  return fields.gpu.kernel({
    label: "subgrid fluxes",
    bindings: {
      stage: fields.stages.current,
      velocity: reads(fields.velocity, "vec4f"),
      eddyViscosity: reads(eddyViscosity, "vec4f"),
      predicted: writes(fields.predicted, "vec4f"),
    },
    code: /* wgsl */ `
${fields.prelude}
${neighboursWgsl}

// The eddy viscosity on the low and the high side of a cell, by axis. Faces that are not periodic have none.
fn eddyViscosityAround(cell: vec3i) -> Carriers {
  let here = eddyViscosity[scalarQuad(cell)];
  var west = -here.x;
  var east = -here.w;
  if (PERIODIC.x || cell.x > 0) {
    west = eddyViscosity[scalarQuad(cell - X)].w;
  }
  if (PERIODIC.x || cell.x + 4 < CELLS.x) {
    east = eddyViscosity[scalarQuad(cell + 4 * X)].x;
  }
  let hasLow = vec3f(PERIODIC | (cell > vec3i()));
  let hasHigh = vec3f(PERIODIC | (cell < CELLS - 1));
  var sums: Carriers;
  sums.low[0] = here + vec4f(west, here.xyz);
  sums.high[0] = here + vec4f(here.yzw, east);
  sums.low[1] = hasLow.y * (here + eddyViscosity[scalarQuad(cell - Y)]);
  sums.high[1] = hasHigh.y * (here + eddyViscosity[scalarQuad(cell + Y)]);
  if (IS_3D) {
    sums.low[2] = hasLow.z * (here + eddyViscosity[scalarQuad(cell - Z)]);
    sums.high[2] = hasHigh.z * (here + eddyViscosity[scalarQuad(cell + Z)]);
  }
  return Carriers(0.5 * sums.low, 0.5 * sums.high);
}

// A component's quad some cells away: across a periodic face, or no farther than the ghosts.
fn farQuad(component: i32, cell: vec3i) -> vec4f {
  return velocity[nodeQuad(component, select(clamp(cell, vec3i(-1), CELLS), insideCell(cell), PERIODIC))];
}

// The flux against a jump. It turns central advection into the least dissipative scheme that makes no new
// extremum and adds no energy: nothing is added while the jump upwind is at least half as large.
fn fluxAgainst(jump: vec4f, below: vec4f, above: vec4f, carrier: vec4f, conductance: vec4f) -> vec4f {
  let upwind = 2.0 * select(above, below, carrier > vec4f());
  let smoothPart = clamp(upwind, min(jump, vec4f()), max(jump, vec4f()));
  return 0.5 * abs(carrier) * (jump - smoothPart) + conductance * jump;
}

// Five values in a row along an axis, and the carriers and viscosities either side of the middle one.
fn rateAlong(row: array<vec4f, 5>, carriers: mat2x4f, viscosities: mat2x4f, inverseSide: f32) -> vec4f {
  let jumps = mat4x4f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[4] - row[3]);
  let low = fluxAgainst(jumps[1], jumps[0], jumps[2], carriers[0], viscosities[0] * inverseSide);
  let high = fluxAgainst(jumps[2], jumps[1], jumps[3], carriers[1], viscosities[1] * inverseSide);
  return (high - low) * inverseSide;
}

fn dissipate(component: i32, cell: vec3i, star: Star, carriers: Carriers, eddy: Carriers) {
  let farWest = select(star.west.x, farQuad(component, cell - X).z, PERIODIC.x || cell.x > 0);
  let farEast = select(star.east.w, farQuad(component, cell + 4 * X).y, PERIODIC.x || cell.x + 4 < CELLS.x);
  var rate = rateAlong(
    array(vec4f(farWest, star.west.xyz), star.west, star.here, star.east, vec4f(star.east.yzw, farEast)),
    mat2x4f(carriers.low[0], carriers.high[0]),
    mat2x4f(eddy.low[0], eddy.high[0]),
    1.0 / SPACING.x,
  );
  rate += rateAlong(
    array(farQuad(component, cell - 2 * Y), star.south, star.here, star.north, farQuad(component, cell + 2 * Y)),
    mat2x4f(carriers.low[1], carriers.high[1]),
    mat2x4f(eddy.low[1], eddy.high[1]),
    1.0 / SPACING.y,
  );
  if (IS_3D) {
    rate += rateAlong(
      array(farQuad(component, cell - 2 * Z), star.back, star.here, star.front, farQuad(component, cell + 2 * Z)),
      mat2x4f(carriers.low[2], carriers.high[2]),
      mat2x4f(eddy.low[2], eddy.high[2]),
      1.0 / SPACING.z,
    );
  }
  predicted[nodeQuad(component, cell)] += (stage.coarseness * stage.span) * rate;
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index);
  let around = neighboursOf(cell);
  let eddy = eddyViscosityAround(cell);
  dissipate(0, cell, around.u, carriersOfU(around), eddy);
  dissipate(1, cell, around.v, carriersOfV(around), eddy);
  if (IS_3D) {
    dissipate(2, cell, around.w, carriersOfW(around), eddy);
  }
}
`,
  });
}

/**
 * Adds to the prediction what a grid too coarse for the flow needs: Vreman's eddy viscosity, and bounded
 * advection. Both are fluxes down the velocity's gradient, so they conserve momentum and only remove energy.
 *
 * @param scratch - a scalar field that is free between the prediction and the projection
 */
export function createSubgridModel(fields: Fields, scratch: GpuBuffer): () => void {
  const kernels = [createEddyViscosity(fields, scratch), createSubgridFluxes(fields, scratch)];
  return () => {
    for (const kernel of kernels) {
      kernel.dispatch(fields.grid.quadCount);
    }
  };
}
