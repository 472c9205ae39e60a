/**
 * `subgridRate(…)`: what a grid too coarse for the flow adds to du/dt, from `eddyViscosity` and from bounded
 * advection. Both are fluxes down the velocity's gradient, so they conserve momentum and only remove energy.
 */
export const subgridWgsl = /* wgsl */ `
// Beside a wall, only this share of the upwind flux is kept, to damp the noise that the forcing makes.
const SHELTERED_SHARE = 0.15;

// The eddy viscosity on the low and the high side of a cell, by axis. Faces that are not periodic have none.
fn eddyViscosityAround(cell: vec3i) -> Sides {
  let here = eddyViscosity(ownQuad(cell));
  let west = select(-here.x, eddyViscosityFloat(scalarIndex(cell - X)), PERIODIC.x || cell.x > 0);
  let east = select(-here.w, eddyViscosityFloat(scalarIndex(cell + 4 * X)), PERIODIC.x || cell.x + 4 < CELLS.x);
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
  return Sides(0.5 * sums.low, 0.5 * sums.high);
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
// A negative conductance marks a side that is sheltered by a wall.
fn fluxAgainst(jump: vec4f, below: vec4f, above: vec4f, carrier: vec4f, conductance: vec4f) -> vec4f {
  let upwind = 2.0 * select(above, below, carrier > vec4f());
  let smoothPart = clamp(upwind, min(jump, vec4f()), max(jump, vec4f()));
  let upwinding = select(vec4f(0.5), vec4f(0.5 * SHELTERED_SHARE), conductance < vec4f());
  return upwinding * abs(carrier) * (jump - smoothPart) + max(conductance, vec4f()) * jump;
}

// Five values in a row along an axis, and the carriers and viscosities either side of the middle one.
fn subgridRateAlong(row: array<vec4f, 5>, carriers: mat2x4f, viscosities: mat2x4f, spans: mat3x4f) -> vec4f {
  let jumps = mat4x4f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[4] - row[3]);
  let low = fluxAgainst(jumps[1], jumps[0], jumps[2], carriers[0], viscosities[0] * spans[1]);
  let high = fluxAgainst(jumps[2], jumps[1], jumps[3], carriers[1], viscosities[1] * spans[2]);
  return (high - low) * spans[0];
}

fn subgridRate(node: Node, cell: vec3i, eddy: Sides) -> vec4f {
  let component = node.component;
  let star = node.star;
  let carriers = node.carriers;
  let farWest = velocityFloat(nodeIndex(component, farCell(cell - 2 * X)));
  let farEast = velocityFloat(nodeIndex(component, farCell(cell + 5 * X)));
  var rate = subgridRateAlong(
    array(vec4f(farWest, star.west.xyz), star.west, star.here, star.east, vec4f(star.east.yzw, farEast)),
    mat2x4f(carriers.low[0], carriers.high[0]),
    mat2x4f(eddy.low[0], eddy.high[0]),
    node.x,
  );
  rate += subgridRateAlong(
    array(farQuad(component, cell - 2 * Y), star.south, star.here, star.north, farQuad(component, cell + 2 * Y)),
    mat2x4f(carriers.low[1], carriers.high[1]),
    mat2x4f(eddy.low[1], eddy.high[1]),
    node.y,
  );
  if (IS_3D) {
    rate += subgridRateAlong(
      array(farQuad(component, cell - 2 * Z), star.back, star.here, star.front, farQuad(component, cell + 2 * Z)),
      mat2x4f(carriers.low[2], carriers.high[2]),
      mat2x4f(eddy.low[2], eddy.high[2]),
      node.z,
    );
  }
  return rate;
}
`;
