import { wgsl } from "../../../src/gpu/module.js";
import { velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { binsWgsl, cellOfWgsl, tallyWgsl } from "./records.js";

/**
 * Lists the quads of the surface at the threshold, as a surface net: one across each line between two cells'
 * centres that the surface cuts. In 2D the quads tile the vortices' cores.
 */
export const quadKernelWgsl = wgsl({ imports: [tallyWgsl, cellOfWgsl] })`
fn isInVortex(cell: vec3i) -> bool {
  return criterion[scalarIndex(cell)] > scale.threshold;
}

// A quad is named by a cell's index and the axis that it faces along.
fn addQuad(index: u32, axis: i32) {
  let quad = u32(atomicAdd(&tally[QUAD_TOTAL], 1));
  if (quad < arrayLength(&quads)) {
    quads[quad] = 4u * index + u32(axis);
  }
}

fn run(index: u32) {
  if (index >= CELL_COUNT) {
    return;
  }
  let cell = cellOf(index);
  let isInside = isInVortex(cell);
  if (IS_3D) {
    for (var axis = 0; axis < 3; axis++) {
      if (isInside != isInVortex(cell + axisVector(axis))) {
        addQuad(index, axis);
      }
    }
  } else if (isInside || isInVortex(cell + X) || isInVortex(cell + Y) || isInVortex(cell + X + Y)) {
    addQuad(index, 2);
  }
}
`;

/** Writes one corner of a listed quad, and counts the quads by their speed. */
export const vertexKernelWgsl = wgsl({ imports: [binsWgsl, cellOfWgsl, velocityAtWgsl] })`
// Q is compressed beyond this many thresholds.
const KNEE = 6.0;

// Positive in a vortex. Q falls steeply from a core and then levels off, so it is compressed: interpolating
// it as it is would push the surface out to the next cell's centre, in steps.
fn excessAt(cell: vec3i) -> f32 {
  let ratio = criterion[scalarIndex(cell)] / scale.threshold;
  return sign(ratio) * log2(1.0 + abs(ratio) / KNEE) / log2(1.0 + 1.0 / KNEE) - 1.0;
}

fn slopeAt(cell: vec3i) -> vec3f {
  var slope = vec3f();
  for (var axis = 0; axis < DIMENSIONS; axis++) {
    slope[axis] = 0.5 * (excessAt(cell + axisVector(axis)) - excessAt(cell - axisVector(axis)));
  }
  return slope / cellWidths(cell);
}

fn cornerOffset(corner: i32) -> vec3i {
  return (vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1);
}

fn vertexAt(coordinates: vec3f, normal: vec3f, excess: f32) -> VortexVertex {
  let position = clamp(positionOf(coordinates), vec3f(), EXTENT);
  return VortexVertex(position, length(velocityAt(position)), normal, excess);
}

// Between the centres of the eight cells from low up: the mean of the points where the surface cuts their lines.
fn netVertex(low: vec3i) -> VortexVertex {
  var excesses: array<f32, 8>;
  for (var corner = 0; corner < 8; corner++) {
    excesses[corner] = excessAt(low + cornerOffset(corner));
  }
  var cuts = vec4f();
  for (var line = 0; line < 24; line++) {
    let start = line / 3;
    let end = start | (1 << u32(line % 3));
    if ((excesses[start] > 0.0) != (excesses[end] > 0.0)) {
      let along = excesses[start] / (excesses[start] - excesses[end]);
      cuts += vec4f(mix(vec3f(cornerOffset(start)), vec3f(cornerOffset(end)), along), 1.0);
    }
  }
  let within = select(vec3f(0.5), cuts.xyz / cuts.w, cuts.w > 0.0);
  var slope = vec3f();
  for (var corner = 0; corner < 8; corner++) {
    let weights = select(1.0 - within, within, cornerOffset(corner) == vec3i(1));
    slope += weights.x * weights.y * weights.z * slopeAt(low + cornerOffset(corner));
  }
  return vertexAt(vec3f(low) + 0.5 + within, -slope / max(length(slope), 1e-9), 1.0);
}

// Lit as if the core were a dome, of a height that goes as the root of the excess.
fn planeVertex(cell: vec3i) -> VortexVertex {
  return vertexAt(vec3f(cell) + 0.5, -slopeAt(cell), excessAt(cell));
}

fn run(index: u32) {
  if (index / 4u >= min(u32(atomicLoad(&tally[QUAD_TOTAL])), arrayLength(&quads))) {
    return;
  }
  let quad = quads[index / 4u];
  let first = axisVector(i32(quad % 4u + 1u) % 3);
  let second = axisVector(i32(quad % 4u + 2u) % 3);
  let corner = cornerOffset(i32(index % 4u));
  let cell = cellOf(quad / 4u) + corner.x * first + corner.y * second;
  var vertex: VortexVertex;
  if (IS_3D) {
    vertex = netVertex(cell - first - second);
  } else {
    vertex = planeVertex(cell);
  }
  vertices[index] = vertex;
  if (index % 4u == 0u) {
    let bin = i32(f32(BINS) * saturate(vertex.level / (SPEED_SPAN * update.topSpeed)));
    atomicAdd(&tally[SPEED_BINS + clamp(bin, 0, BINS - 1)], 1);
  }
}
`;
