import { wgsl } from "../../gpu/module.js";
import { fractionWgsl } from "./mixture.js";

/**
 * The volume V of a unit cube on the side m·x < d of a plane, with x measured from its centre and Σ|mᵢ| = 1, and the
 * inverse, after Scardovelli and Zaleski (2000). The terms are grouped so that none cancel as a component of m vanishes.
 */
export const cutCubeWgsl = wgsl()`
// The magnitudes in rising order. The floor keeps their products normal numbers.
fn sortedMagnitudes(normal: vec3f) -> vec3f {
  let m = max(abs(normal), vec3f(1e-10));
  let middle = max(min(m.x, m.y), min(max(m.x, m.y), m.z));
  return vec3f(min(m.x, min(m.y, m.z)), middle, max(m.x, max(m.y, m.z)));
}

// V and dV/dα, for a plane at α = d + ½ from the lowest corner, with m.x ≤ α ≤ min(m.x + m.y, ½).
fn cornerVolume(m: vec3f, alpha: f32) -> vec2f {
  let beyond = clamp(alpha - m.yz, vec2f(), m.xx);
  let squares = beyond * (beyond / m.x);
  let volume = alpha * (alpha - m.x) + (m.x * m.x - dot(squares, beyond)) / 3.0;
  return vec2f(volume, 2.0 * alpha - m.x - squares.x - squares.y) / (2.0 * m.y * m.z);
}

fn volumeBelow(normal: vec3f, offset: f32) -> f32 {
  let m = sortedMagnitudes(normal);
  let alpha = max(0.5 - abs(offset), 0.0);
  var smaller = (alpha - 0.5 * (m.x + m.y)) / m.z;
  if (alpha < m.x) {
    smaller = (alpha / m.x) * (alpha / m.y) * alpha / (6.0 * m.z);
  } else if (alpha < m.x + m.y) {
    smaller = cornerVolume(m, alpha).x;
  }
  return select(smaller, 1.0 - smaller, offset > 0.0);
}

fn offsetOfVolume(normal: vec3f, volume: f32) -> f32 {
  const NEWTON_STEPS = 4;
  let m = sortedMagnitudes(normal);
  let smaller = min(volume, 1.0 - volume);
  let scaled = 2.0 * m.y * m.z * smaller;
  var alpha = smaller * m.z + 0.5 * (m.x + m.y);
  if (3.0 * scaled < m.x * m.x) {
    alpha = pow(max(3.0 * m.x * scaled, 1e-36), 1.0 / 3.0);
  } else if (alpha < m.x + m.y) {
    // This is exact up to α = m.y. Beyond it, V is a cubic.
    alpha = 0.5 * m.x + sqrt(scaled - m.x * m.x / 12.0);
    for (var step = 0; step < NEWTON_STEPS && alpha > m.y; step++) {
      let found = cornerVolume(m, alpha);
      alpha += (smaller - found.x) / found.y;
    }
  }
  return select(alpha - 0.5, 0.5 - alpha, volume > 0.5);
}
`;

/**
 * `normalAt(cell)`: the m of the plane that stands for the interface in a cell, in cell coordinates. It points out of the
 * first fluid. It is the mixed Youngs and centred estimate of Aulisa and others (2007).
 */
export const normalWgsl = wgsl({ imports: [fractionWgsl] })`
const REACH_Z = i32(IS_3D);

fn sumOfMagnitudes(v: vec3f) -> f32 {
  return dot(abs(v), vec3f(1.0));
}

fn largestAxis(v: vec3f) -> i32 {
  let m = abs(v);
  return select(select(1, 0, m.x > m.y), 2, m.z > max(m.x, m.y));
}

fn youngsNormal(cell: vec3i) -> vec3f {
  var sum = vec3f();
  for (var z = -REACH_Z; z <= REACH_Z; z++) {
    for (var y = -1; y <= 1; y++) {
      for (var x = -1; x <= 1; x++) {
        let weights = 2.0 - abs(vec3f(vec3i(x, y, z)));
        sum -= vec3f(vec3i(x, y, z)) * weights.x * weights.y * weights.z * fractionAt(cell + vec3i(x, y, z));
      }
    }
  }
  // A lone drop has no gradient.
  let size = sumOfMagnitudes(sum);
  return select(vec3f(Y), sum / max(size, 1e-20), size > 1e-20);
}

fn shortColumn(cell: vec3i, up: vec3i) -> f32 {
  return fractionAt(cell - up) + fractionAt(cell) + fractionAt(cell + up);
}

fn normalAt(cell: vec3i) -> vec3f {
  let youngs = youngsNormal(cell);
  let axis = largestAxis(youngs);
  let up = axisVector(axis);
  var centred = vec3f(up) * sign(youngs);
  for (var turn = 1; turn < DIMENSIONS; turn++) {
    let side = axisVector((axis + turn) % DIMENSIONS);
    centred += 0.5 * vec3f(side) * (shortColumn(cell - side, up) - shortColumn(cell + side, up));
  }
  centred /= sumOfMagnitudes(centred);
  // Columns that the interface leaves through their ends make it look flatter than it is.
  return select(centred, youngs, abs(centred[axis]) > abs(youngs[axis]));
}
`;
