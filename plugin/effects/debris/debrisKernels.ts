import { wgsl } from "../../../src/gpu/module.js";
import { Struct } from "../../../src/gpu/struct.js";
import { velocityAtWgsl } from "../../../src/grid/gridWgsl.js";
import { slipWgsl } from "./settling.js";

/** In grid units and seconds. `travel` is apart from `start`, so that a slow piece loses nothing to rounding. */
export const Piece = new Struct("Piece", {
  start: "vec3f",
  hasMoved: "u32",
  travel: "vec3f",
  slip: "vec3f",
  /** The fluid's velocity where it last was. */
  flow: "vec3f",
});

/** One tick, in grid units and seconds. */
export const DebrisUpdate = new Struct("DebrisUpdate", {
  gravity: "vec3f",
  dt: "f32",
  stream: "vec3f",
  substeps: "u32",
  /** How far the box has moved since the pieces' `start`. */
  shift: "vec3f",
  count: "u32",
  /** The centres of pieces within the box stay between these. */
  low: "vec3f",
  high: "vec3f",
  stokesRate: "f32",
  reynoldsRate: "f32",
  excess: "f32",
});

export const moveWgsl = wgsl({ imports: [velocityAtWgsl, slipWgsl] })`
fn flowAt(position: vec3f) -> vec3f {
  return select(update.stream, velocityAt(position), isInBox(position));
}

fn isBlocked(position: vec3f) -> bool {
  return isInBox(position) && isInSolid(position);
}

fn run(index: u32) {
  if (index >= update.count) {
    return;
  }
  var piece = pieces[index];
  if (piece.hasMoved == 0u) {
    let flow = flowAt(piece.start - update.shift);
    piece = Piece(piece.start, 1u, vec3f(), -flow, flow);
  }
  for (var substep = 0u; substep < update.substeps; substep++) {
    let position = piece.start - update.shift + piece.travel;
    let flow = flowAt(position + 0.5 * update.dt * (piece.flow + piece.slip));
    piece.slip = slipAfter(piece.slip, update.excess * (update.dt * update.gravity - (flow - piece.flow)), update.dt);
    piece.flow = flow;
    var step = update.dt * (flow + piece.slip);
    if (isInBox(position)) {
      let allowed = clamp(step, min(update.low - position, vec3f()), max(update.high - position, vec3f()));
      piece.slip = select(piece.slip, -flow, allowed != step);
      step = allowed;
    }
    // A piece that meets a solid stops there. One that a solid has overrun goes with it.
    if (isBlocked(position + step)) {
      step = f32(isBlocked(position)) * update.dt * flow;
      piece.slip = vec3f();
    }
    let next = position + step;
    piece.travel += step - select(vec3f(), EXTENT * floor(next / EXTENT), PERIODIC & vec3<bool>(true, true, IS_3D));
  }
  pieces[index] = piece;
}
`;

/** The points that move with the pieces: their count, where they lie among the floats, and the map from grid units to their space. */
export const Placement = new Struct("Placement", {
  x: "vec3f",
  count: "u32",
  y: "vec3f",
  stride: "u32",
  z: "vec3f",
  offset: "u32",
});

/** A point at rest, in its mesh's space. */
export const RestPoint = new Struct("RestPoint", { position: "vec3f", piece: "u32" });

export const placeWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < placement.count) {
    let position = points[index].position + mat3x3f(placement.x, placement.y, placement.z) * pieces[points[index].piece].travel;
    for (var axis = 0u; axis < 3u; axis++) {
      drawn[index * placement.stride + placement.offset + axis] = position[axis];
    }
  }
}
`;
