import { wgsl } from "../gpu/module.js";

/** `climb(below, cell)`: the nodes of `velocity` that a quad's momentum fluxes use. It reuses those of the quad below in its column. */
export const neighboursWgsl = wgsl({ needs: ["grid", "velocity", "velocityFloat"] })`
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

fn quadAt(component: i32, cell: vec3i) -> vec4f {
  return velocity(nodeQuad(component, cell));
}

fn westOf(component: i32, cell: vec3i, values: vec4f) -> vec4f {
  return vec4f(velocityFloat(nodeIndex(component, cell) - 1), values.xyz);
}

fn eastOf(component: i32, cell: vec3i, values: vec4f) -> vec4f {
  return vec4f(values.yzw, velocityFloat(nodeIndex(component, cell) + 4));
}

// Only what climb takes from the quad below a column.
fn neighboursBelow(foot: vec3i) -> Neighbours {
  var below: Neighbours;
  below.u.here = quadAt(0, foot - Y);
  below.u.north = quadAt(0, foot);
  below.u.east = eastOf(0, foot - Y, below.u.here);
  below.v.here = quadAt(1, foot - Y);
  below.v.north = quadAt(1, foot);
  below.vNorthWest = westOf(1, foot, below.v.north);
  if (IS_3D) {
    below.vNorthBack = quadAt(1, foot - Z);
    below.w.here = quadAt(2, foot - Y);
    below.w.north = quadAt(2, foot);
    below.w.front = quadAt(2, foot - Y + Z);
  }
  return below;
}

// A star, but for its west and back, which the quad below may already hold.
fn climbStar(below: Star, component: i32, cell: vec3i) -> Star {
  var star: Star;
  star.south = below.here;
  star.here = below.north;
  star.north = quadAt(component, cell + Y);
  star.east = eastOf(component, cell, star.here);
  if (IS_3D) {
    star.front = quadAt(component, cell + Z);
  }
  return star;
}

fn climb(below: Neighbours, cell: vec3i) -> Neighbours {
  var around: Neighbours;
  around.u = climbStar(below.u, 0, cell);
  around.u.west = westOf(0, cell, around.u.here);
  around.uEastSouth = below.u.east;
  around.v = climbStar(below.v, 1, cell);
  around.v.west = below.vNorthWest;
  around.vNorthWest = westOf(1, cell + Y, around.v.north);
  if (IS_3D) {
    around.u.back = quadAt(0, cell - Z);
    around.uEastBack = eastOf(0, cell - Z, around.u.back);
    around.v.back = below.vNorthBack;
    around.vNorthBack = quadAt(1, cell + Y - Z);
    around.w = climbStar(below.w, 2, cell);
    around.w.west = westOf(2, cell, around.w.here);
    around.w.back = quadAt(2, cell - Z);
    around.wFrontWest = westOf(2, cell + Z, around.w.front);
    around.wFrontSouth = below.w.front;
  }
  return around;
}

// A value on the low and the high side of a control volume, by axis.
struct Sides {
  low: mat3x4f,
  high: mat3x4f,
}

// The mean of two cells' values along an axis, by their widths, which keeps a control volume free of divergence.
fn across(metrics: Metrics, axis: i32, low: vec4f, high: vec4f) -> vec4f {
  if (!IS_STRETCHED) {
    return 0.5 * (low + high);
  }
  return mix(low, high, 0.5 * metrics.lowGap[axis] / metrics.width[axis]);
}

// The advecting velocity: the one that carries a component across the sides of its control volume.
fn carriersOfU(n: Neighbours, m: Metrics) -> Sides {
  return Sides(
    mat3x4f(0.5 * (n.u.west + n.u.here), across(m, 0, n.v.west, n.v.here), across(m, 0, n.w.west, n.w.here)),
    mat3x4f(0.5 * (n.u.here + n.u.east), across(m, 0, n.vNorthWest, n.v.north), across(m, 0, n.wFrontWest, n.w.front)),
  );
}

fn carriersOfV(n: Neighbours, m: Metrics) -> Sides {
  return Sides(
    mat3x4f(across(m, 1, n.u.south, n.u.here), 0.5 * (n.v.south + n.v.here), across(m, 1, n.w.south, n.w.here)),
    mat3x4f(across(m, 1, n.uEastSouth, n.u.east), 0.5 * (n.v.here + n.v.north), across(m, 1, n.wFrontSouth, n.w.front)),
  );
}

fn carriersOfW(n: Neighbours, m: Metrics) -> Sides {
  return Sides(
    mat3x4f(across(m, 2, n.u.back, n.u.here), across(m, 2, n.v.back, n.v.here), 0.5 * (n.w.back + n.w.here)),
    mat3x4f(across(m, 2, n.uEastBack, n.u.east), across(m, 2, n.vNorthBack, n.v.north), 0.5 * (n.w.here + n.w.front)),
  );
}

// Reciprocals, along an axis, of a component's control volume and of the distances to its low and high neighbours.
fn spansOf(metrics: Metrics, component: i32, axis: i32) -> mat3x4f {
  if (component == axis) {
    return mat3x4f(metrics.lowGap[axis], metrics.lowWidth[axis], metrics.width[axis]);
  }
  return mat3x4f(metrics.width[axis], metrics.lowGap[axis], metrics.highGap[axis]);
}

// A component's node with all that its fluxes need.
struct Node {
  component: i32,
  star: Star,
  carriers: Sides,
  x: mat3x4f,
  y: mat3x4f,
  z: mat3x4f,
}

fn nodeOf(component: i32, star: Star, carriers: Sides, metrics: Metrics) -> Node {
  let x = spansOf(metrics, component, 0);
  return Node(component, star, carriers, x, spansOf(metrics, component, 1), spansOf(metrics, component, 2));
}
`;
