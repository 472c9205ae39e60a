import { wgsl } from "../../gpu/module.js";
import { rotationWgsl } from "../../immersed/bodyTable.js";
import { loadStruct } from "../../loads/load.js";
import { MOST_LATE_TICKS } from "./records.js";

const spatialWgsl = wgsl()`
fn times(m: array<mat2x3f, 6>, v: mat2x3f) -> mat2x3f {
  return m[0] * v[0].x + m[1] * v[0].y + m[2] * v[0].z + m[3] * v[1].x + m[4] * v[1].y + m[5] * v[1].z;
}

// Where the error of a swimmer's prediction in one of its ticks is kept.
fn errorSlot(swimmer: u32, age: u32) -> u32 {
  return swimmer * ${MOST_LATE_TICKS}u + age % ${MOST_LATE_TICKS}u;
}
`;

/** Finds each swimmer's offset for a tick: M·δu + G is the momentum that prompt loads would have given it, less Havok's. */
export const advanceWgsl = wgsl({
  imports: [spatialWgsl],
  needs: ["stage", "swimmers", "memories", "errors"],
})`
fn run(index: u32) {
  if (index >= arrayLength(&swimmers)) {
    return;
  }
  let swimmer = swimmers[index];
  var memory: Memory;
  if (swimmer.age > 0u) {
    memory = memories[index];
  }
  var owed = swimmer.residual;
  for (var late = 1u; late <= swimmer.lateTicks; late++) {
    owed += errors[errorSlot(index, swimmer.age - late)];
  }
  memory.residual *= 1.0 - swimmer.residualShare;
  if (swimmer.isDisturbed == 1u) {
    memory.residual = owed;
    memory.force = swimmer.predictedRest * (1.0 / stage.duration);
  }
  let momentum = owed - memory.residual + stage.duration * memory.force - swimmer.predictedRest;
  let restoring = times(swimmer.restoring, memory.endMove);
  let twist = times(swimmer.mobility, momentum - restoring);
  let given = times(swimmer.resistance, twist) + restoring;
  memory.pull = mat2x3f();
  memory.gain = given - memory.given;
  memory.given = given;
  memory.startTwist = memory.endTwist;
  memory.endTwist = twist;
  memory.startMove = memory.endMove;
  memory.endMove = memory.startMove + stage.duration * twist;
  memories[index] = memory;
}
`;

/** See `FieldSet.offsets`. */
export const framesWgsl = wgsl({
  imports: [rotationWgsl],
  provides: ["offsets"],
  needs: ["swimmers", "memories"],
})`
// Its pose at the start of the tick, and how that moves and turns. The arm runs from the swimmer's centre to its origin, at the end.
struct Frame {
  position: vec3f,
  rotation: vec4f,
  travel: vec3f,
  turn: vec3f,
  arm: vec3f,
}

fn startArm(swimmer: u32, frame: Frame) -> vec3f {
  return frame.arm - frame.travel + swimmers[swimmer].travel;
}

fn shiftOf(offset: mat2x3f, arm: vec3f) -> vec3f {
  return offset[0] + rotated(arm, smallRotation(offset[1])) - arm;
}

fn product(a: vec4f, b: vec4f) -> vec4f {
  return vec4f(a.w * b.xyz + b.w * a.xyz + cross(a.xyz, b.xyz), a.w * b.w - dot(a.xyz, b.xyz));
}

fn offsetFrame(swimmer: u32, frame: Frame) -> Frame {
  let start = memories[swimmer].startMove;
  let end = memories[swimmer].endMove;
  let shift = shiftOf(start, startArm(swimmer, frame));
  let turn = smallRotation(start[1]);
  return Frame(
    frame.position + shift,
    product(turn, frame.rotation),
    frame.travel + shiftOf(end, frame.arm) - shift,
    rotated(frame.turn, turn) + end[1] - start[1],
    rotated(frame.arm, smallRotation(end[1])),
  );
}

fn addPull(swimmer: u32, impulse: vec3f, moment: vec3f) {
  memories[swimmer].pull += mat2x3f(impulse, moment);
}
`;

