import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, type Bindings } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { triple, type Triple } from "../grid/grid.js";
import type { Keeper } from "../state/keeper.js";
import { list } from "../state/kinds.js";
import type { FieldSet } from "../step/fieldSet.js";
import { MOTION, MOTION_FIELDS, type BodyMotion } from "./bodyMotion.js";
import type { KeptShape } from "./keptShape.js";
import { markerDepth, pointStruct, SAVED_POINT } from "./points.js";
import type { BodyShape } from "./shape/bodyShape.js";

export const bodyStruct = new Struct("Body", {
  ...MOTION_FIELDS,
  firstMarker: "u32",
  endMarker: "u32",
  firstInnerPoint: "u32",
  endInnerPoint: "u32",
  /** Which of its markers has its place reported with the loads. */
  trackedMarker: "u32",
});

export const rotationWgsl = wgsl()`
fn rotated(vector: vec3f, rotation: vec4f) -> vec3f {
  return vector + 2.0 * cross(rotation.xyz, cross(rotation.xyz, vector) + rotation.w * vector);
}

// The quaternion of a small rotation vector, by series: WGSL's sine is only good to three decimals.
fn smallRotation(turn: vec3f) -> vec4f {
  let square = dot(turn, turn);
  return normalize(vec4f(0.5 * turn * (1.0 - square / 24.0), 1.0 - square / 8.0 + square * square / 384.0));
}
`;

/** `place(point, fraction)`: where a point of one of `bodies` is, part way through the tick. */
export const placeWgsl = wgsl({
  imports: [pointStruct, bodyStruct, rotationWgsl],
  needs: ["grid", "stage", "bodies"],
})`
struct Placed {
  position: vec3f,
  // From where the body's origin will be at the end of the tick.
  lever: vec3f,
  velocity: vec3f,
  normal: vec3f,
}

// From 1 down to 0, as a solid's surface or a free rigid sheet closes on a face of the box. The grid cannot hold a film thinner than
// a cell, and would trap it like a spring, so the markers there let go.
fn exposure(marker: Point, placed: Placed) -> f32 {
  let isSheet = marker.isSheet == 1u;
  let looksUp = select(placed.normal, 2.0 * placed.position - EXTENT, isSheet) > vec3f();
  let gaps = select(placed.position, EXTENT - placed.position, looksUp);
  let isVented = isSheet && bodies[marker.body].isVented == 1u;
  let facing = select(saturate(4.0 * abs(placed.normal) - 2.0), vec3f(1.0, 1.0, f32(IS_3D)), isVented) * vec3f(!PERIODIC);
  let covered = facing * saturate(2.0 - gaps);
  return select(1.0 - max(covered.x, max(covered.y, covered.z)), 1.0, isSheet && bodies[marker.body].mobility == 0.0);
}

fn place(point: Point, fraction: f32) -> Placed {
  let body = bodies[point.body];
  let turned = smallRotation(fraction * body.turn);
  let arm = rotated(rotated(point.position + fraction * point.shift, body.rotation), turned);
  let deformation = rotated(rotated(point.shift + (fraction - 0.5) * point.speedUp, body.rotation), turned) / stage.duration;
  let spin = mix(body.startSpin, body.endSpin, fraction);
  let through = mix(body.startThrough, body.endThrough, fraction) * select(point.profile, 1.0, body.permeability > 0.0);
  return Placed(
    body.position + fraction * body.travel + arm,
    arm + (fraction - 1.0) * body.travel,
    mix(body.startVelocity, body.endVelocity, fraction) + cross(spin, arm) + deformation + through,
    rotated(rotated(point.normal, body.rotation), turned),
  );
}
`;

/** Where one body's points lie in the shared buffers. */
export interface PointRange {
  readonly firstMarker: number;
  readonly endMarker: number;
  readonly firstInnerPoint: number;
  readonly endInnerPoint: number;
}

/** All bodies of a volume in shared buffers, so that they share every dispatch. */
export class BodyTable {
  public readonly bodies: GpuBuffer;
  public readonly markers: GpuBuffer;
  public readonly innerPoints: GpuBuffer;
  public shapes: readonly BodyShape[] = [];
  public ranges: readonly PointRange[] = [];
  public markerCount = 0;
  public innerPointCount = 0;
  /** Of the last tick: one for each row. */
  public motions: readonly BodyMotion[] = [];
  private records = bodyStruct.allocate(0);
  private readonly packed = new WeakMap<BodyShape, [Uint32Array, Uint32Array]>();

