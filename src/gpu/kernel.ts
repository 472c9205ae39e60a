import type { StorageBuffer } from "@babylonjs/core/Buffers/storageBuffer.js";
import { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.computeShader.js";
import { FluidError } from "../fluidError.js";
import { retainPipeline } from "./babylonInternals.js";
import type { GpuBuffer } from "./gpuBuffer.js";
import { WORKGROUP_SIZE } from "./wgsl.js";

export interface Binding {
  readonly buffer: GpuBuffer;
  readonly addressSpace: string;
  readonly type: string;
}

/** Binds an array of `element` for reading. */
export function reads(buffer: GpuBuffer, element: string): Binding {
  return { buffer, addressSpace: "storage, read", type: `array<${element}>` };
}

/** Binds an array of `element` for reading and writing. */
export function writes(buffer: GpuBuffer, element: string): Binding {
  return { buffer, addressSpace: "storage, read_write", type: `array<${element}>` };
}

/** Binds one small record. */
export function uniform(buffer: GpuBuffer, type: string): Binding {
  return { buffer, addressSpace: "uniform", type };
}

export interface KernelSource {
  readonly label: string;
  /** The module's variables, by name. The code must use each one. */
  readonly bindings: Readonly<Record<string, Binding>>;
  /** Defines `fn run(index: u32)`, which guards against an index past the end. */
  readonly code: string;
  /** Set to define `fn run(group: u32, lane: u32)` instead, run by a whole workgroup for each item. */
  readonly cooperative?: boolean;
}

/** Workgroups in a row of a dispatch; WebGPU allows 65,535 in a dimension. */
const GROUPS_PER_ROW = 32768;

const ENTRY_POINT = /* wgsl */ `
const WORKGROUP_SIZE = ${WORKGROUP_SIZE}u;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  start(id.x + id.y * ${GROUPS_PER_ROW}u, lane);
}
`;
const START_INDEPENDENT = "fn start(group: u32, lane: u32) { run(group * WORKGROUP_SIZE + lane); }";
const START_COOPERATIVE = "fn start(group: u32, lane: u32) { run(group, lane); }";

/** A compute shader with its buffers. */
export class Kernel {
  private shader?: ComputeShader;
  private release?: () => void;
  private readonly bindings: readonly [string, Binding][];
  private bound: StorageBuffer[] = [];

  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly source: KernelSource,
  ) {
    this.bindings = Object.entries(source.bindings);
  }

  /** Must finish before `dispatch`: Babylon silently drops the dispatch of a shader that is not ready. */
  public async compileAsync(): Promise<void> {
    const { label, code, cooperative } = this.source;
    const declarations = this.bindings.map(
      ([name, { addressSpace, type }], slot) =>
        `@group(0) @binding(${slot}) var<${addressSpace}> ${name}: ${type};`,
    );
    const computeSource = [
      ...declarations,
      code,
      cooperative ? START_COOPERATIVE : START_INDEPENDENT,
      ENTRY_POINT,
    ];
    const bindingsMapping = Object.fromEntries(
      this.bindings.map(([name], binding) => [name, { group: 0, binding }]),
    );
    const shader = new ComputeShader(
      `fluid ${label}`,
      this.engine,
      { computeSource: computeSource.join("\n") },
      { bindingsMapping },
    );
    this.dispose();
    await new Promise<void>((resolve, reject) => {
      shader.onCompiled = () => {
        resolve();
      };
      shader.onError = (_, message) => {
        const cure = "Update the browser and the graphics driver, and report this if it stays.";
        reject(new FluidError("SHADER_FAILED", `The kernel "${label}" did not compile. ${cure}\n${message}`));
      };
      if (shader.isReady()) {
        resolve();
      }
      this.release = retainPipeline(this.engine, shader);
    });
    shader.fastMode = true;
    this.shader = shader;
    this.bound = [];
  }

  /** Records a run over `count` items. */
  public dispatch(count: number): void {
    const { shader, bindings, bound } = this;
    if (!shader) {
      throw new FluidError("SHADER_FAILED", `The kernel "${this.source.label}" ran before it was compiled.`);
    }
    if (count === 0) {
      return;
    }
    for (let slot = 0; slot < bindings.length; slot++) {
      const [name, { buffer }] = bindings[slot];
      if (bound[slot] !== buffer.storage) {
        bound[slot] = buffer.storage;
        shader.setStorageBuffer(name, buffer.storage);
        shader.triggerContextRebuild = true;
      }
    }
    const groups = this.source.cooperative ? count : Math.ceil(count / WORKGROUP_SIZE);
    shader.dispatch(Math.min(groups, GROUPS_PER_ROW), Math.ceil(groups / GROUPS_PER_ROW), 1);
  }

  public dispose(): void {
    this.release?.();
    this.release = undefined;
    this.shader = undefined;
  }
}
