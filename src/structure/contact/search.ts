// The search for each soft marker's nearest marker of another surface, in buckets of the fluid's cells.
import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { ownersWgsl } from "./records.js";

/**
 * The search radius, in cells: the gap that surfaces keep, plus most of the distance that they can close in a stage.
 */
const SEARCH = 1.6;
/** Over the search radius, so that a search reaches only the buckets next to its own. */
export const BUCKET_CELLS = 2;
/** A marker stands for the surface within this many cells of its normal. */
const PATCH_RADIUS = 0.7;

export const BUCKET_WORDS = 5;
const bucketWgsl = wgsl({ needs: ["grid", "bucketAt"] })`
// The words of a bucket: the head of its list, its last marker, and the complement of its first.
const HEAD = 0;
const LAST = 1;
const NOT_FIRST = 2;
// The owner of all its markers, or MIXED. It tells where bodies meet (after Spandan et al. 2018).
const OWNER = 3;
const MIXED = 0xffffffffu;
// A bucket is cut into slices along each axis. This word has a bit for each slice that holds a marker.
const OCCUPIED = 4;
const SLICES = 10u;
const SLICE_SHIFTS = SLICES * vec3u(0, 1, 2);

// A point's bucket, and where it lies in it, from 0 to 1.
struct Spot {
  bucket: vec3i,
  within: vec3f,
}

fn spotOf(position: vec3f) -> Spot {
  let coordinates = cellCoordinates(position) * vec3f(BUCKETS) / vec3f(CELLS);
  let bucket = clamp(vec3i(coordinates), vec3i(), BUCKETS - 1);
  return Spot(bucket, saturate(coordinates - vec3f(bucket)));
}
`;

/** Takes the markers from where the forcing has placed them, and lists them in the buckets. */
export const listWgsl = wgsl({ imports: [ownersWgsl, bucketWgsl] })`
// Returns the marker that was listed before it, plus one.
fn enlist(index: u32, position: vec3f, owner: u32) -> u32 {
  let spot = spotOf(position);
  let bucket = bucketIndex(spot.bucket);
  let bits = vec3u(1) << (min(vec3u(f32(SLICES) * spot.within), vec3u(SLICES - 1u)) + SLICE_SHIFTS);
  atomicOr(&buckets[bucket][OCCUPIED], bits.x | bits.y | bits.z);
  atomicMax(&buckets[bucket][LAST], index);
  atomicMax(&buckets[bucket][NOT_FIRST], ~index);
  let earlier = atomicMax(&buckets[bucket][OWNER], owner);
  if (earlier != NO_OWNER && earlier != owner) {
    atomicMax(&buckets[bucket][OWNER], MIXED);
  }
  return atomicExchange(&buckets[bucket][HEAD], index + 1u);
}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let marker = markers[index];
  let placed = forced[index];
  let isSoft = index >= settings.firstMarker;
  let surface = placed.position + marker.depth * placed.normal - select(1.0, 0.5, isSoft) * stage.span * placed.velocity;
  var point = ContactPoint(periodicImage(surface), 0u, placed.normal, RIGID, vec3f(), u32(marker.isSheet == 0u), placed.velocity, 0.0, marker.weight);
  if (isSoft) {
    point.owner = select(FIRST_SOFT + marker.body - settings.firstBody, NO_OWNER, softMarkers[index - settings.firstMarker].isHeld == 1u);
    point.home = softMarkers[index - settings.firstMarker].rest;
  } else {
    point.home = forced[index].lever;
    point.mobility = bodies[marker.body].mobility;
  }
  point.owner = select(NO_OWNER, point.owner, placed.isPresent == 1u && isInBox(point.position));
  if (point.owner != NO_OWNER) {
    point.next = enlist(index, point.position, point.owner);
  }
  contactPoints[index] = point;
}
`;

/**
 * `findPartner(marker, wasTouching)`: the nearest marker that it may touch, plus one, or zero. Most find none, so cheap
 * tests first narrow down the 27 buckets round it, as the bits of a set, and only the rest have their lists read.
 */
