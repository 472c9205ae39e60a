import { writesField } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import { reads, writes, type Kernel } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import { gridWgsl } from "../grid/gridWgsl.js";
import type { Keeper } from "../state/keeper.js";
import type { FieldSet } from "../step/fieldSet.js";
import { faceFluxWgsl, readsFluxes } from "./faceFlux.js";
import type { FaceLayout } from "./faceLayout.js";

/** An open face after the last stage. */
const faceStateStruct = new Struct("FaceState", {
  pressure: "f32",
  /** The flow out through it, and that flow's rate of change. */
  outflow: "f32",
  outflowRate: "f32",
  /** That stage's length, in s. */
  span: "f32",
});

/** Faces of given pressure, through which the projection decides the flow. */
export class OpenFaces {
  private readonly states: GpuBuffer;
  private readonly update: Kernel;
  private readonly push: Kernel;
  private readonly correct: Kernel;

  public constructor(
    fields: FieldSet,
    private readonly layout: FaceLayout,
    buffers: { faceVelocity: GpuBuffer; fluxes: GpuBuffer },
  ) {
    const { gpu } = fields;
    const stage = fields.stages.current;
    const shared = [gridWgsl(fields.grid), layout.wgsl];
    const onFaces = {
      stage,
      faceVelocity: writes(buffers.faceVelocity, "f32"),
      ...writesField("predicted", fields.predicted, "f32"),
    };
    this.states = gpu.buffer("open faces", 6 * faceStateStruct.bytes);
    this.update = gpu.kernel({
      label: "update open faces",
      bindings: { stage, fluxes: readsFluxes(buffers.fluxes), states: writes(this.states, faceStateStruct) },
      imports: [...shared, updateWgsl],
    });
    this.push = gpu.kernel({
      label: "push open faces",
      bindings: {
        ...onFaces,
        states: reads(this.states, faceStateStruct),
        pressure: reads(fields.pressure, "f32"),
      },
      imports: [...shared, pushWgsl],
    });
    this.correct = gpu.kernel({
      label: "correct open faces",
      bindings: { ...onFaces, potential: reads(fields.potential, "f32") },
      imports: [...shared, correctWgsl],
    });
  }

  /** Lets each face's pressure push on the prediction. The faces' fluxes must be those of the last stage. */
  public predict(): void {
    this.update.dispatch(6);
    this.push.dispatch(this.layout.count);
  }

  /** Takes the potential's gradient from the velocity through the faces. */
  public project(): void {
    this.correct.dispatch(this.layout.count);
  }

  public clear(): void {
    this.states.clear();
  }

  public keep(state: Keeper): void {
    state.records("openFaces", this.states, faceStateStruct, 6, {
      pressure: "pressure",
      outflow: "outflow",
      outflowRate: "outflowRate",
      span: "span",
    });
  }
}

const updateWgsl = wgsl({ imports: [faceFluxWgsl], needs: ["grid", "stage", "states"] })`
// p = p₀ + R·Q, with Q at the end of the stage. That Q is predicted from a low estimate of the fluid's
// inertia, which keeps any resistance stable.
fn run(face: u32) {
  if (face >= 2u * DIMENSIONS || stage.projectedSpan == 0.0) {
    return;
  }
  let normal = vec3f(axisVector(i32(face / 2u)));
  let given = dot(normal, select(stage.lowPressures, stage.highPressures, face % 2u == 1u));
  let resistance = dot(normal, select(stage.lowResistances, stage.highResistances, face % 2u == 1u));
  let span = stage.projectedSpan;
  let flux = faceFlux(i32(face));
  let last = states[face];
  let trend = select(0.0, (flux.x - last.outflow) / last.span, last.span > 0.0);
  let inertia = 0.25 * min(EXTENT.x, min(EXTENT.y, select(EXTENT.x, EXTENT.z, IS_3D))) / max(flux.y, 1e-30);
  let stiffness = resistance * span / inertia;
  let pressure = (given + resistance * (flux.x + span * trend) + stiffness * last.pressure) / (1.0 + stiffness);
  states[face] = FaceState(pressure, flux.x, trend, span);
}
`;

const isOpenWgsl = wgsl({ needs: ["faces", "faceVelocity", "predicted"] })`
fn isOpen(entry: u32, point: FacePoint) -> bool {
  return entry < FACE_ENTRIES && faceKind(point.normal, point.isHigh) == PRESSURE_FACE && coversCell(point);
}

fn setOutwardSpeed(entry: u32, point: FacePoint, speed: f32) {
  faceVelocity[4 * i32(entry) + point.axis] = outward(point) * speed;
  setPredicted(faceNode(point), outward(point) * speed);
}
`;

const pushWgsl = wgsl({ imports: [isOpenWgsl], needs: ["states", "pressure"] })`
// The face moves as the node inside it does, but for the pressure gradient, which is its own.
fn run(entry: u32) {
  let point = facePoint(entry);
  if (!isOpen(entry, point) || stage.projectedSpan == 0.0) {
    return;
  }
  let state = states[2 * point.axis + i32(point.isHigh)];
  let cell = insideCell(point.ghost);
  let deeper = 2 * cell - point.ghost;
  let width = dot(vec3f(point.normal), cellWidths(cell));
  let gap = 0.5 * (width + dot(vec3f(point.normal), cellWidths(deeper)));
  let leaving = outward(point) * predicted(faceNode(point));
  // Fluid that comes back in through an outlet, or into a coarse flow, must pay for its speed with pressure.
  let entering = min(leaving, 0.0);
  let onFace = state.pressure - 0.5 * max(f32(state.outflow > 0.0), stage.upwinding) * entering * entering;
  let inside = pressure[scalarIndex(cell)];
  let excessGradient = 2.0 * (onFace - inside) / width - (inside - pressure[scalarIndex(deeper)]) / gap;
  setOutwardSpeed(entry, point, leaving - excessGradient * stage.projectedSpan);
}
`;

const correctWgsl = wgsl({ imports: [isOpenWgsl], needs: ["potential"] })`
fn run(entry: u32) {
  let point = facePoint(entry);
  if (isOpen(entry, point)) {
    let cell = insideCell(point.ghost);
    let gradient = -2.0 * potential[scalarIndex(cell)] / dot(vec3f(point.normal), cellWidths(cell));
    setOutwardSpeed(entry, point, outward(point) * predicted(faceNode(point)) - gradient);
  }
}
`;
