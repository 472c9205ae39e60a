import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes } from "../gpu/kernel.js";
import { Struct } from "../gpu/struct.js";
import { float } from "../gpu/wgsl.js";
import { Buckets } from "../grid/buckets.js";
import { placeWgsl } from "../immersed/bodyTable.js";
import { FRICTION } from "./substepping.js";
import type { Workshop } from "./workshop.js";

/** Markers touch within this many cells. The grid cannot resolve a thinner film. */
const REACH = 1.2;
const BUCKET_CELLS = 2;
/** In one stage, a contact takes out up to these shares of the overlap and of the speed of approach. */
const SPRING_SHARE = 0.8;
const DAMPER_SHARE = 1;

const touchStruct = new Struct("Touch", {
  /** That of its image in the box. */
  position: "vec3f",
  /** The next marker of its bucket, plus one. Zero ends the list. */
  next: "u32",
  velocity: "vec3f",
  /** Zero for a marker that touches nothing. */
  area: "f32",
  /** Where a soft body's marker is at rest, or a rigid one's lever. */
  home: "vec3f",
  /** The soft body, counted from 2. All rigid bodies are 1, since Havok keeps them apart. */
  owner: "u32",
  mobility: "f32",
});

const ownersWgsl = /* wgsl */ `
${touchStruct.wgsl}
const RIGID = 1u;
const MIXED = 0xffffffffu;
`;

// A bucket has two words: the head of its list, and its owner, which is MIXED where bodies meet (Spandan et al. 2018).
const listWgsl = /* wgsl */ `
${placeWgsl}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let marker = markers[index];
  let placed = place(marker, stage.fraction);
  var touch = Touch(periodicImage(placed.position), 0u, placed.velocity, marker.weight, placed.lever, RIGID, bodies[marker.body].mobility);
  if (index >= settings.firstMarker) {
    touch.owner = marker.body - settings.firstBody + 2u;
    touch.home = ties[index - settings.firstMarker].rest;
    touch.area *= f32(1u - ties[index - settings.firstMarker].isHeld);
  }
  touch.area *= f32(bodies[marker.body].isPresent == 1u && isInBox(touch.position));
  if (touch.area > 0.0) {
    let bucket = 2 * bucketIndex(bucketAt(touch.position));
    touch.next = atomicExchange(&buckets[bucket], index + 1u);
    let before = atomicMax(&buckets[bucket + 1], touch.owner);
    if (before != 0u && before != touch.owner) {
      atomicMax(&buckets[bucket + 1], MIXED);
    }
  }
  touches[index] = touch;
}
`;

const pressWgsl = /* wgsl */ `
const REACH = ${float(REACH)};
// About the area of a flat wall within reach of a marker that presses on it.
const FOOTPRINT = select(1.2 * REACH, 1.6 * REACH * REACH, IS_3D);

// The change of their relative velocity that parts two markers, times the share of the footprint that the other fills.
// It is equal and opposite for the two.
fn parting(own: Touch, other: Touch, gap: vec3f) -> vec3f {
  var reach = REACH;
  if (own.owner == other.owner) {
    reach = min(REACH, 0.5 * distance(own.home, other.home));
  }
  let overlap = reach - length(gap);
  if (overlap <= 0.0) {
    return vec3f();
  }
  let normal = direction(gap);
  let relative = own.velocity - other.velocity;
  let closeness = min(1.0, 3.0 * overlap / REACH);
  let spring = ${float(SPRING_SHARE)} * overlap * settings.longestStage / (settings.contactTime * settings.contactTime);
  let push = max(0.0, spring - ${float(DAMPER_SHARE)} * closeness * dot(relative, normal));
  let sliding = relative - dot(relative, normal) * normal;
  let friction = min(${float(FRICTION)} * push, 0.5 * closeness * length(sliding));
  return (push * normal - friction * direction(sliding)) * stage.span / (settings.longestStage * FOOTPRINT);
}

// The lists come in any order, so the sum is one of integers, which keeps runs repeatable.
fn pressIn(bucket: i32, own: Touch, mayFold: bool, scale: f32) -> vec3i {
  var sum = vec3i();
  let owner = buckets[bucket + 1];
  for (var entry = select(0u, buckets[bucket], owner != own.owner || mayFold); entry != 0u; entry = touches[entry - 1u].next) {
    var gap = own.position - touches[entry - 1u].position;
    gap -= vec3f(PERIODIC) * EXTENT * round(gap / EXTENT);
    if (dot(gap, gap) < REACH * REACH && (mayFold || touches[entry - 1u].owner != own.owner)) {
      let other = touches[entry - 1u];
      sum += vec3i(round(scale * other.area / (own.mobility + other.mobility) * parting(own, other, gap)));
    }
  }
  return sum;
}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let own = touches[index];
  var impulse = vec3f();
  if (own.area > 0.0) {
    let mayFold = own.owner != RIGID && summaries[own.owner - 2u].mayFold > 0.0;
    let scale = 0x1p20f * settings.longestStage * select(own.mobility, settings.leastMobility, own.owner == RIGID);
    let low = bucketAt(own.position - REACH);
    let high = select(min(bucketAt(own.position + REACH), low + BUCKETS - 1), low, vec3(false, false, !IS_3D));
    var sum = vec3i();
    for (var z = low.z; z <= high.z; z++) {
      for (var y = low.y; y <= high.y; y++) {
        for (var x = low.x; x <= high.x; x++) {
          sum += pressIn(2 * bucketIndex(vec3i(x, y, z)), own, mayFold, scale);
        }
      }
    }
    impulse = own.area * vec3f(sum) / scale;
  }
  if (own.owner != RIGID) {
    ties[index - settings.firstMarker].bump = impulse;
  } else if (any(impulse != vec3f())) {
    // The body's load is minus what its markers have given.
    impulses[4u * index] -= vec4f(cross(own.home, impulse), impulse.x);
    impulses[4u * index + 1u].w -= impulse.y;
    impulses[4u * index + 2u].w -= impulse.z;
  }
}
`;

/**
 * Returns the function that finds the contacts of soft bodies in a stage: with each other, with themselves and with
 * rigid bodies. Each pair of markers in reach gets a spring, a damper and friction, as firm as the stage allows.
 * @param impulses - the forcing's, through which rigid bodies get their share
 */
export function createContact(workshop: Workshop, impulses: GpuBuffer): () => void {
  const { gpu, table, bodies, fields } = workshop;
  const tiling = new Buckets(fields.grid, BUCKET_CELLS);
  const buckets = gpu.buffer("contact buckets", 8 * tiling.count);
  const touches = gpu.buffer("touches", touchStruct.bytes);
  const list = workshop.kernel("list touches", tiling.wgsl + ownersWgsl + listWgsl, {
    markers: reads(bodies.markers, "Point"),
    bodies: reads(bodies.bodies, "Body"),
    ties: reads(table.ties, "Tie"),
    touches: writes(touches, "Touch"),
    buckets: writes(buckets, "atomic<u32>"),
  });
  const press = workshop.kernel("press touches", tiling.wgsl + ownersWgsl + pressWgsl, {
    touches: reads(touches, "Touch"),
    buckets: reads(buckets, "u32"),
    summaries: reads(table.summaries, "Summary"),
    ties: writes(table.ties, "Tie"),
    impulses: writes(impulses, "vec4f"),
  });
  return () => {
    touches.reserve(bodies.markerCount * touchStruct.bytes);
    buckets.clear();
    list.dispatch(bodies.markerCount);
    press.dispatch(bodies.markerCount);
  };
}
