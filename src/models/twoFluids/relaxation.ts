import { writesField } from "../../gpu/field.js";
import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { uniform, writes, type Kernel } from "../../gpu/kernel.js";
import { Struct, type Values } from "../../gpu/struct.js";
import { gridWgsl } from "../../grid/gridWgsl.js";
import { cellOfWgsl, fractionWgsl, type TwoFluidFields } from "./mixture.js";

const SEA_FIELDS = {
  /** The widths of the zones at the low and the high faces, or zero. */
  lowWidths: "vec3f",
  /** How fast the flow relaxes at a face, in 1/s. */
  rate: "f32",
  highWidths: "vec3f",
  /** Of the still water, which lies on the box's floor. */
  depth: "f32",
  stream: "vec3f",
  /** The wave's angular frequency relative to the stream. */
  frequency: "f32",
  /** Its wave vector. Zero if there is no wave. */
  wave: "vec3f",
  /** Its phase at the box's low corner as the tick ends. */
  phase: "f32",
  /** Of its two harmonics: the amplitudes of the elevation, and those of the horizontal velocity at the still level. */
  elevations: "vec2f",
  speeds: "vec2f",
  /** The current against the wave, which takes back the water that it carries forward. */
  undertow: "f32",
} as const;

const seaStruct = new Struct("Sea", SEA_FIELDS);

/** The water round the box, in one tick. In grid units and seconds, with gravity along −y. */
export type Sea = Values<typeof SEA_FIELDS>;

const RELAX = /* wgsl */ `
const TWO_PI = 6.2831853;

// The weight of the target, and the share of the wave that it has. That share ends in the zones that the wave runs into.
fn zoneAt(position: vec3f) -> vec2f {
  let low = saturate(1.0 - position / max(sea.lowWidths, vec3f(1e-9))) * sign(sea.lowWidths);
  let high = saturate(1.0 - (EXTENT - position) / max(sea.highWidths, vec3f(1e-9))) * sign(sea.highWidths);
  let depths = max(low, high);
  let ahead = low * vec3f(sea.wave < vec3f()) + high * vec3f(sea.wave > vec3f());
  let depth = max(depths.x, depths.z);
  return vec2f((exp(depth * depth * depth * sqrt(depth)) - 1.0) / (exp(1.0) - 1.0), saturate(1.0 - 8.0 * max(ahead.x, ahead.z)));
}

// Of the two harmonics, some time before the substep ends. WGSL's sine is good only from −π to π.
fn phasesAt(position: vec3f, earlier: f32) -> vec2f {
  let early = earlier + (1.0 - stage.fraction) * stage.duration;
  let turns = vec2f(1.0, 2.0) * (sea.phase + dot(sea.wave, position) + (sea.frequency + dot(sea.wave, sea.stream)) * early) / TWO_PI;
  return TWO_PI * (turns - round(turns));
}

fn surfaceAt(position: vec3f, share: f32) -> f32 {
  return sea.depth + share * dot(sea.elevations, cos(phasesAt(position, 0.0)));
}

// Stokes' wave of the second order, and above it that of linear theory in the air.
fn waveVelocity(position: vec3f, share: f32) -> vec3f {
  let number = length(sea.wave);
  if (number == 0.0) {
    return vec3f();
  }
  // The forces that follow take the velocity half a substep beyond the fraction.
  let phases = phasesAt(position, 0.5 * stage.span);
  let along = sea.wave / number;
  let height = position.y - sea.depth;
  if (position.y > surfaceAt(position, share) + 0.5) {
    return sea.frequency * sea.elevations.x * exp(-number * height) * (vec3f(Y) * sin(phases.x) - along * cos(phases.x));
  }
  let numbers = vec2f(1.0, 2.0) * number;
  let rising = exp(numbers * height);
  let mirrored = exp(-numbers * (position.y + sea.depth));
  let speeds = sea.speeds / (1.0 + exp(-2.0 * numbers * sea.depth));
  return along * (dot(speeds * (rising + mirrored), cos(phases)) - sea.undertow) + vec3f(Y) * dot(speeds * (rising - mirrored), sin(phases));
}

fn run(index: u32) {
  let cell = cellOf(index);
  let centre = (vec3f(cell) + 0.5) * SPACING;
  let zone = zoneAt(centre);
  if (index >= CELL_COUNT || zone.x <= 0.0) {
    return;
  }
  let taken = 1.0 - exp(-sea.rate * zone.x * stage.span);
  fraction[index] = snapped(mix(fraction[index], saturate(surfaceAt(centre, zone.y) / SPACING.y - f32(cell.y)), taken));
  for (var component = 0; component < DIMENSIONS; component++) {
    let wanted = sea.stream + zone.y * waveVelocity((vec3f(cell) + nodeOffset(component)) * SPACING, zone.y);
    let node = nodeIndex(component, cell);
    setPredicted(node, mix(predicted(node), wanted[component], taken));
  }
}
`;

/**
 * Zones along the box's sides, in which the fraction and the velocity relax toward those of the water round it, with the weight
 * (exp(s^3.5) − 1)/(e − 1) of Jacobsen and others (2012), for s from 0 to 1 at the face. They make waves, and absorb them.
 */
export class Relaxation {
  private isOn = false;
  private readonly buffer: GpuBuffer;
  private readonly kernel: Kernel;
  private readonly cellCount: number;

  public constructor({ fields, fraction }: TwoFluidFields) {
    const { gpu, grid } = fields;
    this.cellCount = grid.cellCount;
    this.buffer = gpu.buffer("sea", seaStruct.bytes);
    this.kernel = gpu.kernel({
      label: "relax to the sea",
      isRare: true,
      bindings: {
        stage: fields.stages.current,
        sea: uniform(this.buffer, seaStruct),
        fraction: writes(fraction, "f32"),
        ...writesField("predicted", fields.predicted, "f32"),
      },
      imports: [gridWgsl(grid), cellOfWgsl, fractionWgsl],
      code: RELAX,
    });
  }

  /** Takes that of the coming tick, or none for a closed tank. */
  public set(sea?: Sea): void {
    this.isOn = sea !== undefined;
    if (sea) {
      this.buffer.upload(seaStruct, [sea]);
    }
  }

  public apply(): void {
    this.kernel.dispatch(this.isOn ? this.cellCount : 0);
  }
}
