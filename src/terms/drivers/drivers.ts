import { writesField } from "../../gpu/field.js";
import { reads } from "../../gpu/kernel.js";
import { Struct, type Values } from "../../gpu/struct.js";
import type { FlowFields } from "../../step/fields.js";

const DRIVER_FIELDS = {
  /** Where it is at the end of the step, and how far it goes in it. */
  centre: "vec3f",
  radius: "f32",
  travel: "vec3f",
  /** In 1/s: a ball draws its fluid to `velocity` and `spin` at this rate. Zero makes it a disc. */
  rate: "f32",
  velocity: "vec3f",
  spin: "vec3f",
  /** The force of a disc on the fluid, over the density. The disc lies across it. */
  thrust: "vec3f",
} as const;

/** A region that pushes the fluid through one step, in grid units and seconds. */
export type Driver = Values<typeof DRIVER_FIELDS>;

const driverStruct = new Struct("Driver", DRIVER_FIELDS);

const driveWgsl = /* wgsl */ `
${driverStruct.wgsl}

const PI = 3.14159265;
// A disc fades to nothing over this distance on each side. Its weights then sum alike wherever it lies on the grid.
const DISC_REACH = 2.0;

// From a driver's centre to the nearest image of a position.
fn offsetFrom(driver: Driver, position: vec3f) -> vec3f {
  let offset = position - (driver.centre + (stage.fraction - 1.0) * driver.travel);
  let nearest = select(offset, offset - EXTENT * round(offset / EXTENT), PERIODIC);
  return vec3f(nearest.xy, select(0.0, nearest.z, IS_3D));
}

// Integrates to 1 over all space.
fn discWeight(offset: vec3f, axis: vec3f, radius: f32) -> f32 {
  let along = dot(offset, axis);
  let axial = cos(0.5 * PI * min(abs(along) / DISC_REACH, 1.0));
  let radial = saturate(radius + 0.5 - length(offset - along * axis));
  let area = select(2.0 * radius, PI * (radius * radius + 1.0 / 12.0), IS_3D);
  return axial * axial * radial / (DISC_REACH * area);
}

// Relaxing exactly keeps a ball stable at any rate.
fn driven(driver: Driver, component: i32, offset: vec3f, velocity: f32, span: f32) -> f32 {
  if (driver.rate == 0.0) {
    return velocity + span * driver.thrust[component] * discWeight(offset, normalize(driver.thrust), driver.radius);
  }
  let weight = saturate(driver.radius + 0.5 - length(offset));
  let wanted = driver.velocity + cross(driver.spin, offset);
  return mix(wanted[component], velocity, exp(-weight * weight * driver.rate * span));
}

fn driveCell(driver: Driver, cell: vec3i, span: f32) {
  for (var component = 0; component < DIMENSIONS; component++) {
    if (cell[component] > 0 || PERIODIC[component]) {
      let node = nodeIndex(component, cell);
      let offset = offsetFrom(driver, positionOf(vec3f(cell) + nodeOffset(component)));
      setPredicted(node, driven(driver, component, offset, predicted(node), span));
    }
  }
}

fn run(index: u32) {
  if (index >= QUAD_COUNT) {
    return;
  }
  let first = quadCell(index);
  let low = positionOf(vec3f(first));
  let high = positionOf(vec3f(first + vec3i(4, 1, 1)));
  // A force weighs in a stage as the pressure gradient does.
  let span = select(stage.span, stage.advance, stage.recallsVelocity == 1u);
  for (var entry = 0u; entry < stage.driverCount; entry++) {
    let driver = drivers[entry];
    let reach = driver.radius + DISC_REACH + 0.5 * distance(low, high);
    let lanes = select(0, 4, length(offsetFrom(driver, 0.5 * (low + high))) < reach);
    for (var lane = 0; lane < lanes; lane++) {
      driveCell(driver, first + lane * X, span);
    }
  }
}
`;

/** Jets, fans and stirrers: body forces on the predicted velocity, which share one dispatch. */
export class Drivers {
  public count = 0;
  private readonly table;
  private readonly kernel;

  public constructor(private readonly fields: FlowFields) {
    this.table = fields.gpu.buffer("drivers", driverStruct.bytes);
    this.kernel = fields.gpu.kernel({
      label: "drive",
      isRare: true,
      bindings: {
        stage: fields.stages.current,
        drivers: reads(this.table, driverStruct.name),
        ...writesField("predicted", fields.predicted, "f32"),
      },
      code: fields.prelude + driveWgsl,
    });
  }

  /** Takes those of the coming step. */
  public set(drivers: readonly Driver[]): void {
    this.count = drivers.length;
    if (this.count > 0) {
      this.table.upload(driverStruct, drivers);
    }
  }

  public apply(): void {
    this.kernel.dispatch(this.count > 0 ? this.fields.grid.quadCount : 0);
  }
}
