import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { WRAY_WEIGHTS } from "../../step/timeSchemes.js";
import { lawsWgsl } from "./laws.js";
import { PROBE_HEIGHT } from "./outerFlow.js";
import { LAYER_KINDS, MOST_NEIGHBOURS } from "./records.js";

// The constants with no source were set on the cases that docs/wall-model.md calls calibrated.

/** The model fades in between these cell Reynolds numbers of the flow past a body. */
export const MODELLED_CELL_REYNOLDS = [60, 120];
/** A layer turns turbulent between these Reynolds numbers of its run. */
const TRANSITION = [3e5, 7e5];
/** Between these bluntnesses a body goes back to no slip, unless its layer is tripped. */
const BLUNT_BODY = [0.22, 0.3];
/**
 * A cross-flow makes a deforming body blunt only once it has gone this many mean paths, which is about the three or four
 * diameters in which a starting wake rolls up. Otherwise a slow swimmer would lose its model in every stroke.
 */
const FORMATION_PATHS = 4;
/** Between these, the wall under a separated layer comes to hold the fluid, which opens a wake. */
const BLUNT_WAKE = [0.06, 0.15];
/** It also does between these Reynolds numbers of the mean path. A laminar layer only rolls up beside the wall. */
const TURBULENT_WAKE = [3e4, 1e5];
/** A layer separates from a nose where the speed there is this many times the stream's, for a laminar and a turbulent nose. */
const HIGHEST_PEAK = [3.3, 3.8];
/** The decimal logarithms of the Reynolds numbers of a nose's radius between which it goes from one to the other. */
const NOSE_REYNOLDS = [2.5, 4.2];
/**
 * It also does where −(x/U)·dU/ds reaches this, which is where the outer flow all but stops. Buri's limit, about 4, would
 * be reached again inside every separated layer, and keep it from reattaching.
 */
const STEEPEST_DECELERATION = 99;
/** No layer follows a surface that faces downstream by more than about 35°. These are the sines of that angle. */
const LEE = [0.5, 0.65];
/** Markers cannot show a sharper curvature, in 1/cell. */
const SHARPEST_CURVATURE = 3;
/** A separation frees the vorticity this many cells round it. */
const SEPARATION_REACH = 3;
/** A separated layer reattaches while the outer flow stretches by the factor exp(1/this). */
const REATTACHMENT = 4;
/** Separation counts once it covers these shares of a body's thick parts. */
const LEAST_SEPARATED = [0.1, 0.15];
/** The slope of the displacement thickness, over its excess on a flat plate's divided by the path; and its limit. */
const DISPLACEMENT_GAIN = 10;
const STEEPEST_DISPLACEMENT = 0.4;
/** The drag coefficient of a long plate with square edges, on its frontal area (Hoerner 1965). Each rim takes half. */
const RIM_DRAG = 0.9;
/** The power of the speed-up in the pressure on the wall. Bernoulli's 2 overstates the suction beside a nose. */
const SUCTION_EXPONENT = 1.5;
/** In grid units. */
const LONGEST_RUN = 1e4;

const between = (limits: readonly number[]): string => limits.map(float).join(", ");