export const searchWgsl = wgsl({
  imports: [ownersWgsl, bucketWgsl],
  needs: ["contactPoints", "buckets", "summaries"],
})`
const SEARCH = ${float(SEARCH)};

struct Seeker {
  marker: u32,
  position: vec3f,
  spot: Spot,
  owner: u32,
  // Its place at rest, if it may fold.
  home: vec3f,
  mayFold: bool,
  wasTouching: bool,
}

struct Nearest {
  square: f32,
  entry: u32,
}

fn gapBetween(own: vec3f, other: vec3f) -> vec3f {
  return nearestImage(own - other);
}

// A set of neighbours has one bit for each step from the seeker's bucket.
fn bitOf(step: vec3i) -> u32 {
  return 1u << u32(dot(step + 1, vec3i(1, 3, 9)));
}

fn firstStepIn(neighbours: u32) -> vec3i {
  return vec3i(vec3u(firstTrailingBit(neighbours)) / vec3u(1, 3, 9) % 3u) - 1;
}

// Whether a box may lie within the search. It is measured in buckets, from the low corner of the seeker's.
fn isInReach(seeker: Seeker, low: vec3f, high: vec3f) -> bool {
  let gaps = max(max(low - seeker.spot.within, seeker.spot.within - high), vec3f()) * SPACING * vec3f(CELLS) / vec3f(BUCKETS);
  return dot(gaps, gaps) < SEARCH * SEARCH;
}

fn neighboursWithOthers(seeker: Seeker) -> u32 {
  let low = -vec3i((PERIODIC | (seeker.spot.bucket > vec3i())) & vec3(true, true, IS_3D));
  let high = vec3i((PERIODIC | (seeker.spot.bucket < BUCKETS - 1)) & vec3(true, true, IS_3D));
  var found = 0u;
  for (var z = low.z; z <= high.z; z++) {
    for (var y = low.y; y <= high.y; y++) {
      for (var x = low.x; x <= high.x; x++) {
        let step = vec3i(x, y, z);
        if (isInReach(seeker, vec3f(step), vec3f(step + 1))) {
          let owner = buckets[bucketIndex(seeker.spot.bucket + step)][OWNER];
          found |= select(0u, bitOf(step), owner != NO_OWNER && (owner != seeker.owner || seeker.mayFold));
        }
      }
    }
  }
  return found;
}

fn hasMarkersInReach(seeker: Seeker, step: vec3i, bucket: i32) -> bool {
  let slices = (vec3u(buckets[bucket][OCCUPIED]) >> SLICE_SHIFTS) & vec3u((1u << SLICES) - 1u);
  let low = vec3f(firstTrailingBit(slices)) / f32(SLICES);
  let high = vec3f(firstLeadingBit(slices) + 1u) / f32(SLICES);
  return isInReach(seeker, vec3f(step) + low, vec3f(step) + high);
}

// Whether a marker of its own body has come much nearer than it was at rest.
fn hasFolded(seeker: Seeker, marker: u32) -> bool {
  return distance(seeker.home, contactPoints[marker].home) > 1.25 * length(gapBetween(seeker.position, contactPoints[marker].position)) + 0.3;
}

fn mayHoldPartner(seeker: Seeker, bucket: i32) -> bool {
  if (!seeker.mayFold || buckets[bucket][OWNER] != seeker.owner) {
    return true;
  }
  return hasFolded(seeker, buckets[bucket][LAST]) || hasFolded(seeker, ~buckets[bucket][NOT_FIRST]);
}

fn narrowed(seeker: Seeker, neighbours: u32) -> u32 {
  var kept = 0u;
  for (var rest = neighbours; rest != 0u; rest &= rest - 1u) {
    let step = firstStepIn(rest);
    let bucket = bucketIndex(seeker.spot.bucket + step);
    if (hasMarkersInReach(seeker, step, bucket) && mayHoldPartner(seeker, bucket)) {
      kept |= bitOf(step);
    }
  }
  return kept;
}

fn mayTouch(seeker: Seeker, marker: u32, gap: vec3f) -> bool {
  // A surface meets itself only where it has folded to under half the distance that it had at rest.
  if (contactPoints[marker].owner == seeker.owner && !(seeker.mayFold && distance(seeker.home, contactPoints[marker].home) > max(2.0 * length(gap), 1.0))) {
    return false;
  }
  let normal = contactPoints[marker].normal;
  let height = dot(gap, normal);
  if (dot(gap, gap) - height * height >= ${float(PATCH_RADIUS ** 2)}) {
    return false;
  }
  let solids = contactPoints[seeker.marker].isSolid + contactPoints[marker].isSolid;
  // Sheets that meet edge to edge are on neither side of each other, and make no contact.
  let isAcross = seeker.wasTouching || solids > 0u || height * height > 0.25 * dot(gap, gap);
  return isAcross && (solids < 2u || dot(contactPoints[seeker.marker].normal, normal) < -0.2);
}

// The lists come in any order, so of two equally near markers the first is taken, which keeps runs repeatable.
fn nearestIn(seeker: Seeker, neighbours: u32) -> u32 {
  var nearest = Nearest(SEARCH * SEARCH, 0u);
  for (var rest = neighbours; rest != 0u; rest &= rest - 1u) {
    let bucket = bucketIndex(seeker.spot.bucket + firstStepIn(rest));
    for (var entry = buckets[bucket][HEAD]; entry != 0u; entry = contactPoints[entry - 1u].next) {
      let gap = gapBetween(seeker.position, contactPoints[entry - 1u].position);
      let square = dot(gap, gap);
      if ((square < nearest.square || (square == nearest.square && entry < nearest.entry)) && mayTouch(seeker, entry - 1u, gap)) {
        nearest = Nearest(square, entry);
      }
    }
  }
  return nearest.entry;
}

fn findPartner(marker: u32, wasTouching: bool) -> u32 {
  let owner = contactPoints[marker].owner;
  if (owner == NO_OWNER) {
    return 0u;
  }
  let position = contactPoints[marker].position;
  var seeker = Seeker(marker, position, spotOf(position), owner, vec3f(), summaries[owner - FIRST_SOFT].mayFold > 0.0, wasTouching);
  if (seeker.mayFold) {
    seeker.home = contactPoints[marker].home;
  }
  return nearestIn(seeker, narrowed(seeker, neighboursWithOthers(seeker)));
}
`;
