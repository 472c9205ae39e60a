// Watches the WebGPU API from outside, so the counts owe nothing to the plugin's own book-keeping.

/** One compute pass, as it was recorded. */
export interface Dispatch {
  /** The kernel's WGSL. */
  readonly source: string;
  readonly pipeline: GPUComputePipeline;
  readonly bindGroup: GPUBindGroup;
  readonly size: [number, number?, number?];
}

/** A dispatch, or a buffer that was cleared. */
export type Command = Dispatch | { readonly cleared: GPUBuffer };

export interface Recording {
  /** The commands of each submission that had a dispatch. */
  readonly submissions: Command[][];
  readbacks: number;
  /** Shader modules and compute pipelines that were made. */
  compilations: number;
  /** Buffers and bind groups that were made. */
  allocations: number;
}

export const isDispatch = (command: Command): command is Dispatch => "source" in command;

type Method = (this: object, ...parameters: never[]) => unknown;

/** Lets `see` know of every call of a method. Returns the function that stops it. */
function watch<Owner extends object, Name extends keyof Owner>(
  { prototype }: { prototype: Owner },
  name: Name,
  see: Owner[Name] extends (...parameters: infer Parameters) => infer Result
    ? (parameters: Parameters, result: Result, owner: Owner) => void
    : never,
): () => void {
  const original = prototype[name];
  prototype[name] = function (this: object, ...parameters: never[]) {
    const result = (original as Method).apply(this, parameters);
    (see as (...seen: unknown[]) => void)(parameters, result, this);
    return result;
  } as Owner[Name];
  return () => (prototype[name] = original);
}

/** It must exist before the kernels that it is to name are compiled. */
export class Recorder {
  private lastDevice?: GPUDevice;
  private readonly sources = new WeakMap<object, string>();
  private readonly stops = [
    watch(GPUDevice, "createShaderModule", ([{ code }], module, device) => {
      this.sources.set(module, code);
      this.lastDevice = device;
    }),
    watch(GPUDevice, "createComputePipeline", ([{ compute }], pipeline) => this.name(pipeline, compute)),
    watch(GPUDevice, "createComputePipelineAsync", ([{ compute }], building) => {
      building.then((pipeline) => this.name(pipeline, compute)).catch(() => undefined);
    }),
  ];

  /** The device that last compiled a kernel. */
  public get device(): GPUDevice {
    if (!this.lastDevice) {
      throw new Error("No kernel has been compiled since the recorder was made.");
    }
    return this.lastDevice;
  }

  /** What the GPU is asked to do while `workAsync` runs. */
  public async recordAsync(workAsync: () => Promise<unknown>): Promise<Recording> {
    const recording: Recording = { submissions: [], readbacks: 0, compilations: 0, allocations: 0 };
    let commands: Command[] = [];
    let pipeline: GPUComputePipeline;
    let bindGroup: GPUBindGroup;
    const stops = [
      watch(GPUComputePassEncoder, "setPipeline", ([chosen]) => (pipeline = chosen)),
      watch(GPUComputePassEncoder, "setBindGroup", ([, chosen]) => (bindGroup = chosen ?? bindGroup)),
      watch(GPUComputePassEncoder, "dispatchWorkgroups", (size) =>
        commands.push({ source: this.sources.get(pipeline) ?? "", pipeline, bindGroup, size }),
      ),
      watch(GPUCommandEncoder, "clearBuffer", ([cleared]) => commands.push({ cleared })),
      watch(GPUQueue, "submit", () => {
        if (commands.some(isDispatch)) {
          recording.submissions.push(commands);
        }
        commands = [];
      }),
      watch(GPUBuffer, "mapAsync", () => recording.readbacks++),
      watch(GPUDevice, "createShaderModule", () => recording.compilations++),
      watch(GPUDevice, "createComputePipeline", () => recording.compilations++),
      watch(GPUDevice, "createComputePipelineAsync", () => recording.compilations++),
      watch(GPUDevice, "createBuffer", () => recording.allocations++),
      watch(GPUDevice, "createBindGroup", () => recording.allocations++),
    ];
    try {
      await workAsync();
    } finally {
      stops.reverse().forEach((stop) => stop());
    }
    return recording;
  }

  public dispose(): void {
    this.stops.forEach((stop) => stop());
  }

  private name(pipeline: GPUComputePipeline, { module }: GPUProgrammableStage): void {
    this.sources.set(pipeline, this.sources.get(module) ?? "");
  }
}