/** `lookAround(index, …)`: what a marker's neighbours bring to it. */
const upstreamWgsl = wgsl({ needs: ["grid", "links", "probes"] })`
struct Surroundings {
  // Means over the neighbours upstream, and the distance to them along the flow.
  run: f32,
  path: f32,
  separated: f32,
  speed: f32,
  distance: f32,
  // Of the surface, along the flow. It is positive where convex.
  curvature: f32,
  reach: f32,
  unevenness: f32,
}

fn flowOf(index: u32) -> vec3f {
  return 0.5 * (probes[index].front + probes[index].back);
}

fn lookAround(index: u32, firstMarker: u32, cellWidth: f32) -> Surroundings {
  let own = probes[index];
  let speed = max(length(flowOf(index)), 1e-20);
  let along = flowOf(index) / speed;
  var around: Surroundings;
  var carried = vec4f();
  // The weights of the neighbours upstream, their distances, and the weights of all.
  var sums = vec3f();
  for (var slot = 0; slot < ${MOST_NEIGHBOURS}; slot++) {
    let other = firstMarker + links[index].neighbours[slot];
    if (other == index) {
      break;
    }
    let offset = nearestImage(own.position - probes[other].position);
    let gap = max(length(offset), 0.05);
    let cosine = dot(offset, along) / gap;
    let turn = own.normal - probes[other].normal;
    around.curvature += cosine * cosine * dot(turn, offset) / (gap * gap);
    around.reach = max(around.reach, probes[other].reach - gap / cellWidth);
    around.unevenness = max(around.unevenness, (length(turn) + 4.0 * abs(own.binding - probes[other].binding)) * cellWidth / gap);
    let weight = cosine * max(cosine, 0.0);
    // Across a line of stagnation, a new layer starts.
    let isSameFlow = smoothstep(0.0, 0.1 * speed, dot(flowOf(other), along));
    carried += weight * vec4f(isSameFlow * vec2f(probes[other].run, probes[other].path), probes[other].separated, length(flowOf(other)));
    sums += vec3f(weight, weight * cosine * gap, cosine * cosine);
  }
  // So it does at a leading edge, which has nothing upstream and lies half a marker away.
  let edge = max(0.3 - sums.x, 0.0);
  carried = (carried + vec4f(0.0, 0.0, 0.0, edge * speed)) / (sums.x + edge);
  around.run = carried.x;
  around.path = carried.y;
  around.separated = carried.z;
  around.speed = carried.w;
  around.distance = (sums.y + 0.35 * edge) / (sums.x + edge);
  around.curvature = clamp(around.curvature / max(sums.z, 1e-3), 0.0, ${float(SHARPEST_CURVATURE)});
  return around;
}
`;

