import { placeWgsl } from "../../immersed/bodyTable.js";

/** The side of a bucket, in cells: about the radius of the widest search. */
export const BUCKET_CELLS = 4;

/** Makes a station of every marker, and lists those in the box in `buckets`, which must be zero. */
export const placeStationsWgsl = /* wgsl */ `
${placeWgsl}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  var point = markers[index];
  let body = bodies[point.body];
  var station: Station;
  station.depth = max(point.depth, 0.0);
  station.isSheet = u32(point.depth < 0.0);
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
    station.next = atomicExchange(&buckets[bucketIndex(bucketAt(station.position))], index + 1u);
  }
  stations[index] = station;
}
`;
