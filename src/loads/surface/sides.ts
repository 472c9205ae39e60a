import { wgsl } from "../../gpu/module.js";
import { float } from "../../gpu/wgsl.js";
import { RETRACTION } from "../../immersed/retraction.js";
import { clearanceWgsl } from "./clearance.js";
import { probeWgsl } from "./probe.js";
import { PROBE_CHOICES } from "./records.js";

/** `readSide(wallPoint, sign)`: chooses the probe for one side of a wall point, and reads the flow at its tip. */
export const sidesWgsl = wgsl({
  imports: [clearanceWgsl, probeWgsl],
  needs: ["request", "stage", "excessViscosity"],
})`
const AUTO = ${PROBE_CHOICES.indexOf("auto")}u;
const CENTRED = ${PROBE_CHOICES.indexOf("centered")}u;
// From the marker, in cell diagonals: every node read is then on the probe's side (Vagnoli et al. 2026).
const CENTRED_LENGTH = 2.5;
const OFF_CENTRED_LENGTH = 1.5;
// For a probe in a gap, in cells from the marker. Within the forcing's reach, the velocity's slope is the forcing's
// own and is not used. No probe is shorter than LEAST_LENGTH.
const FORCING_REACH = 1.5;
const LEAST_LENGTH = 1.0;

struct Side {
  isWet: bool,
  normal: vec3f,
  // The cells' size along the normal.
  cell: f32,
  // From the marker to the tip.
  length: f32,
  terms: u32,
  isCentred: bool,
  usesWallConditions: bool,
  // Cubics in the distance beyond the tip, one column a component: u, and the gradient of u·normal.
  velocity: mat3x4f,
  normalGradient: mat3x4f,
  pressure: vec4f,
}

fn markerOf(wallPoint: WallPoint) -> vec3f {
  return wallPoint.position - wallPoint.depth * wallPoint.normal;
}

// Markers of a solid that lie less deep than the rest are half way through a thin part.
fn isTwoSided(wallPoint: WallPoint) -> bool {
  return wallPoint.depth < ${float(0.9 * RETRACTION)};
}

fn chooseProbe(wallPoint: WallPoint, sign: f32) -> Side {
  let marker = markerOf(wallPoint);
  let widths = cellWidths(vec3i(floor(cellCoordinates(marker)))) * vec3f(1.0, 1.0, f32(IS_3D));
  let lengths = vec2f(OFF_CENTRED_LENGTH, CENTRED_LENGTH) * length(widths);
  var side: Side;
  side.normal = sign * wallPoint.normal;
  side.cell = length(side.normal * widths);
  side.terms = request.terms;
  side.usesWallConditions = request.usesWallConditions == 1u;
  // Two sides that share one wall condition magnify its error, and a third term would double that again.
  if (side.usesWallConditions && isTwoSided(wallPoint)) {
    side.terms = min(side.terms, 2u);
  }
  side.isCentred = request.probe == CENTRED || (request.probe == AUTO && !side.usesWallConditions);

  let wanted = lengths[u32(side.isCentred)] - wallPoint.depth;
  let clearance = clearanceAt(marker + wallPoint.depth * side.normal, side.normal, wallPoint.body, wanted);
  side.isWet = clearance > 0.0;
  side.isCentred &= request.probe != AUTO || clearance >= wanted;
  side.length = lengths[u32(side.isCentred)];
  if (request.probe == AUTO && clearance < side.length - wallPoint.depth) {
    side.length = max(clearance + wallPoint.depth, LEAST_LENGTH * side.cell);
    side.terms = min(side.terms, select(1u, 2u, side.length >= FORCING_REACH * side.cell));
    side.usesWallConditions = true;
  }
  return side;
}

fn readSide(wallPoint: WallPoint, sign: f32) -> Side {
  var side = chooseProbe(wallPoint, sign);
  if (!side.isWet) {
    return side;
  }
  let tip = clamp(periodicImage(markerOf(wallPoint) + side.length * side.normal), vec3f(), EXTENT);
  let probe = Probe(tip, side.normal, select(1, 2, side.isCentred), side.usesWallConditions);
  for (var component = 0; component <= DIMENSIONS; component++) {
    let series = seriesAt(component, probe);
    if (component == DIMENSIONS) {
      side.pressure = series.value;
    } else {
      side.velocity[component] = series.value;
      side.normalGradient += side.normal[component] * series.gradient;
    }
  }
  return side;
}

fn tractionOf(shearRate: vec3f) -> vec3f {
  return (stage.viscosity + excessViscosity(length(shearRate))) * shearRate;
}

// What the first terms of a cubic are multiplied by, in its value at x and in its derivative.
fn valueFactors(terms: u32, x: f32) -> vec4f {
  return vec4f(1.0, x, x * x, x * x * x) * vec4f(vec4u(0, 1, 2, 3) < vec4u(terms));
}

fn slopeFactors(terms: u32, x: f32) -> vec4f {
  return vec4f(0.0, 1.0, 2.0 * x, 3.0 * x * x) * vec4f(vec4u(0, 1, 2, 3) < vec4u(terms));
}
`;
