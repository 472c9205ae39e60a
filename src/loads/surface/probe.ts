import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";

/** The Gaussian weight's width, in cells: ε = 0.7 of a support of 1.5 cells (Vagnoli et al. 2026, appendix A). */
const WEIGHT_WIDTH = 1.05;

/**
 * `seriesAt(component, probe)`: the Taylor series along a probe's normal of a velocity component, or for
 * component DIMENSIONS of the pressure. Derivatives are finite differences at the three nearest nodes of each
 * axis, interpolated by moving least squares (Vagnoli et al. 2026, section 3). Both steps act on one axis at a
 * time, so they fold into one filter an axis.
 */
export const probeWgsl = wgsl({ needs: ["grid", "velocity", "pressure"] })`
struct Probe {
  tip: vec3f,
  normal: vec3f,
  // Nodes that it reads on each side of the nearest: 2 for centred differences, 1 for off-centred ones.
  reach: i32,
  // Whether to take the interpolation's smoothing back out of the value.
  isSharp: bool,
}

// Cubics in the distance beyond the tip, lowest coefficient first.
struct Series {
  value: vec4f,
  gradient: mat3x4f,
}

// For five nodes round the nearest, their weights in the value and in its first three derivatives.
struct AxisFilter {
  nearest: i32,
  weights: array<vec4f, 5>,
}

// A node's weights in the slope at x, and in the curvature, of the parabola through it and two others.
fn parabolaWeights(own: f32, others: vec2f, x: f32) -> vec2f {
  return vec2f(2.0 * x - others.x - others.y, 2.0) / ((own - others.x) * (own - others.y));
}

fn filterAlong(axis: i32, component: i32, probe: Probe) -> AxisFilter {
  var result: AxisFilter;
  if (axis >= DIMENSIONS) {
    result.weights[2].x = 1.0;
    return result;
  }
  let offset = nodeOffset(component)[axis];
  let last = max(CELLS[axis] - i32(axis != component), 2);
  let nearest = i32(floor(cellCoordinates(probe.tip)[axis] - offset + 0.5));
  result.nearest = select(clamp(nearest, 1, last - 1), nearest, PERIODIC[axis]);
  // Beside a face of the box, the differences are off-centred too.
  let spare = min(select(vec2i(result.nearest, last - result.nearest), vec2i(2), PERIODIC[axis]), vec2i(probe.reach));

  var places: array<f32, 5>;
  for (var node = 0; node < 5; node++) {
    places[node] = positionOf(vec3f(f32(result.nearest + node - 2) + offset))[axis] - probe.tip[axis];
  }
  let inner = vec3f(places[1], places[2], places[3]);
  let distances = inner / (${float(WEIGHT_WIDTH)} * 0.5 * (inner.z - inner.x));
  let gaussians = exp(-distances * distances);
  let shares = gaussians / (gaussians.x + gaussians.y + gaussians.z);
  let mean = dot(shares, inner);
  let slopes = shares * (inner - mean) / dot(shares, (inner - mean) * (inner - mean));
  let shapes = shares - mean * slopes;
  let smoothing = select(0.0, 0.5 * dot(shapes, inner * inner), probe.isSharp);

  for (var node = 0; node < 3; node++) {
    result.weights[node + 1].x += shapes[node];
    let first = clamp(node, 2 - spare.x, spare.y);
    for (var own = 0; own < 3; own++) {
      let others = vec2f(places[first + (own + 1) % 3], places[first + (own + 2) % 3]);
      let parabola = parabolaWeights(places[first + own], others, inner[node]);
      result.weights[first + own] += vec4f(shapes[node] * vec3f(-smoothing * parabola.y, parabola), slopes[node] * parabola.y);
    }
  }
  return result;
}

fn nodeValue(component: i32, node: vec3i) -> f32 {
  let inside = select(clamp(node, vec3i(), CELLS), (node + 2 * CELLS) % CELLS, PERIODIC);
  if (component == DIMENSIONS) {
    return pressure[scalarIndex(inside)];
  }
  return velocity(nodeIndex(component, inside));
}

// The product of two cubics, without its higher terms.
fn times(a: vec4f, b: vec4f) -> vec4f {
  return a.x * b + a.y * vec4f(0.0, b.xyz) + a.z * vec4f(0.0, 0.0, b.xy) + vec4f(0.0, 0.0, 0.0, a.w * b.x);
}

// From derivatives along an axis, the cubics of a value and of its derivative along a line at this cosine.
fn alongLine(derivatives: vec4f, cosine: f32) -> mat2x4f {
  let factors = vec4f(1.0, cosine, cosine * cosine / 2.0, cosine * cosine * cosine / 6.0);
  return mat2x4f(factors * derivatives, factors * vec4f(derivatives.yzw, 0.0));
}

fn seriesAt(component: i32, probe: Probe) -> Series {
  var filters: array<AxisFilter, 3>;
  for (var axis = 0; axis < 3; axis++) {
    filters[axis] = filterAlong(axis, component, probe);
  }
  let nearest = vec3i(filters[0].nearest, filters[1].nearest, filters[2].nearest);
  let reach = vec3i(probe.reach, probe.reach, select(0, probe.reach, IS_3D));
  // Measuring from one node keeps a large constant out of the differences.
  let datum = nodeValue(component, nearest);
  var series = Series(vec4f(datum, 0.0, 0.0, 0.0), mat3x4f());
  for (var z = -reach.z; z <= reach.z; z++) {
    var plane = mat3x4f();
    for (var y = -reach.y; y <= reach.y; y++) {
      var row = vec4f();
      for (var x = -reach.x; x <= reach.x; x++) {
        row += filters[0].weights[x + 2] * (nodeValue(component, nearest + vec3i(x, y, z)) - datum);
      }
      let alongX = alongLine(row, probe.normal.x);
      let alongY = alongLine(filters[1].weights[y + 2], probe.normal.y);
      plane += mat3x4f(times(alongX[1], alongY[0]), times(alongX[0], alongY[1]), times(alongX[0], alongY[0]));
    }
    let alongZ = alongLine(filters[2].weights[z + 2], probe.normal.z);
    series.value += times(plane[2], alongZ[0]);
    series.gradient += mat3x4f(times(plane[0], alongZ[0]), times(plane[1], alongZ[0]), times(plane[2], alongZ[1]));
  }
  return series;
}
`;