  public constructor({ gpu }: FieldSet) {
    this.bodies = gpu.buffer("bodies", bodyStruct.bytes);
    this.markers = gpu.buffer("markers", pointStruct.bytes);
    this.innerPoints = gpu.buffer("inner points", pointStruct.bytes);
  }

  /** Binds `markers` and `bodies` for reading. */
  public get bindings(): Bindings {
    return { markers: reads(this.markers, pointStruct), bodies: reads(this.bodies, bodyStruct) };
  }

  /** The markers before those of the first soft body. */
  public get rigidMarkerCount(): number {
    const firstSoft = this.motions.findIndex(({ isSoft }) => isSoft === 1);
    return firstSoft < 0 ? this.markerCount : this.ranges[firstSoft].firstMarker;
  }

  public setShapes(shapes: readonly BodyShape[]): void {
    this.shapes = shapes;
    this.motions = [];
    this.markerCount = 0;
    this.innerPointCount = 0;
    this.ranges = shapes.map(({ markers, innerPoints }) => ({
      firstMarker: this.markerCount,
      endMarker: (this.markerCount += markers.length),
      firstInnerPoint: this.innerPointCount,
      endInnerPoint: (this.innerPointCount += innerPoints.length),
    }));
    this.records = bodyStruct.allocate(shapes.length);
    this.bodies.reserve(this.records.byteLength);
    this.markers.reserve(this.markerCount * pointStruct.bytes);
    this.innerPoints.reserve(this.innerPointCount * pointStruct.bytes);
    this.ranges.forEach((range, body) => {
      bodyStruct.write(this.records, body, range);
      const [markers, innerPoints] = this.pack(shapes[body]);
      writePoints(this.markers, markers, range.firstMarker, body);
      writePoints(this.innerPoints, innerPoints, range.firstInnerPoint, body);
    });
  }

  /** Chooses a body's `trackedMarker`, from the next tick on and until the shapes are set again. */
  public track(body: number, trackedMarker: number): void {
    bodyStruct.write(this.records, body, { trackedMarker });
  }

  /** Takes one motion for each shape. */
  public setMotions(motions: readonly BodyMotion[]): void {
    this.motions = motions;
    motions.forEach((motion, body) => bodyStruct.write(this.records, body, motion));
    this.bodies.write(this.records);
  }

  /** Leaves the rigid frames where they are in the world, when the grid has moved by so many of its units. */
  public shift(by: Triple): void {
    this.setMotions(
      this.motions.map((motion) => ({
        ...motion,
        position: triple((axis) => motion.position[axis] - (motion.isSoft ? 0 : by[axis])),
      })),
    );
  }

  /** @param shapes - those that it holds, or will hold by the time that a state is loaded */
  public keep(state: Keeper, shapes: readonly KeptShape[]): void {
    state.records(
      "markers",
      this.markers,
      pointStruct,
      shapes.map(({ markers }) => markers),
      SAVED_POINT,
    );
    state.records(
      "innerPoints",
      this.innerPoints,
      pointStruct,
      shapes.map(({ innerPoints }) => innerPoints),
      SAVED_POINT,
    );
    state.field("motions", list(MOTION), this.motions, (saved) =>
      this.setMotions(saved.slice(0, shapes.length)),
    );
  }

  private pack(shape: BodyShape): [Uint32Array, Uint32Array] {
    let packed = this.packed.get(shape);
    if (!packed) {
      const markers = pointStruct.allocate(shape.markers.length);
      const { forcedArea } = shape;
      const scale = forcedArea ? forcedArea / shape.markers.reduce((sum, { area }) => sum + area, 0) : 1;
      shape.markers.forEach((marker, index) => {
        const { position, normal, area, sheet, profile = 1 } = marker;
        const side = sheet ? { isSheet: 1, profile } : { depth: markerDepth(marker) };
        pointStruct.write(markers, index, { position, normal, weight: scale * area, ...side });
      });
      const innerPoints = pointStruct.allocate(shape.innerPoints.length);
      shape.innerPoints.forEach(({ position, volume }, index) => {
        pointStruct.write(innerPoints, index, { position, weight: volume });
      });
      packed = [new Uint32Array(markers.buffer), new Uint32Array(innerPoints.buffer)];
      this.packed.set(shape, packed);
    }
    return packed;
  }
}

function writePoints(buffer: GpuBuffer, points: Uint32Array, first: number, body: number): void {
  for (let word = pointStruct.offsetOf("body"); word < points.length; word += pointStruct.words) {
    points[word] = body;
  }
  buffer.write(points, first * pointStruct.bytes);
}
