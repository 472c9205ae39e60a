import { readsField } from "../gpu/field.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { uniform, writes } from "../gpu/kernel.js";
import { Struct } from "../gpu/struct.js";
import type { Triple } from "../grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../grid/gridWgsl.js";
import type { MeasuredFields } from "./measuredFields.js";

/** The part of a plane within a rectangle, a disc and the box. In grid units; any limit may be infinite. */
export interface Section {
  readonly center: Triple;
  /** Three unit vectors at right angles. */
  readonly normal: Triple;
  readonly across: Triple;
  readonly up: Triple;
  readonly width: number;
  readonly height: number;
  readonly radius: number;
}

const sectionStruct = new Struct("Section", {
  center: "vec3f",
  radius: "f32",
  normal: "vec3f",
  axis: "u32",
  across: "vec3f",
  width: "f32",
  up: "vec3f",
  height: "f32",
});

/** Stands for an infinite limit, which WGSL need not support. */
const FAR = 1e20;

/**
 * Each line of cells along the axis nearest to the normal cuts one tile out of the plane. A whole tile takes the
 * velocity at its centre, so a plane along the grid sums the very fluxes that the projection balances.
 */
const flowRateWgsl = /* wgsl */ `
// A tile that an edge cuts is split into this many pieces each way.
const PIECES = 4;
// Edges are at least this wide, and the box's faces lie this far out, so that rounding decides nothing.
const BLUR = 1e-3;

// Moves a vector along the section's axis until it lies in the plane.
fn intoPlane(offset: vec3f) -> vec3f {
  let axis = vec3f(axisVector(i32(section.axis)));
  return offset - axis * dot(offset, section.normal) / dot(axis, section.normal);
}

// The share of a piece, with these sides and centre, that is within reach of the origin along a direction.
fn shareWithin(reach: f32, direction: vec3f, offset: vec3f, sides: mat2x3f) -> f32 {
  let span = max(length(direction * sides), BLUR);
  let along = dot(offset, direction);
  return saturate(0.5 + (reach - along) / span) - saturate(0.5 - (reach + along) / span);
}

fn coverage(offset: vec3f, sides: mat2x3f) -> f32 {
  let axis = vec3f(axisVector(i32(section.axis)));
  let outward = normalize(select(section.up, offset, length(offset) > BLUR));
  return shareWithin(0.5 * section.width, section.across, offset, sides)
    * shareWithin(0.5 * section.height, section.up, offset, sides)
    * shareWithin(section.radius, outward, offset, sides)
    * shareWithin(0.5 * dot(EXTENT, axis) + 2.0 * BLUR, axis, section.center + offset - 0.5 * EXTENT, sides);
}

fn normalVelocity(offset: vec3f) -> f32 {
  return dot(velocityAt(section.center + offset), section.normal);
}

fn run(index: u32) {
  let first = axisVector(i32(section.axis + 1u) % 3);
  let second = axisVector(i32(section.axis + 2u) % 3);
  let rowLength = dot(CELLS, first);
  if (i32(index) >= rowLength * dot(CELLS, second)) {
    return;
  }
  let cell = vec3f(i32(index) % rowLength * first + i32(index) / rowLength * second);
  let corner = positionOf(cell);
  let size = (positionOf(cell + 1.0) - corner) / PIECES;
  let sides = mat2x3f(intoPlane(size * vec3f(first)), intoPlane(size * vec3f(second)));
  var covered = 0.0;
  var sum = 0.0;
  for (var piece = 0; piece < PIECES * PIECES; piece++) {
    let offset = intoPlane(corner - section.center) + sides * (vec2f(vec2i(piece % PIECES, piece / PIECES)) + 0.5);
    let share = coverage(offset, sides);
    if (share > 0.0) {
      covered += share;
      sum += share * normalVelocity(offset);
    }
  }
  if (covered > PIECES * PIECES - BLUR) {
    sum = PIECES * PIECES * normalVelocity(intoPlane(positionOf(cell + 0.5) - section.center));
  }
  fluxes[index] = sum * length(cross(sides[0], sides[1]));
}
`;

/** The volume that crosses a section along its normal, in cubic grid units a second. `gpu` owns the kernel. */
export function createFlowRate(
  gpu: GpuContext,
  fields: MeasuredFields,
): (section: Section) => Promise<number> {
  const { cells, cellCount } = fields.grid;
  const parameters = gpu.buffer("section", sectionStruct.bytes);
  const fluxes = gpu.buffer("section fluxes", 4);
  const kernel = gpu.kernel({
    label: "flow rate",
    bindings: {
      section: uniform(parameters, sectionStruct),
      ...readsField("velocity", fields.velocity, "f32"),
      fluxes: writes(fluxes, "f32"),
    },
    imports: [gridWgsl(fields.grid), velocityAtWgsl],
    code: flowRateWgsl,
  });
  return async (section) => {
    const slopes = section.normal.map(Math.abs);
    const axis = slopes.indexOf(Math.max(...slopes));
    const [width, height, radius] = [section.width, section.height, section.radius].map((limit) =>
      Math.min(limit, FAR),
    );
    const record = sectionStruct.allocate(1);
    sectionStruct.write(record, 0, { ...section, axis, width, height, radius });
    parameters.write(record);
    const tiles = cellCount / cells[axis];
    fluxes.reserve(4 * tiles);
    kernel.dispatch(tiles);
    return (await fluxes.readAsync(4 * tiles)).reduce((sum, flux) => sum + flux, 0);
  };
}
