import { placeWgsl } from "../../immersed/bodyTable.js";

/** The side of a bucket, in cells: about the radius of the widest search. */
export const BUCKET_CELLS = 4;

/** Makes a station of every marker, and lists those in the box. `buckets` and `arrivals` must be zero. */
export const placeStationsWgsl = /* wgsl */ `
${placeWgsl}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  var point = markers[index];
  let body = bodies[point.body];
  var station: Station;
  station.depth = point.depth;
  station.isSheet = point.isSheet;
  station.body = point.body;
  point.position += station.depth * point.normal;
  let placed = place(point, 1.0);
  station.position = periodicImage(placed.position);
  station.normal = placed.normal;
  station.lever = placed.lever;
  station.spin = body.endSpin;
  station.deformation = rotated(rotated(point.shift, body.rotation), smallRotation(body.turn)) / stage.duration;
  let gained = body.endVelocity - body.startVelocity + cross(body.endSpin - body.startSpin, placed.lever);
  let centripetal = cross(body.endSpin, cross(body.endSpin, placed.lever));
  station.acceleration = dot(gained / stage.duration + centripetal, placed.normal);
  if (body.isPresent == 1u && all(PERIODIC | ((station.position >= vec3f()) & (station.position <= EXTENT)))) {
    station.area = point.weight;
    let bucket = u32(bucketIndex(bucketAt(station.position)));
    station.bucket = bucket + 1u;
    station.earlier = atomicExchange(&arrivals[bucket], index + 1u);
    atomicMax(&buckets[bucket], index + 1u);
  }
  stations[index] = station;
}
`;

/** Links each bucket's stations by falling index. In their order of arrival, sums would round differently each time. */
export const linkStationsWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index >= stage.markerCount || stations[index].bucket == 0u) {
    return;
  }
  var next = 0u;
  for (var other = arrivals[stations[index].bucket - 1u]; other != 0u; other = stations[other - 1u].earlier) {
    if (other <= index) {
      next = max(next, other);
    }
  }
  stations[index].next = next;
}
`;
