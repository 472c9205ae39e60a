import { wgsl } from "../../gpu/module.js";
import { slipWgsl, stencilWgsl } from "../../immersed/stencil.js";
import { neighboursWgsl } from "./neighbours.js";
import { stressStruct } from "./records.js";
import { sidesWgsl } from "./sides.js";

/** Adds one more term to a side's Taylor series, so that the series meets a boundary condition at the wall.
 * The forcing makes the outer flow u reach the wall's velocity a distance δ beyond the marker, the wall offset,
 * so the condition at the marker is u + δ·∂u/∂n = u_wall. For the pressure it is ∂p/∂n = −aₙ − ∇ₛ·τ. */
export const wallConditionsWgsl = wgsl({
  imports: [stencilWgsl, slipWgsl("velocity"), sidesWgsl, neighboursWgsl, stressStruct],
})`
// The wall offset δ of a flat wall in steady shear, in cells. The grid's Stokes equations,
// with a line of markers held at rest, give 0.31 to 0.33 once the sine of its angle to the grid exceeds SLANTED.
// The surfaceOfSheet and sphereStresses cases guard it.
const SLANTED_OFFSET = 0.32;
const SLANTED = 0.15;

// For a wall along the grid, δ is ½ΣΣ φᵢφⱼ|i − j| for the forcing's weights φ: from 0.28 to 0.30.
fn wallOffsetAt(wallPoint: WallPoint) -> f32 {
  let stencil = stencilAt(DIMENSIONS, markerOf(wallPoint));
  let squares = wallPoint.normal * wallPoint.normal;
  let shapes = mat3x3f(shapesOf(stencil.x), shapesOf(stencil.y), shapesOf(stencil.z)) * squares;
  let aligned = shapes.y * (shapes.x + shapes.z) + 2.0 * shapes.x * shapes.z;
  let sine = sqrt(max(1.0 - max(squares.x, max(squares.y, squares.z)), 0.0));
  return mix(aligned, SLANTED_OFFSET, smoothstep(0.0, SLANTED, sine));
}

fn shapesOf(stencil: AxisStencil) -> vec3f {
  return stencil.weights * (1.0 + stencil.tilts);
}

struct WallMotion {
  // u_wall. It is the fluid's velocity at the marker and not the body's, so that slip is not taken for shear.
  velocity: vec3f,
  // How fast the wall point's normal turns: the part of ∂u/∂n that is no strain.
  turning: vec3f,
  // The relative rate at which the surface's area grows.
  stretching: f32,
  // δ, in cells.
  wallOffset: f32,
}

fn isDeforming(wallPoint: WallPoint) -> bool {
  return any(wallPoint.deformation != vec3f());
}

fn deformationGradient(wallPoint: WallPoint) -> mat3x3f {
  var fit: Fit;
  var search = searchBetween(wallPoint.position - FIT_RADIUS, wallPoint.position + FIT_RADIUS);
  while (isDeforming(wallPoint) && findNext(&search)) {
    let other = wallPoints[search.found];
    let cosine = dot(other.normal, wallPoint.normal);
    if (other.body == wallPoint.body && select(cosine, abs(cosine), wallPoint.isSheet == 1u) > SAME_FACE) {
      fit = extendFit(fit, offsetTo(search.found, wallPoint.position), wallPoint.normal, other.deformation - wallPoint.deformation);
    }
  }
  return fittedGradient(fit, wallPoint.normal);
}

fn wallMotionAt(wallPoint: WallPoint) -> WallMotion {
  let gradient = deformationGradient(wallPoint);
  var motion = WallMotion(vec3f(), cross(wallPoint.spin, wallPoint.normal) - wallPoint.normal * gradient, trace(gradient), wallOffsetAt(wallPoint));
  for (var component = 0; component < DIMENSIONS; component++) {
    let stencil = stencilAt(component, markerOf(wallPoint));
    var weight = 0.0;
    for (var row = 0; row < STENCIL_ROWS; row++) {
      weight += dot(rowWeights(stencil, row), vec3f(1.0));
    }
    // Beside a face of the box, the stencil has lost some nodes.
    motion.velocity[component] = -slipAt(stencil, 0.0) / max(weight, 1e-3);
  }
  return motion;
}

// Two distances from the probe's tip along the normal, both negative: to the effective wall, δ above the marker, and
// to where the stresses are taken. The latter is the true surface, or the effective wall if that lies deeper.
fn effectiveWallAt(side: Side, motion: WallMotion) -> f32 {
  return motion.wallOffset * side.cell - side.length;
}

fn wallAt(side: Side, wallPoint: WallPoint, motion: WallMotion) -> f32 {
  return min(effectiveWallAt(side, motion), wallPoint.depth - side.length);
}

// The factors of a cubic's coefficients in u + δ·∂u/∂n at the marker.
fn conditionFactors(side: Side, motion: WallMotion, terms: u32) -> vec4f {
  return valueFactors(terms, -side.length) + motion.wallOffset * side.cell * slopeFactors(terms, -side.length);
}

// The change of ∂u/∂n at x that the added term makes, for each unit of velocity by which the series misses the condition.
fn closingGain(side: Side, motion: WallMotion, x: f32) -> f32 {
  return slopeFactors(4u, x)[side.terms] / conditionFactors(side, motion, 4u)[side.terms];
}

// The shear rate at x. The markers' force balances the shear on both sides, so the other side's rate enters the condition.
fn shearRate(side: Side, wallPoint: WallPoint, motion: WallMotion, otherRate: vec3f, x: f32) -> vec3f {
  let turning = dot(side.normal, wallPoint.normal) * motion.turning;
  let wanted = motion.velocity + motion.wallOffset * side.cell * (turning - otherRate);
  let shortfall = wanted - conditionFactors(side, motion, side.terms) * side.velocity;
  let slope = slopeFactors(side.terms, x) * side.velocity + closingGain(side, motion, x) * shortfall;
  return tangential(slope - turning, side.normal);
}

// Solves the two sides' conditions together, where both are wet.
fn wallShearRate(side: Side, other: Side, wallPoint: WallPoint, motion: WallMotion) -> vec3f {
  var otherRate = vec3f();
  if (other.isWet) {
    let gains = -motion.wallOffset * side.cell * vec2f(closingGain(side, motion, -side.length), closingGain(other, motion, -other.length));
    let ownAlone = shearRate(side, wallPoint, motion, vec3f(), -side.length);
    let otherAlone = shearRate(other, wallPoint, motion, vec3f(), -other.length);
    otherRate = (otherAlone + gains.y * ownAlone) / (1.0 - gains.x * gains.y);
  }
  return shearRate(side, wallPoint, motion, otherRate, wallAt(side, wallPoint, motion));
}

// At a rigid wall ∂p/∂n is minus the acceleration, less the divergence of the shear, which a later pass adds.
// A deforming wall's acceleration is not known, so its pressure keeps the plain series.
fn stressFromWall(side: Side, other: Side, wallPoint: WallPoint, motion: WallMotion) -> Stress {
  let wall = wallAt(side, wallPoint, motion);
  var stress: Stress;
  stress.shear = tractionOf(wallShearRate(side, other, wallPoint, motion) - 2.0 * motion.stretching * side.normal);
  stress.pressure = dot(valueFactors(side.terms, wall), side.pressure);
  if (!isDeforming(wallPoint)) {
    stress.slopeGain = valueFactors(4u, wall)[side.terms] / slopeFactors(4u, effectiveWallAt(side, motion))[side.terms];
    let slope = -dot(side.normal, wallPoint.normal) * wallPoint.acceleration;
    stress.pressure += stress.slopeGain * (slope - dot(slopeFactors(side.terms, effectiveWallAt(side, motion)), side.pressure));
  }
  return stress;
}
`;
