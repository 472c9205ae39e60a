import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import { readsField } from "../../src/gpu/field.js";
import { uniform, writes, type Bindable } from "../../src/gpu/kernel.js";
import type { Range } from "../../src/gpu/memory.js";
import { wgsl, type WgslModule } from "../../src/gpu/module.js";
import { Struct } from "../../src/gpu/struct.js";
import { float } from "../../src/gpu/wgsl.js";
import { gridWgsl } from "../../src/grid/gridWgsl.js";
import { advectionWgsl, planAdvection } from "../views/advection.js";
import type { FlowPass, PassContext } from "../views/flowReader.js";
import { terminalVelocity } from "./debris/settling.js";
import type { IFluidDebris, IFluidDebrisOptions } from "./effectOptions.js";

type Carrier = FlowPass & Partial<Pick<IFluidDebris, "getPositionsAsync">>;

const ParticleUpdate = new Struct("ParticleUpdate", {
  /** The box's low corner, in m, world space. */
  origin: "vec3f",
  /** The length of each of `substeps`, in s. */
  dt: "f32",
  /** The velocity of the free stream, in m/s. */
  stream: "vec3f",
  substeps: "u32",
  /** The particles' velocity through the fluid, in m/s. */
  drift: "vec3f",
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
  let elapsed = parameters.dt * f32(parameters.substeps);
  if (!isInBox(start)) {
    return elapsed * (parameters.stream + parameters.drift);
  }
  return UNIT * (advected(start, parameters.dt, parameters.substeps) - start) + elapsed * parameters.drift;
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
function createAdvection({ source, gpu }: PassContext, drift: Vector3, particles: Bindable, runWgsl: string) {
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
      { origin, stream, drift: drift.asArray(), count, stride, ...planAdvection(elapsed, source.speed) },
    ]);
    kernel.dispatch(count);
  };
}

function carryOnGpu(context: PassContext, system: GPUParticleSystem, drift: Vector3): FlowPass {
  const target: { memory?: Range } = {};
  const advect = createAdvection(context, drift, target as Bindable, moveWgsl);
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
function carryOnCpu(context: PassContext, system: ParticleSystem, drift: Vector3): Carrier {
  const points = context.gpu.buffer("particles", 12);
  const advect = createAdvection(context, drift, points, forecastWgsl);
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
    getPositionsAsync: () =>
      Promise.resolve(Float32Array.from(system.particles.flatMap(({ position }) => position.asArray()))),
  };
}

/** Gives the pass that adds the fluid's motion to that of a system's particles. With a `grain` they also settle, at its terminal velocity. */
export async function loadCarrierAsync(
  system: ParticleSystem | GPUParticleSystem,
  grain?: IFluidDebrisOptions,
): Promise<(context: PassContext) => Carrier> {
  const isOnCpu = system.getClassName() === "ParticleSystem";
  const isByFeedback = !isOnCpu && !system.getScene()?.getEngine().isWebGPU;
  const onGpu = isByFeedback ? (await import("./feedbackParticles.js")).carryByFeedback : carryOnGpu;
  return (context) => {
    const drift = Vector3.Zero();
    return {
      ...(isOnCpu
        ? carryOnCpu(context, system as ParticleSystem, drift)
        : onGpu(context, system as GPUParticleSystem, drift)),
      afterTick: ({ gravity }) => grain && drift.copyFrom(terminalVelocity(context.source, grain, gravity)),
    };
  };
}
