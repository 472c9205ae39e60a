import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { readsField } from "../../src/gpu/field.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { uniform, writes, type Bindable } from "../../src/gpu/kernel.js";
import type { Range } from "../../src/gpu/memory.js";
import { wgsl, type WgslModule } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import { float } from "../../src/gpu/wgsl.js";
import { gridWgsl } from "../../src/grid/gridWgsl.js";
import { invalidOption, invalidValue } from "../options/checks.js";
import { advectionWgsl, planAdvection } from "../views/advection.js";
import { FlowReader, type FlowPass } from "../views/flowReader.js";
import type { ViewSource } from "../views/viewSource.js";

const ParticleUpdate = new Struct("ParticleUpdate", {
  /** The box's low corner, in m, world space. */
  origin: "vec3f",
  /** The length of each of `substeps`, in s. */
  dt: "f32",
  /** The velocity of the free stream, in m/s. */
  stream: "vec3f",
  substeps: "u32",
  count: "u32",
  /** Floats from one particle to the next. Each starts with its position. */
  stride: "u32",
});

/** @param unit - the length of a grid unit, in m */
const travelWgsl = (unit: number): WgslModule => wgsl({
  imports: [advectionWgsl],
  needs: ["grid", "parameters", "particles"],
})`
const UNIT = ${float(unit)};

fn positionOfParticle(index: u32) -> vec3f {
  let first = index * parameters.stride;
  return vec3f(particles[first], particles[first + 1u], particles[first + 2u]);
}

fn setParticle(index: u32, value: vec3f) {
  for (var axis = 0u; axis < 3u; axis++) {
    particles[index * parameters.stride + axis] = value[axis];
  }
}

// The displacement over all substeps, in m. Beyond the box a particle goes with the stream.
fn travelFrom(world: vec3f) -> vec3f {
  let start = (world - parameters.origin) / UNIT;
  if (!isInBox(start)) {
    return parameters.dt * f32(parameters.substeps) * parameters.stream;
  }
  return UNIT * (advected(start, parameters.dt, parameters.substeps) - start);
}
`;

/** Moves particles that live on the GPU. */
const moveWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < parameters.count) {
    let position = positionOfParticle(index);
    setParticle(index, position + travelFrom(position));
  }
}
`;

/** Replaces a position with the mean velocity that the particle will have once the answer has come back. */
const forecastWgsl = /* wgsl */ `
fn run(index: u32) {
  if (index < parameters.count) {
    let position = positionOfParticle(index);
    setParticle(index, travelFrom(position + travelFrom(position)) / (parameters.dt * f32(parameters.substeps)));
  }
}
`;

/** Returns the function that runs a kernel over particles, for a time. */
function createAdvection(source: ViewSource, gpu: GpuContext, particles: Bindable, runWgsl: string) {
  const { grid } = source;
  const parameters = gpu.buffer("particle update", ParticleUpdate.bytes);
  const kernel = gpu.kernel({
    label: "carry particles",
    bindings: {
      parameters: uniform(parameters, ParticleUpdate),
      ...readsField("velocity", source.fields.velocity, "f32"),
      particles: writes(particles, "f32"),
    },
    imports: [gridWgsl(grid), travelWgsl(grid.unit)],
    code: runWgsl,
  });
  return (count: number, stride: number, elapsed: number): void => {
    const [origin, stream] = [source.origin.asArray(), source.flow.asArray()];
    parameters.upload(ParticleUpdate, [
      { origin, stream, count, stride, ...planAdvection(elapsed, source.speed) },
    ]);
    kernel.dispatch(count);
  };
}

function carryOnGpu(source: ViewSource, gpu: GpuContext, system: GPUParticleSystem): FlowPass {
  const target: { memory?: Range } = {};
  const advect = createAdvection(source, gpu, target as Bindable, moveWgsl);
  return {
    update(elapsed) {
      // Babylon makes the buffers in the system's first frame, and swaps them in each.
      const positions = (system.vertexBuffers as Partial<typeof system.vertexBuffers> | undefined)?.position;
      const data = positions?.getBuffer();
      if (positions && data && elapsed > 0) {
        target.memory = { data, offset: 0, bytes: data.capacity };
        advect(system.getActiveCount(), positions.byteStride / 4, elapsed);
      }
    },
  };
}

/** No frame waits: particles move at the velocities last read, which were forecast for now. */
function carryOnCpu(source: ViewSource, gpu: GpuContext, system: ParticleSystem): FlowPass {
  const points = gpu.buffer("particles", 12);
  const advect = createAdvection(source, gpu, points, forecastWgsl);
  let known: { slots: Map<number, number>; velocities: Float32Array } = {
    slots: new Map(),
    velocities: new Float32Array(),
  };
  let [isReading, sinceRequest] = [false, 0];
  const velocity = Vector3.Zero();

  async function readAsync(): Promise<void> {
    const { particles } = system;
    const slots = new Map(particles.map(({ id }, slot) => [id, slot]));
    const positions = new Float32Array(3 * particles.length);
    particles.forEach(({ position }, slot) => position.toArray(positions, 3 * slot));
    points.reserve(positions.byteLength);
    points.write(positions);
    advect(particles.length, 3, sinceRequest);
    [isReading, sinceRequest] = [true, 0];
    // The whole buffer, so that its staging memory serves again. A read fails only when the device has gone.
    const velocities = await points.readAsync().catch(() => new Float32Array());
    known = { slots: velocities.length > 0 ? slots : new Map<number, number>(), velocities };
    isReading = false;
  }

  return {
    update(elapsed) {
      sinceRequest = (isReading || known.slots.size > 0 ? sinceRequest : 0) + elapsed;
      if (!isReading && sinceRequest > 0 && system.particles.length > 0) {
        void readAsync();
      } else if (!isReading && system.particles.length === 0) {
        known.slots.clear();
      }
      for (const { id, position } of system.particles) {
        const slot = known.slots.get(id);
        if (slot !== undefined) {
          Vector3.FromArrayToRef(known.velocities, 3 * slot, velocity).scaleAndAddToRef(elapsed, position);
        }
      }
    },
  };
}

/** Adds the fluid's motion to that of a system's particles, until either is disposed. */
export function carryParticles(source: ViewSource, particles: unknown): FlowReader {
  const owner = `Fluid volume "${source.name}"`;
  const given = particles as Partial<IParticleSystem> | undefined;
  const kind = given?.getClassName?.();
  if ((kind !== "ParticleSystem" && kind !== "GPUParticleSystem") || given?.getScene?.() !== source.scene) {
    throw invalidValue(
      owner,
      "particles",
      particles,
      "a ParticleSystem or a GPUParticleSystem of this scene",
    );
  }
  const system = particles as ParticleSystem | GPUParticleSystem;
  if (system.isLocal) {
    throw invalidOption(
      owner,
      `the particles of "${system.name}" are in their emitter's space. Set isLocal to false.`,
    );
  }
  const reader = new FlowReader(source, (gpu) =>
    kind === "ParticleSystem"
      ? carryOnCpu(source, gpu, system as ParticleSystem)
      : carryOnGpu(source, gpu, system as GPUParticleSystem),
  );
  const observer = system.onDisposeObservable.add(() => reader.dispose());
  reader.onDisposeObservable.add(() => observer.remove(true));
  return reader;
}
