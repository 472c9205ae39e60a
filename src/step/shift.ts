// Moves the fields when the box has moved by whole cells and the fluid has stayed. Where cells are equal they are
// copied, and where they are stretched they are interpolated.
import { readsField, writesField, type Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, writes } from "../gpu/kernel.js";
import { wgsl } from "../gpu/module.js";
import { triple, type Grid, type Triple } from "../grid/grid.js";
import { gridWgsl, scalarAtWgsl, velocityAtWgsl } from "../grid/gridWgsl.js";
import type { StageTable } from "./stage.js";
import { SETTLING_STAGE, type PlannedStage } from "./timeSchemes.js";

interface Host {
  readonly gpu: GpuContext;
  readonly grid: Grid;
  readonly stages: StageTable;
}

/** @param stream - see `FlowModel.shift` */
export function shiftStageOf(
  { periodic, cells: counts }: Grid,
  cells: Triple,
  stream?: Triple,
): PlannedStage {
  return {
    ...SETTLING_STAGE,
    share: 1,
    isShift: 1,
    shift: triple((axis) => (periodic[axis] ? cells[axis] % counts[axis] : cells[axis])),
    keepsFlow: Number(!stream),
    kick: stream,
  };
}

const shiftWgsl = wgsl({ needs: ["grid", "stage"] })`
// Where a position was before the move. What was outside takes the nearest point of a face.
fn beforeShift(position: vec3f) -> vec3f {
  return clamp(periodicImage(position + stage.shift * SPACING), vec3f(), EXTENT);
}

fn isEven(cell: vec3i) -> bool {
  let fine = vec3f(cell) - FIRST_FINE;
  return all(PERIODIC | ((fine >= vec3f()) & (fine < FINE_CELLS)));
}

fn isCopied(cell: vec3i) -> bool {
  return isEven(cell) && isEven(cell + vec3i(stage.shift)) && stage.keepsFlow == 1u;
}
`;

/** `shiftedComponent(component, position)`: the velocity at a position in the box, once that has moved. */
export const shiftedVelocityWgsl = wgsl({ imports: [shiftWgsl, velocityAtWgsl] })`
fn shiftedComponent(component: i32, position: vec3f) -> f32 {
  return f32(stage.keepsFlow) * componentAt(component, beforeShift(position)) + stage.kick[component];
}
`;

export function createVelocityShift({ gpu, grid, stages }: Host, from: Field, to: Field): () => void {
  const kernel = gpu.kernel({
    label: "shift velocity",
    isRare: true,
    bindings: {
      stage: stages.current,
      ...readsField("velocity", from, "f32"),
      ...writesField("shifted", to, "vec4f"),
    },
    imports: [gridWgsl(grid), shiftedVelocityWgsl],
    code: /* wgsl */ `
fn shiftedNode(component: i32, cell: vec3i) -> f32 {
  if (isCopied(cell)) {
    return velocity(nodeIndex(component, insideCell(cell + vec3i(stage.shift))));
  }
  return shiftedComponent(component, positionOf(vec3f(cell) + nodeOffset(component)));
}

fn run(index: u32) {
  let cell = quadCell(index);
  for (var component = 0; component < select(0, DIMENSIONS, index < QUAD_COUNT); component++) {
    var quad: vec4f;
    for (var lane = 0; lane < 4; lane++) {
      quad[lane] = shiftedNode(component, cell + lane * X);
    }
    setShifted(nodeQuad(component, cell), quad);
  }
}
`,
  });
  return () => kernel.dispatch(grid.quadCount);
}

/** @param spare - a scalar field whose content may be lost */
export function createScalarShift(
  { gpu, grid, stages }: Host,
  field: GpuBuffer,
  spare: GpuBuffer,
): () => void {
  const resample = gpu.kernel({
    label: "shift scalar",
    isRare: true,
    bindings: { stage: stages.current, scalar: reads(field, "f32"), shifted: writes(spare.scratch, "f32") },
    imports: [gridWgsl(grid), shiftWgsl, scalarAtWgsl("scalar")],
    code: /* wgsl */ `
fn run(index: u32) {
  if (index >= 4u * QUAD_COUNT) {
    return;
  }
  let cell = quadCell(index / 4u) + i32(index % 4u) * X;
  if (isCopied(cell)) {
    shifted[index] = scalar[scalarIndex(cell + vec3i(stage.shift))];
  } else {
    shifted[index] = f32(stage.keepsFlow) * scalarAt(beforeShift(positionOf(vec3f(cell) + 0.5)));
  }
}
`,
  });
  const copyBack = gpu.kernel({
    label: "shift scalar back",
    isRare: true,
    bindings: { shifted: reads(spare.scratch, "vec4f"), scalar: writes(field, "vec4f") },
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < ${grid.quadCount}u) {
    scalar[index] = shifted[index];
  }
}
`,
  });
  return () => {
    resample.dispatch(4 * grid.quadCount);
    copyBack.dispatch(grid.quadCount);
  };
}