/** Adds the offsets to the motions in the table of bodies. */
export const applyWgsl = wgsl({ needs: ["offsets", "parts", "bodies", "stage"] })`
// An offset turns an origin's twist about the swimmer's centre, which moves with the drift, and adds its own.
fn offsetTwist(offset: mat2x3f, added: mat2x3f, arm: vec3f, drift: vec3f, twist: mat2x3f) -> mat2x3f {
  let turn = smallRotation(offset[1]);
  let velocity = drift + rotated(twist[0] - drift, turn) + cross(added[1], rotated(arm, turn));
  return added + mat2x3f(velocity, rotated(twist[1], turn));
}

fn run(index: u32) {
  if (index >= arrayLength(&parts)) {
    return;
  }
  let part = parts[index];
  let memory = memories[part.swimmer];
  let drift = swimmers[part.swimmer].travel / stage.duration;
  var body = bodies[part.row];
  let frame = Frame(body.position, body.rotation, body.travel, body.turn, part.arm);
  let start = offsetTwist(memory.startMove, memory.startTwist, startArm(part.swimmer, frame), drift, mat2x3f(body.startVelocity, body.startSpin));
  let end = offsetTwist(memory.endMove, memory.endTwist, part.arm, drift, mat2x3f(body.endVelocity, body.endSpin));
  let moved = offsetFrame(part.swimmer, frame);
  body.position = moved.position;
  body.rotation = moved.rotation;
  body.travel = moved.travel;
  body.turn = moved.turn;
  body.startVelocity = start[0];
  body.startSpin = start[1];
  body.endVelocity = end[0];
  body.endSpin = end[1];
  bodies[part.row] = body;
}
`;

const loadVector = (field: Parameters<typeof loadStruct.offsetOf>[0]): string =>
  `report[first + ${loadStruct.offsetOf(field) / 4}u].xyz`;

/**
 * Takes in each swimmer's load, and reports its offset. The load need only be near the one that the CPU finds from the same
 * report, since that one takes its place when it comes back.
 */
export const correctWgsl = wgsl({
  imports: [spatialWgsl],
  needs: ["stage", "swimmers", "parts", "memories", "errors", "report"],
})`
fn about(arm: vec3f, linear: vec3f, angular: vec3f) -> mat2x3f {
  return mat2x3f(linear, angular + cross(arm, linear));
}

// A part's impulse, but for the change of what it holds; and what it holds.
fn loadOf(part: SwimmerPart, travel: vec3f) -> array<mat2x3f, 2> {
  let first = stage.firstLoad + ${loadStruct.words / 4}u * part.row;
  let impulse = ${loadVector("impulse")};
  let bandImpulse = ${loadVector("bandImpulse")};
  let band = part.bandFactors * bandImpulse;
  let bandMoment = part.angularBandShare * ${loadVector("bandAngularImpulse")}
    + cross(part.centroid, band - part.angularBandShare * bandImpulse);
  let moment = about(part.arm + 0.5 * travel, impulse + band, ${loadVector("angularImpulse")} + bandMoment)[1];
  let slip = ${loadVector("normalSlip")};
  let outstanding = part.addedMassLength * about(part.arm, slip, ${loadVector("normalSlipMoment")})
    + part.mutual[0] * slip.x + part.mutual[1] * slip.y + part.mutual[2] * slip.z;
  return array(mat2x3f(impulse, moment), mat2x3f(part.bandFactors * ${loadVector("bandMomentum")}, vec3f()) - outstanding);
}

fn publish(first: u32, vector: mat2x3f) {
  report[first] = vec4f(vector[0], 0.0);
  report[first + 1u] = vec4f(vector[1], 0.0);
}

fn run(index: u32) {
  if (index >= arrayLength(&swimmers)) {
    return;
  }
  let swimmer = swimmers[index];
  var memory = memories[index];
  var impulse = memory.pull;
  var held = mat2x3f();
  for (var part = swimmer.firstPart; part < swimmer.endPart; part++) {
    let load = loadOf(parts[part], swimmer.travel);
    impulse += load[0];
    held += load[1];
  }
  impulse += f32(swimmer.age > 0u) * (held - memory.held);
  memory.held = held;
  let error = impulse + memory.gain - swimmer.predicted;
  errors[errorSlot(index, swimmer.age)] = error;
  let excess = swimmer.predictedRest + error - stage.duration * memory.force;
  memory.residual += excess;
  memory.force += swimmer.forceShare / stage.duration * excess;
  memories[index] = memory;
  publish(swimmer.firstReported, memory.endTwist);
  publish(swimmer.firstReported + 2u, memory.given);
}
`;
