import type { Fields } from "../flow/fields.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { workgroupSumWgsl } from "../gpu/wgsl.js";
import { FaceLayout } from "./faceLayout.js";
import { FaceTargets } from "./faceTargets.js";
import { createGhostFill } from "./ghosts.js";

/** Workgroups that share the sum of the flux through the faces. */
const FLUX_GROUPS = 16;

const faceNodeWgsl = /* wgsl */ `
// Whether the entry lies over a cell of the box, rather than on the rim.
fn coversCell(point: FacePoint) -> bool {
  return all((point.normal == vec3i(1)) | ((point.ghost >= vec3i()) & (point.ghost < CELLS)));
}

// The node that lies on the face.
fn faceNode(point: FacePoint) -> i32 {
  return nodeIndex(point.axis, point.ghost + point.normal * i32(!point.isHigh));
}

fn outward(point: FacePoint) -> f32 {
  return select(-1.0, 1.0, point.isHigh);
}
`;

/** The faces of the box: the velocity on them, and the ghosts beyond them. */
export class Boundaries {
  public readonly targets: FaceTargets;
  /** Completes the velocity once the inside is known. */
  public readonly fillGhosts: () => void;
  private readonly layout: FaceLayout;
  private readonly faceVelocity: GpuBuffer;
  private readonly fluxes: GpuBuffer;
  private readonly prelude: string;
  private readonly advance: Kernel;
  private readonly sumFlux: Kernel;
  private readonly balance: Kernel;

  public constructor(private readonly fields: Fields) {
    const { gpu, grid } = fields;
    this.layout = new FaceLayout(grid);
    this.prelude = fields.prelude + this.layout.wgsl + faceNodeWgsl;
    this.faceVelocity = gpu.buffer("face velocity", 16 * this.layout.count);
    this.fluxes = gpu.buffer("face fluxes", 16 * FLUX_GROUPS);
    const targets = gpu.buffer("face targets", 16 * this.layout.count);
    this.targets = new FaceTargets(grid, this.layout, targets);
    this.advance = this.createAdvance(targets);
    this.sumFlux = this.createFluxSum();
    this.balance = this.createBalance();
    this.fillGhosts = createGhostFill(fields, this.layout, this.faceVelocity);
  }

  /** Brings the faces to the end of the stage, and gives the prediction their velocity. */
  public impose(): void {
    this.advance.dispatch(this.layout.count);
  }

  /** Makes as much fluid leave as enters, without which no pressure could remove the divergence. */
  public balanceFlux(): void {
    if (this.targets.hasOutflow) {
      this.sumFlux.dispatch(FLUX_GROUPS);
      this.balance.dispatch(this.layout.count);
    }
  }

  public clear(): void {
    this.faceVelocity.clear();
    this.targets.invalidate();
  }

