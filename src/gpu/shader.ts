import { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import {
  buildPipelineAsync,
  createBindGroup,
  retainPipeline,
  supplyBindGroups,
  whenCompiled,
} from "./babylonInternals.js";
import type { Range } from "./memory.js";
import { recordInSharedPass } from "./sharedPass.js";

/** Workgroups in a row of a dispatch; WebGPU allows 65,535 in a dimension. */
export const GROUPS_PER_ROW = 32768;

/** Fields trade places at every stage, and a batch runs one shader for several kernels. Each way keeps its bind group. */
const KEPT_BIND_GROUPS = 8;

interface BindGroup {
  readonly ranges: readonly Range[];
  readonly groups: GPUBindGroup[];
}

const isSame = (a: Range, b: Range): boolean =>
  a.data === b.data && a.offset === b.offset && a.bytes === b.bytes;

/** A `ComputeShader` that binds ranges of buffers, where Babylon's own binds whole ones. */
export class Shader {
  /** Sends its dispatches that a batch holds back. */
  public flush?: () => void;
  private readonly shader: ComputeShader;
  private readonly release: () => void;
  /** The newest comes first. */
  private readonly bindGroups: BindGroup[] = [];
  private ranges: readonly Range[] = [];

  /** @param elementBytes - by binding: the size of an array's element, and 0 for a uniform */
  public constructor(
    private readonly engine: WebGPUEngine,
    public readonly label: string,
    public readonly source: string,
    public readonly elementBytes: readonly number[] = [],
  ) {
    this.shader = new ComputeShader(
      `fluid ${label}`,
      engine,
      { computeSource: source },
      { bindingsMapping: {} },
    );
    this.shader.fastMode = true;
    // The first call makes its module.
    this.shader.isReady();
    this.release = retainPipeline(engine, this.shader);
    supplyBindGroups(this.shader, (pipeline) => this.findBindGroup(pipeline).groups);
  }

  /** Rejects with the compiler's message. */
  public checkAsync(): Promise<void> {
    const { shader } = this;
    return new Promise((resolve, reject) => whenCompiled(shader, resolve, reject));
  }

  /** Without this, the first dispatch waits for the driver to build the pipeline. */
  public buildAsync(): Promise<void> {
    return buildPipelineAsync(this.engine, this.shader);
  }

  /** Records `groups` workgroups, in each of `layers` along z. */
  public dispatch(ranges: readonly Range[], groups: number, layers = 1): void {
    this.ranges = ranges;
    recordInSharedPass(
      this.engine,
      this.shader,
      Math.min(groups, GROUPS_PER_ROW),
      Math.ceil(groups / GROUPS_PER_ROW),
      layers,
    );
  }

  public dispose(): void {
    this.flush?.();
    this.release();
  }

  private findBindGroup(pipeline: GPUComputePipeline): BindGroup {
    const { bindGroups, ranges } = this;
    for (const kept of bindGroups) {
      let slot = 0;
      while (slot < ranges.length && isSame(kept.ranges[slot], ranges[slot])) {
        slot++;
      }
      if (slot === ranges.length) {
        return kept;
      }
    }
    bindGroups.unshift({
      ranges: ranges.map(({ data, offset, bytes }) => ({ data, offset, bytes })),
      groups: [createBindGroup(this.engine, pipeline, ranges)],
    });
    bindGroups.splice(KEPT_BIND_GROUPS);
    return bindGroups[0];
  }
}