/** Carries each marker's layer through a substep, and finds what it asks of the wall. See docs/wall-model.md. */
export const advanceWgsl = wgsl({
  imports: [upstreamWgsl, lawsWgsl],
  needs: ["markers", "bodies", "bodyFlows", "layers"],
})`
fn turbulenceOf(kind: u32, reynolds: f32) -> f32 {
  let natural = smoothstep(${between(TRANSITION)}, reynolds);
  return select(select(natural, 0.0, kind == ${LAYER_KINDS.laminar}u), 1.0, kind == ${LAYER_KINDS.turbulent}u);
}

// From 0 to 1 as a ratio passes 1.
fn passes(ratio: f32, width: f32) -> f32 {
  return saturate(0.5 + 0.5 * (ratio - 1.0) / width);
}

fn run(index: u32) {
  if (index >= stage.markerCount) {
    return;
  }
  let body = bodyFlows[markers[index].body];
  var layer: Layer;
  if (body.kind == ${LAYER_KINDS.noSlip}u) {
    layers[index] = layer;
    return;
  }
  let isTripped = body.kind == ${LAYER_KINDS.turbulent}u;
  let probe = probes[index];
  let cellWidth = probe.height / ${float(PROBE_HEIGHT)};
  let around = lookAround(index, bodies[markers[index].body].firstMarker, cellWidth);
  let speed = max(length(flowOf(index)), 1e-20);
  let stream = max(max(distance(body.stream, probe.wallVelocity), 0.5 * body.speed), 1e-20);
  let dt = stage.advance / ${float(WRAY_WEIGHTS[0][0])};

  // Implicit upwind transport. Along the flow, x·U^4.5 grows by U^4.5·ds.
  let crossed = dt * speed / around.distance;
  let renewed = crossed / (1.0 + crossed);
  let slowing = pow(clamp(around.speed / speed, 0.5, 1.2), 4.5);
  layer.run = min(mix(probe.run, (around.run + around.distance) * slowing, renewed), ${float(LONGEST_RUN)});
  layer.path = min(mix(probe.path, around.path + around.distance, renewed), ${float(LONGEST_RUN)});

  // Potential flow round a parabola is this much faster at the wall than at the probe.
  let speedUp = sqrt(1.0 + 2.0 * around.curvature * probe.height);
  let peak = speed * speedUp / stream;
  let noseReynolds = stream / ((around.curvature + 1e-3) * viscosityFor(stream));
  let noseTurbulence = smoothstep(${between(NOSE_REYNOLDS)}, log2(noseReynolds) / log2(10.0));
  let deceleration = -layer.run * probe.stretching / speed;
  let separates = max(passes(peak / mix(${between(HIGHEST_PEAK)}, noseTurbulence), 0.1), passes(deceleration / ${float(STEEPEST_DECELERATION)}, 0.2));
  let reattaching = ${float(REATTACHMENT)} * max(probe.stretching, 0.0) * dt * (1.0 - renewed);
  layer.separated = max(separates, mix(probe.separated, around.separated, renewed) * exp(-reattaching));

  let through = dot(body.stream - probe.wallVelocity, probe.normal);
  let formed = 1.0 - exp(-dt * body.speed / (${float(FORMATION_PATHS)} * (body.path + cellWidth)));
  layer.crossFlow = mix(probe.crossFlow, through, formed);

  let thickness = links[index].thickness;
  let inLee = smoothstep(${between(LEE)}, through / stream);
  let sheds = max(inLee, smoothstep(0.4, 0.6, layer.separated) * smoothstep(${between(LEAST_SEPARATED)}, body.separated));
  layer.reach = max(around.reach, ${float(SEPARATION_REACH)} * thickness * sheds);
  let freed = smoothstep(0.0, 1.5, layer.reach);
  let turbulentBody = smoothstep(${between(TURBULENT_WAKE)}, body.speed * body.path / viscosityFor(stream));
  let held = freed * thickness * max(smoothstep(${between(BLUNT_WAKE)}, body.bluntness), turbulentBody);
  let isModelled = smoothstep(${between(MODELLED_CELL_REYNOLDS)}, body.speed * cellWidth / viscosityFor(stream))
    * select(1.0 - smoothstep(${between(BLUNT_BODY)}, body.bluntness), 1.0, isTripped)
    * stage.upwinding;
  layer.binding = isModelled * thickness * (1.0 - freed) * f32(probe.area > 0.0);
  layer.sliding = isModelled * (1.0 - held);
  layer.unevenness = around.unevenness;
  let wallSquare = 0.5 * (dot(probe.front, probe.front) + dot(probe.back, probe.back));
  layer.pressure = probe.totalPressure - 0.5 * wallSquare * mix(1.0, pow(speedUp, ${float(SUCTION_EXPONENT)}), layer.binding);

  let turbulence = turbulenceOf(body.kind, speed * layer.run / viscosityFor(speed));
  // A separated layer has next to no friction.
  layer.shear = layer.sliding * (1.0 - freed) * shearOf(probe.front, probe.height, layer.run, turbulence);
  if (markers[index].isSheet == 1u) {
    layer.backShear = layer.sliding * shearOf(probe.back, probe.height, layer.run, turbulence);
  } else {
    layer.shear += layer.sliding * links[index].rimShare * ${float(RIM_DRAG / 4)} * abs(through) * through * probe.normal;
    let excess = displacementThickness(speed, layer.run, turbulence) - displacementThickness(speed, layer.path, turbulence);
    let slope = clamp(${float(DISPLACEMENT_GAIN)} * excess / (layer.path + 1.0), ${between([-STEEPEST_DISPLACEMENT, STEEPEST_DISPLACEMENT])});
    // A wall that holds the fluid even in part grows a layer on the grid, which displaces the flow by itself.
    let wanted = smoothstep(0.9, 1.0, layer.sliding) * (1.0 - layer.separated) * speed * slope;
    layer.transpiration = mix(layers[index].transpiration, wanted, saturate(dt * stream / 3.0));
  }
  layers[index] = layer;
}
`;
