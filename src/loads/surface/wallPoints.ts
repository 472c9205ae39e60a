import { wgsl } from "../../gpu/module.js";
import { placeWgsl } from "../../immersed/bodyTable.js";

/** The side of a bucket, in cells: about the radius of the widest search. */
export const BUCKET_CELLS = 4;

/** Makes a wall point of every marker, and lists those in the box. `buckets` and `arrivals` must be zero. */
export const placeWallPointsWgsl = wgsl({ imports: [placeWgsl] })`
fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  var point = markers[index];
  let body = bodies[point.body];
  var wallPoint: WallPoint;
  wallPoint.depth = point.depth;
  wallPoint.isSheet = point.isSheet;
  wallPoint.body = point.body;
  point.position += wallPoint.depth * point.normal;
  let placed = place(point, 1.0);
  wallPoint.position = periodicImage(placed.position);
  wallPoint.normal = placed.normal;
  wallPoint.lever = placed.lever;
  wallPoint.spin = body.endSpin;
  wallPoint.deformation = rotated(rotated(point.shift, body.rotation), smallRotation(body.turn)) / stage.duration;
  let gained = body.endVelocity - body.startVelocity + cross(body.endSpin - body.startSpin, placed.lever);
  let centripetal = cross(body.endSpin, cross(body.endSpin, placed.lever));
  wallPoint.acceleration = dot(gained / stage.duration + centripetal, placed.normal);
  if (body.isPresent == 1u && all(PERIODIC | ((wallPoint.position >= vec3f()) & (wallPoint.position <= EXTENT)))) {
    wallPoint.area = point.weight;
    let bucket = u32(bucketIndex(bucketAt(wallPoint.position)));
    wallPoint.bucket = bucket + 1u;
    wallPoint.earlier = atomicExchange(&arrivals[bucket], index + 1u);
    atomicMax(&buckets[bucket], index + 1u);
  }
  wallPoints[index] = wallPoint;
}
`;

/** Links each bucket's wall points by falling index. In their order of arrival, sums would round differently each time. */
export const linkWallPointsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= stage.markerCount || wallPoints[index].bucket == 0u) {
    return;
  }
  var next = 0u;
  for (var other = arrivals[wallPoints[index].bucket - 1u]; other != 0u; other = wallPoints[other - 1u].earlier) {
    if (other <= index) {
      next = max(next, other);
    }
  }
  wallPoints[index].next = next;
}
`;
