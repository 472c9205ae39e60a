import { wgsl } from "../../gpu/module.js";
import { float, workgroupSumWgsl } from "../../gpu/wgsl.js";
import { scalarAtWgsl, velocityAtWgsl } from "../../grid/gridWgsl.js";
import { placeWgsl } from "../../immersed/bodyTable.js";
import { LAYER_KINDS } from "./records.js";

/** A probe lies this far from the true surface, in cells: just clear of the bound vorticity. */
export const PROBE_HEIGHT = 2.5;
/**
 * Thin parts come to count as blunt as a sphere between these shares of their flow that is not the stream along them.
 * That is where a plate is within about 25° of face-on.
 */
const FACE_ON = [0.45, 0.65];

/** `placeAtStart(marker)`: where it is when the stage begins, which is the time of the velocity. */
export const startWgsl = wgsl({ imports: [placeWgsl] })`
fn placeAtStart(marker: Point) -> Placed {
  return place(marker, stage.fraction - stage.span / stage.duration);
}

// The width of the cells round a place, along a direction.
fn cellWidthAlong(position: vec3f, direction: vec3f) -> f32 {
  return length(direction * cellWidths(vec3i(floor(cellCoordinates(periodicImage(position))))));
}
`;

/** Reads the flow outside each marker's boundary layer. */
export const probeWgsl = wgsl({
  imports: [startWgsl, velocityAtWgsl, scalarAtWgsl("pressure")],
  needs: ["markers", "bodyFlows", "layers", "probes"],
})`
fn run(index: u32) {
  if (index >= stage.markerCount || bodyFlows[markers[index].body].kind == ${LAYER_KINDS.noSlip}u) {
    return;
  }
  let marker = markers[index];
  let placed = placeAtStart(marker);
  let normal = placed.normal;
  let layer = layers[index];
  var probe: OuterFlow;
  probe.position = placed.position + marker.depth * normal;
  probe.area = marker.weight * exposure(marker, placed) * f32(isInBox(placed.position) && bodies[marker.body].isPresent == 1u);
  probe.normal = normal;
  probe.height = ${float(PROBE_HEIGHT)} * cellWidthAlong(placed.position, normal);
  probe.wallVelocity = placed.velocity;
  let front = velocityAt(probe.position + probe.height * normal) - placed.velocity;
  var back = front;
  probe.totalPressure = pressureAt(probe.position + probe.height * normal);
  if (marker.isSheet == 1u) {
    back = velocityAt(probe.position - probe.height * normal) - placed.velocity;
    probe.totalPressure = mix(probe.totalPressure, pressureAt(probe.position - probe.height * normal), 0.5);
  }
  probe.totalPressure += 0.25 * (dot(front, front) + dot(back, back));
  probe.velocity = placed.velocity + 0.5 * (front + back);
  probe.stretching = (layer.transpiration - dot(front, normal)) / probe.height;
  probe.front = front - dot(front, normal) * normal;
  probe.back = back - dot(back, normal) * normal;
  probe.run = layer.run;
  probe.path = layer.path;
  probe.separated = layer.separated;
  probe.reach = layer.reach;
  probe.binding = layer.binding;
  probe.crossFlow = layer.crossFlow;
  probes[index] = probe;
}
`;

/** Takes the means over each body. */
export const bodyFlowWgsl = wgsl({
  imports: [workgroupSumWgsl],
  needs: ["bodies", "markers", "links", "probes", "bodyFlows"],
})`
fn run(body: u32, lane: u32) {
  let first = bodies[body].firstMarker + lane;
  let end = select(bodies[body].endMarker, 0u, bodyFlows[body].kind == ${LAYER_KINDS.noSlip}u);
  var flux = vec4f();
  for (var index = first; index < end; index += WORKGROUP_SIZE) {
    flux += probes[index].area * vec4f(probes[index].velocity, 1.0);
  }
  flux = sumOverWorkgroup(lane, flux);
  let area = max(flux.w, 1e-20);
  let stream = flux.xyz / area;
  // The speed past the wall, the path, and the squares of the stream through the wall and of the whole stream.
  var sums = vec4f();
  // The area of the thick parts, and that of them which has separated. On the thin parts, the squares of the stream
  // along them, and of the rest of their flow.
  var parts = vec4f();
  for (var index = first; index < end; index += WORKGROUP_SIZE) {
    let probe = probes[index];
    let relative = (stream - probe.wallVelocity) / stage.slipLimit;
    let through = dot(relative, probe.normal);
    let deforms = any(markers[index].shift != vec3f());
    let lasting = select(through, min(abs(through), abs(probe.crossFlow) / stage.slipLimit), deforms);
    let thickness = links[index].thickness;
    let along = relative - through * probe.normal;
    let departure = probe.front / stage.slipLimit - along;
    let speed = distance(probe.velocity, probe.wallVelocity);
    sums += probe.area * vec4f(speed, probe.path, thickness * lasting * lasting, dot(relative, relative));
    let squares = vec2f(dot(along, along), through * through + dot(departure, departure));
    parts += probe.area * vec4f(thickness * vec2f(1.0, probe.separated), (1.0 - thickness) * squares);
  }
  sums = sumOverWorkgroup(lane, sums);
  parts = sumOverWorkgroup(lane, parts);
  if (lane == 0u) {
    bodyFlows[body].stream = stream;
    bodyFlows[body].speed = sums.x / area;
    bodyFlows[body].path = sums.y / area;
    let faceOn = smoothstep(${FACE_ON.map(float).join(", ")}, parts.w / max(parts.z + parts.w, 1e-20));
    let thinShare = 1.0 - parts.x / area;
    bodyFlows[body].bluntness = max(sums.z / max(sums.w, 1e-20), faceOn * thinShare * thinShare / 3.0);
    bodyFlows[body].separated = parts.y / max(parts.x, 1e-20);
  }
}
`;