  private createAdvance(targets: GpuBuffer): Kernel {
    return this.fields.gpu.kernel({
      label: "advance faces",
      bindings: {
        stage: this.fields.stages.current,
        targets: reads(targets, "vec4f"),
        velocity: reads(this.fields.velocity, "f32"),
        faceVelocity: writes(this.faceVelocity, "vec4f"),
        predicted: writes(this.fields.predicted, "f32"),
      },
      code: /* wgsl */ `
${this.prelude}

// The nearest node inside the box, of each component.
fn velocityInside(point: FacePoint) -> vec3f {
  let cell = insideCell(point.ghost);
  let inward = point.normal * i32(!point.isHigh);
  var inside = vec3f(velocity[nodeIndex(0, cell + X * inward)], velocity[nodeIndex(1, cell + Y * inward)], 0.0);
  if (IS_3D) {
    inside.z = velocity[nodeIndex(2, cell + Z * inward)];
  }
  return inside;
}

// du/dt + c·du/dn = 0 carries vortices out. Viscosity adds to c, so that a creeping flow's outlet keeps up.
fn convected(point: FacePoint, onFace: vec3f) -> vec3f {
  let inside = velocityInside(point);
  if (stage.span == 0.0) {
    return inside + stage.kick;
  }
  let normal = vec3f(point.normal);
  let side = dot(normal, SPACING);
  let leaving = outward(point) * dot(normal, inside);
  let speed = max(leaving, stage.outflowSpeed) + stage.viscosity / side;
  // Nodes along the face lie half a cell from it, and those across it a whole cell.
  let courant = (2.0 - normal) * (speed * stage.span / side);
  // Fluid that comes back in brings no energy of its own: it is drawn toward half the velocity inside.
  let drawn = select(inside, 0.5 * inside, leaving < 0.0);
  return mix(onFace, drawn, min(courant, vec3f(1.0)));
}

fn run(entry: u32) {
  if (entry >= FACE_ENTRIES) {
    return;
  }
  let point = facePoint(entry);
  let kind = faceKind(point.normal, point.isHigh);
  if (kind == PERIODIC_FACE) {
    if (point.isHigh && coversCell(point)) {
      predicted[faceNode(point)] = predicted[nodeIndex(point.axis, insideCell(point.ghost))];
    }
    return;
  }
  var onFace = faceVelocity[entry].xyz;
  if (kind == OUTFLOW_FACE) {
    onFace = convected(point, onFace);
  } else {
    onFace = mix(onFace, targets[entry].xyz, stage.share);
  }
  faceVelocity[entry] = vec4f(onFace, 0.0);
  if (coversCell(point)) {
    predicted[faceNode(point)] = dot(vec3f(point.normal), onFace);
  }
}
`,
    });
  }

  private createFluxSum(): Kernel {
    return this.fields.gpu.kernel({
      label: "sum flux",
      cooperative: true,
      bindings: {
        stage: this.fields.stages.current,
        faceVelocity: reads(this.faceVelocity, "vec4f"),
        fluxes: writes(this.fluxes, "vec4f"),
      },
      code: /* wgsl */ `
${this.prelude}
${workgroupSumWgsl}

// Sums the flux out of the box, and the area of the outflows.
fn run(group: u32, lane: u32) {
  var sum = vec4f();
  for (var face = 0; face < 2 * DIMENSIONS; face++) {
    let normal = axisVector(face / 2);
    let kind = faceKind(normal, face % 2 == 1);
    let first = u32(faceEntry(normal, face % 2 == 1, -RIM));
    let end = first + u32(dot(normal, FACE_SIZES)) * u32(kind == INFLOW_FACE || kind == OUTFLOW_FACE);
    for (var entry = first + group * WORKGROUP_SIZE + lane; entry < end; entry += ${FLUX_GROUPS}u * WORKGROUP_SIZE) {
      let point = facePoint(entry);
      let area = f32(coversCell(point)) / dot(vec3f(normal), SPACING);
      sum.x += area * outward(point) * dot(vec3f(normal), faceVelocity[entry].xyz);
      sum.y += area * f32(kind == OUTFLOW_FACE);
    }
  }
  sum = sumOverWorkgroup(lane, sum);
  if (lane == 0u) {
    fluxes[group] = sum;
  }
}
`,
    });
  }

  private createBalance(): Kernel {
    return this.fields.gpu.kernel({
      label: "balance flux",
      bindings: {
        stage: this.fields.stages.current,
        fluxes: reads(this.fluxes, "vec4f"),
        faceVelocity: writes(this.faceVelocity, "f32"),
        predicted: writes(this.fields.predicted, "f32"),
      },
      code: /* wgsl */ `
${this.prelude}

fn run(entry: u32) {
  let point = facePoint(entry);
  if (entry >= FACE_ENTRIES || faceKind(point.normal, point.isHigh) != OUTFLOW_FACE || !coversCell(point)) {
    return;
  }
  var sum = vec4f();
  for (var group = 0; group < ${FLUX_GROUPS}; group++) {
    sum += fluxes[group];
  }
  let across = 4 * i32(entry) + point.axis;
  faceVelocity[across] -= outward(point) * sum.x / sum.y;
  predicted[faceNode(point)] = faceVelocity[across];
}
`,
    });
  }
}
