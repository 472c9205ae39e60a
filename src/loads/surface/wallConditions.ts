import { slipWgsl, stencilWgsl } from "../../immersed/stencil.js";

/** Closes a side's series with one more term, which the motion of the wall fixes. */
export const wallConditionsWgsl = /* wgsl */ `
${stencilWgsl}
${slipWgsl("velocity")}

// How far beyond its markers a flat wall in steady shear holds the fluid, in cells. The grid's Poisson equation,
// with a line of markers held at zero, gives 0.309 to 0.319 at any slant beyond this sine.
const SLANTED_LAYER = 0.312;
const SLANTED = 0.15;

// Along the grid it is ½ΣΣ φᵢφⱼ|i − j| for the forcing's weights φ: from 0.28 to 0.30.
fn heldLayerAt(station: Station) -> f32 {
  let stencil = stencilAt(DIMENSIONS, markerOf(station));
  let squares = station.normal * station.normal;
  let shapes = mat3x3f(shapesOf(stencil.x), shapesOf(stencil.y), shapesOf(stencil.z)) * squares;
  let aligned = shapes.y * (shapes.x + shapes.z) + 2.0 * shapes.x * shapes.z;
  let sine = sqrt(max(1.0 - max(squares.x, max(squares.y, squares.z)), 0.0));
  return mix(aligned, SLANTED_LAYER, smoothstep(0.0, SLANTED, sine));
}

fn shapesOf(stencil: AxisStencil) -> vec3f {
  return stencil.weights * (1.0 + stencil.tilts);
}

struct WallMotion {
  // Of the fluid at the marker, so that what slips through the forcing is not taken for shear.
  velocity: vec3f,
  // How fast the station's normal turns: the part of ∂u/∂n that is no strain.
  turning: vec3f,
  // The relative rate at which the surface's area grows.
  stretching: f32,
  // In cells.
  heldLayer: f32,
}

fn isDeforming(station: Station) -> bool {
  return any(station.deformation != vec3f());
}

fn deformationGradient(station: Station) -> mat3x3f {
  var fit: Fit;
  var search = searchBetween(station.position - FIT_RADIUS, station.position + FIT_RADIUS);
  while (isDeforming(station) && findNext(&search)) {
    let other = stations[search.found];
    let cosine = dot(other.normal, station.normal);
    if (other.body == station.body && select(cosine, abs(cosine), station.isSheet == 1u) > SAME_FACE) {
      fit = extendFit(fit, offsetTo(search.found, station.position), station.normal, other.deformation - station.deformation);
    }
  }
  return fittedGradient(fit, station.normal);
}

fn wallMotionAt(station: Station) -> WallMotion {
  let gradient = deformationGradient(station);
  var motion = WallMotion(vec3f(), cross(station.spin, station.normal) - station.normal * gradient, trace(gradient), heldLayerAt(station));
  for (var component = 0; component < DIMENSIONS; component++) {
    let stencil = stencilAt(component, markerOf(station));
    var weight = 0.0;
    for (var row = 0; row < STENCIL_ROWS; row++) {
      weight += dot(rowWeights(stencil, row), vec3f(1.0));
    }
    // Beside a face of the box, the stencil has lost some nodes.
    motion.velocity[component] = -slipAt(stencil, 0.0) / max(weight, 1e-3);
  }
  return motion;
}

// Both are measured from the tip: where the fluid is held, and where the stresses are taken. The latter is the
// true surface, unless the wall that the fluid sees lies under that.
fn heldAt(side: Side, motion: WallMotion) -> f32 {
  return motion.heldLayer * side.cell - side.length;
}

fn wallAt(side: Side, station: Station, motion: WallMotion) -> f32 {
  return min(heldAt(side, motion), station.depth - side.length);
}

// The rate of shear at x, if the other side's shear moves the held fluid back by this velocity.
fn shearRate(side: Side, station: Station, motion: WallMotion, setback: vec3f, x: f32) -> vec3f {
  let held = heldAt(side, motion);
  let turning = dot(side.normal, station.normal) * motion.turning;
  let wanted = motion.velocity + motion.heldLayer * side.cell * turning - setback;
  let shortfall = wanted - valueFactors(side.terms, held) * side.velocity;
  let lastTerm = slopeFactors(4u, x)[side.terms] / valueFactors(4u, held)[side.terms];
  return tangential(slopeFactors(side.terms, x) * side.velocity + lastTerm * shortfall - turning, side.normal);
}

// The rate of shear on a side of markers that are wet on both, each of whose forces is the sum of two shears.
fn coupledShearRate(side: Side, other: Side, station: Station, motion: WallMotion) -> vec3f {
  var setback = vec3f();
  if (other.isWet) {
    let layer = motion.heldLayer * side.cell;
    let gains = -layer * vec2f(f32(side.terms) / heldAt(side, motion), f32(other.terms) / heldAt(other, motion));
    let ownAlone = shearRate(side, station, motion, vec3f(), heldAt(side, motion));
    let otherAlone = shearRate(other, station, motion, vec3f(), heldAt(other, motion));
    setback = layer * (otherAlone + gains.y * ownAlone) / (1.0 - gains.x * gains.y);
  }
  return shearRate(side, station, motion, setback, wallAt(side, station, motion));
}

// At a rigid wall ∂p/∂n is minus the acceleration, less the divergence of the shear, which a later pass adds.
// A deforming wall's acceleration is not known, so its pressure keeps the plain series.
fn stressFromWall(side: Side, other: Side, station: Station, motion: WallMotion) -> Stress {
  let wall = wallAt(side, station, motion);
  var stress: Stress;
  stress.shear = stage.viscosity * (coupledShearRate(side, other, station, motion) - 2.0 * motion.stretching * side.normal);
  stress.pressure = dot(valueFactors(side.terms, wall), side.pressure);
  if (!isDeforming(station)) {
    stress.slopeGain = valueFactors(4u, wall)[side.terms] / slopeFactors(4u, heldAt(side, motion))[side.terms];
    let slope = -dot(side.normal, station.normal) * station.acceleration;
    stress.pressure += stress.slopeGain * (slope - dot(slopeFactors(side.terms, heldAt(side, motion)), side.pressure));
  }
  return stress;
}
`;
