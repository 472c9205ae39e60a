import { readsQuads } from "../../gpu/field.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { writes } from "../../gpu/kernel.js";
import { float } from "../../gpu/wgsl.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { neighboursWgsl } from "../../grid/neighbours.js";
import type { FieldSet } from "../../step/fieldSet.js";
import { wallMaskWgsl } from "./wallMask.js";

/** Vreman (2004): 2.5 times the square of Smagorinsky's constant for isotropic turbulence, 0.17. */
const VREMAN_CONSTANT = 0.07;
/**
 * Where no second difference of the velocity exceeds this share of the fastest speed, both fluxes are next to nothing, and
 * are left out. That is most of a box. It changes the lift of a NACA 0012 on 32 cells by under 0.3%.
 */
const SMOOTH_SHARE = 5e-4;

/** Finds what Vreman's subgrid viscosity, which is zero in plain shear, exceeds the fluid's own by. It clears the wall mask. */
export function createEddyViscosity(fields: FieldSet, buffer: GpuBuffer): () => void {
  const kernel = fields.gpu.kernel({
    label: "eddy viscosity",
    bindings: {
      stage: fields.stages.current,
      ...readsQuads("velocity", fields.velocity, true),
      quads: writes(buffer, "vec4u"),
    },
    imports: [gridWgsl(fields.grid), neighboursWgsl, wallMaskWgsl],
    code: /* wgsl */ `
fn dotEach(a: mat3x4f, b: mat3x4f) -> vec4f {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

fn vreman(n: Neighbours, speed: f32) -> vec4f {
  // Each component's change across one cell, along each axis, in units of a speed that cannot overflow.
  let scale = 1.0 / speed;
  let u = scale * mat3x4f(n.u.east - n.u.here, 0.5 * (n.u.north - n.u.south), 0.5 * (n.u.front - n.u.back));
  let v = scale * mat3x4f(0.5 * (n.v.east - n.v.west), n.v.north - n.v.here, 0.5 * (n.v.front - n.v.back));
  let w = scale * mat3x4f(0.5 * (n.w.east - n.w.west), 0.5 * (n.w.north - n.w.south), n.w.front - n.w.here);
  let uu = dotEach(u, u);
  let vv = dotEach(v, v);
  let ww = dotEach(w, w);
  let uv = dotEach(u, v);
  let uw = dotEach(u, w);
  let vw = dotEach(v, w);
  let invariant = max(uu * vv - uv * uv + uu * ww - uw * uw + vv * ww - vw * vw, vec4f());
  return ${float(VREMAN_CONSTANT)} * speed * sqrt(invariant / (uu + vv + ww + 1e-30));
}

// The largest second difference of a component, along any axis.
fn roughnessOf(star: Star) -> vec4f {
  let twice = 2.0 * star.here;
  let inPlane = max(abs(star.west + star.east - twice), abs(star.south + star.north - twice));
  return select(inPlane, max(inPlane, abs(star.back + star.front - twice)), IS_3D);
}

fn isSmooth(n: Neighbours, crossingRate: f32) -> bool {
  let roughness = max(roughnessOf(n.u), max(roughnessOf(n.v), roughnessOf(n.w)));
  return all(roughness < vec4f(${float(SMOOTH_SHARE)} * crossingRate));
}

fn run(index: u32) {
  let column = columnOf(index);
  let now = stage;
  var around = neighboursBelow(column.foot);
  for (var cell = column.foot; cell.y < column.top; cell.y++) {
    around = climb(around, cell);
    let quad = ownQuad(cell);
    let excess = max(vreman(around, now.slipLimit) - now.viscosity, vec4f());
    quads[quad] = select(bitcast<vec4u>(excess), vec4u(SWITCHED_OFF), isSmooth(around, now.crossingRate));
    if ((quad & 3) == 0) {
      quads[(FIRST_MASK + quad) >> 2u] = vec4u();
    }
  }
}
`,
  });
  return () => {
    // A flow that stays resolved never needs the memory.
    buffer.reserve(fields.grid.scalarBytes + 16 * Math.ceil(fields.grid.quadCount / 4));
    kernel.dispatch(fields.grid.columnCount);
  };
}
