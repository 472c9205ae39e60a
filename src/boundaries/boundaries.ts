import type { Fields } from "../flow/fields.js";
import { shiftedVelocityWgsl } from "../flow/shift.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { createFluxSum, faceFluxWgsl, FLUX_BYTES } from "./faceFlux.js";
import { FaceLayout } from "./faceLayout.js";
import { FaceTargets } from "./faceTargets.js";
import { createGhostFill } from "./ghosts.js";
import { OpenFaces } from "./openFaces.js";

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
  private readonly sumFlux: () => void;
  private readonly open?: OpenFaces;
  private readonly balance: Kernel;

  /** @param potential - the projection's, once it is solved */
  public constructor(
    private readonly fields: Fields,
    potential: GpuBuffer,
  ) {
    const { gpu, grid } = fields;
    this.layout = new FaceLayout(grid);
    this.prelude = fields.prelude + this.layout.wgsl;
    this.faceVelocity = gpu.buffer("face velocity", 16 * this.layout.count);
    this.fluxes = gpu.buffer("face fluxes", FLUX_BYTES);
    const targets = gpu.buffer("face targets", 16 * this.layout.count);
    this.targets = new FaceTargets(fields, this.layout, targets);
    this.advance = this.createAdvance(targets);
    this.sumFlux = createFluxSum(fields, this.layout, this.faceVelocity, this.fluxes);
    if (grid.open.includes(true)) {
      this.open = new OpenFaces(fields, this.layout, {
        faceVelocity: this.faceVelocity,
        fluxes: this.fluxes,
        potential,
      });
    }
    this.balance = this.createBalance();
    this.fillGhosts = createGhostFill(fields, this.layout, this.faceVelocity);
  }

  /**
   * Brings the faces to the end of the stage, and gives the prediction their velocity. Before a projection,
   * outflows let out as much as enters, without which no pressure could remove the divergence.
   */
  public impose(projects: boolean): void {
    if (projects && this.open) {
      this.sumFlux();
    }
    this.advance.dispatch(this.layout.count);
    if (projects && this.open) {
      this.open.predict();
    } else if (projects && this.targets.hasOutflow) {
      this.sumFlux();
      this.balance.dispatch(this.layout.count);
    }
  }

  /** Only carries the prediction across periodic faces again, in a stage that is a repeat. */
  public repeat(): void {
    this.advance.dispatch(this.layout.count);
  }

  /** Applies the projection to the faces that it moves. */
  public project(): void {
    this.open?.project();
  }

  public clear(): void {
    this.faceVelocity.clear();
    this.open?.clear();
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
${shiftedVelocityWgsl}

// The flow that a face finds where the box has moved it.
fn shifted(point: FacePoint) -> vec3f {
  var found = vec3f();
  for (var component = 0; component < DIMENSIONS; component++) {
    let node = positionOf(vec3f(point.ghost) + nodeOffset(component));
    found[component] = shiftedComponent(component, select(node, f32(point.isHigh) * EXTENT, point.normal == vec3i(1)));
  }
  return found;
}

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
  let side = dot(normal, cellWidths(point.ghost));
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
  if (stage.isRepeat == 1u) {
    return;
  }
  var onFace = faceVelocity[entry].xyz;
  if (stage.isShift == 1u && (kind == OUTFLOW_FACE || kind == PRESSURE_FACE)) {
    onFace = shifted(point);
  } else if (kind == OUTFLOW_FACE) {
    onFace = convected(point, onFace);
  } else if (kind == PRESSURE_FACE) {
    let innerNode = nodeIndex(point.axis, insideCell(point.ghost) + point.normal * i32(!point.isHigh));
    onFace = select(convected(point, onFace), vec3f(predicted[innerNode]), point.normal == vec3i(1));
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
${faceFluxWgsl}

fn run(entry: u32) {
  let point = facePoint(entry);
  if (entry >= FACE_ENTRIES || faceKind(point.normal, point.isHigh) != OUTFLOW_FACE || !coversCell(point)) {
    return;
  }
  var sum = vec2f();
  for (var face = 0; face < 2 * DIMENSIONS; face++) {
    let kind = faceKind(axisVector(face / 2), face % 2 == 1);
    if (kind == INFLOW_FACE || kind == OUTFLOW_FACE) {
      sum += faceFlux(face) * vec2f(1.0, f32(kind == OUTFLOW_FACE));
    }
  }
  let across = 4 * i32(entry) + point.axis;
  faceVelocity[across] -= outward(point) * sum.x / sum.y;
  predicted[faceNode(point)] = faceVelocity[across];
}
`,
    });
  }
}
