import { wgsl } from "../../gpu/module.js";
import { neighboursWgsl } from "./neighbours.js";
import { sidesWgsl } from "./sides.js";
import { wallConditionsWgsl } from "./wallConditions.js";

/** Fills in both `stresses` of each requested marker. */
export const reconstructWgsl = wgsl({ imports: [sidesWgsl, wallConditionsWgsl] })`
// Equation 12 of Vagnoli et al. (2026). Three nodes give no third derivative of the velocity.
fn stressFromSeries(side: Side, wallPoint: WallPoint) -> Stress {
  let wall = wallPoint.depth - side.length;
  let terms = min(side.terms, select(2u, 3u, side.isCentred));
  var stress: Stress;
  stress.pressure = dot(valueFactors(side.terms, wall), side.pressure);
  stress.shear = tractionOf(slopeFactors(terms + 1u, wall) * side.velocity + valueFactors(terms, wall) * side.normalGradient);
  return stress;
}

fn wetStress(side: Side, other: Side, wallPoint: WallPoint, motion: WallMotion) -> Stress {
  var stress = stressFromSeries(side, wallPoint);
  if (side.usesWallConditions) {
    stress = stressFromWall(side, other, wallPoint, motion);
  }
  stress.lever = wallPoint.lever;
  stress.area = wallPoint.area;
  stress.normal = side.normal;
  stress.probeLength = side.length - wallPoint.depth;
  return stress;
}

fn run(index: u32) {
  if (index >= request.markerCount) {
    return;
  }
  let wallPoint = wallPoints[request.firstMarker + index];
  var sides: array<Side, 2>;
  var motion: WallMotion;
  if (wallPoint.area > 0.0) {
    motion = wallMotionAt(wallPoint);
    for (var which = 0; which < select(1, 2, isTwoSided(wallPoint)); which++) {
      sides[which] = readSide(wallPoint, f32(1 - 2 * which));
    }
  }
  let dry = Stress(wallPoint.lever, 0.0, wallPoint.normal, 0.0, vec3f(), 0.0, 0.0);
  stresses[2u * index] = dry;
  stresses[2u * index + 1u] = dry;
  stresses[2u * index + 1u].normal = -wallPoint.normal;
  for (var which = 0u; which <= wallPoint.isSheet; which++) {
    if (sides[which].isWet) {
      stresses[2u * index + which] = wetStress(sides[which], sides[1u - which], wallPoint, motion);
    }
  }
}
`;

/** Adds to each pressure the viscous part of its wall condition: ∂p/∂n = −∇·shear, along the surface. */
export const completePressureWgsl = wgsl({ imports: [neighboursWgsl] })`
fn run(index: u32) {
  if (index >= 2u * request.markerCount || stresses[index].slopeGain == 0.0) {
    return;
  }
  let wallPoint = wallPoints[request.firstMarker + index / 2u];
  let normal = stresses[index].normal;
  let shear = stresses[index].shear;
  var fit: Fit;
  var search = searchBetween(wallPoint.position - FIT_RADIUS, wallPoint.position + FIT_RADIUS);
  while (findNext(&search)) {
    if (wallPoints[search.found].body != wallPoint.body) {
      continue;
    }
    let other = 2u * (search.found - request.firstMarker) + u32(dot(wallPoints[search.found].normal, normal) < 0.0);
    if (stresses[other].area > 0.0 && dot(stresses[other].normal, normal) > SAME_FACE) {
      fit = extendFit(fit, offsetTo(search.found, wallPoint.position), normal, stresses[other].shear - shear);
    }
  }
  stresses[index].pressure -= stresses[index].slopeGain * trace(fittedGradient(fit, normal));
}
`;
