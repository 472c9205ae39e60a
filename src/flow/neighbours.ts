/** `neighboursOf(cell)`: the nodes round a quad that its momentum fluxes use, from `velocity`, an array of `vec4f`. */
export const neighboursWgsl = /* wgsl */ `
// One component in a quad, and one cell away along x (west, east), y (south, north) and z (back, front).
struct Star {
  here: vec4f,
  west: vec4f,
  east: vec4f,
  south: vec4f,
  north: vec4f,
  back: vec4f,
  front: vec4f,
}

struct Neighbours {
  u: Star,
  v: Star,
  w: Star,
  uEastSouth: vec4f,
  uEastBack: vec4f,
  vNorthWest: vec4f,
  vNorthBack: vec4f,
  wFrontWest: vec4f,
  wFrontSouth: vec4f,
}

const QUAD_STRIDES = STRIDES / 4;

fn westOf(quad: i32, values: vec4f) -> vec4f {
  return vec4f(velocity[quad - 1].w, values.xyz);
}

fn eastOf(quad: i32, values: vec4f) -> vec4f {
  return vec4f(values.yzw, velocity[quad + 1].x);
}

fn starAt(quad: i32) -> Star {
  let here = velocity[quad];
  var star = Star(here, westOf(quad, here), eastOf(quad, here), here, here, here, here);
  star.south = velocity[quad - QUAD_STRIDES.y];
  star.north = velocity[quad + QUAD_STRIDES.y];
  if (IS_3D) {
    star.back = velocity[quad - QUAD_STRIDES.z];
    star.front = velocity[quad + QUAD_STRIDES.z];
  }
  return star;
}

fn neighboursOf(cell: vec3i) -> Neighbours {
  var around: Neighbours;
  around.u = starAt(nodeQuad(0, cell));
  around.v = starAt(nodeQuad(1, cell));
  around.uEastSouth = eastOf(nodeQuad(0, cell - Y), around.u.south);
  around.vNorthWest = westOf(nodeQuad(1, cell + Y), around.v.north);
  if (IS_3D) {
    around.w = starAt(nodeQuad(2, cell));
    around.uEastBack = eastOf(nodeQuad(0, cell - Z), around.u.back);
    around.vNorthBack = velocity[nodeQuad(1, cell + Y - Z)];
    around.wFrontWest = westOf(nodeQuad(2, cell + Z), around.w.front);
    around.wFrontSouth = velocity[nodeQuad(2, cell + Z - Y)];
  }
  return around;
}

// The velocity that carries a component across the low and the high side of its control volume, by axis.
struct Carriers {
  low: mat3x4f,
  high: mat3x4f,
}

fn carriersOfU(n: Neighbours) -> Carriers {
  return Carriers(
    0.5 * mat3x4f(n.u.here + n.u.west, n.v.here + n.v.west, n.w.here + n.w.west),
    0.5 * mat3x4f(n.u.east + n.u.here, n.v.north + n.vNorthWest, n.w.front + n.wFrontWest),
  );
}

fn carriersOfV(n: Neighbours) -> Carriers {
  return Carriers(
    0.5 * mat3x4f(n.u.here + n.u.south, n.v.here + n.v.south, n.w.here + n.w.south),
    0.5 * mat3x4f(n.u.east + n.uEastSouth, n.v.north + n.v.here, n.w.front + n.wFrontSouth),
  );
}

fn carriersOfW(n: Neighbours) -> Carriers {
  return Carriers(
    0.5 * mat3x4f(n.u.here + n.u.back, n.v.here + n.v.back, n.w.here + n.w.back),
    0.5 * mat3x4f(n.u.east + n.uEastBack, n.v.north + n.vNorthBack, n.w.front + n.w.here),
  );
}
`;
