import type { ComputeShader } from "@babylonjs/core/Compute/computeShader.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { endRenderPass, interceptEncoder } from "./babylonInternals.js";

/**
 * Records consecutive dispatches in one compute pass. Babylon opens a pass for each, which costs time, and wgpu on Metal
 * loses the device beyond about 680 in a submit. WebGPU orders the dispatches of a pass as it does the passes.
 */
class SharedPass {
  private pass?: GPUComputePassEncoder;
  private isDispatching = false;

  public constructor(engine: WebGPUEngine) {
    // What Babylon gets in place of a pass of its own, and cannot end.
    const borrowed = {
      setPipeline: (pipeline: GPUComputePipeline) => this.pass?.setPipeline(pipeline),
      setBindGroup: (index: number, group: GPUBindGroup) => this.pass?.setBindGroup(index, group),
      dispatchWorkgroups: (x: number, y: number, z: number) => this.pass?.dispatchWorkgroups(x, y, z),
      end: () => undefined,
    };
    const lender = { beginComputePass: () => borrowed } as unknown as GPUCommandEncoder;
    let owner: GPUCommandEncoder | undefined;
    interceptEncoder(engine, (encoder) => {
      // A pass of another encoder went with a lost device.
      this.pass = encoder === owner ? this.pass : undefined;
      owner = encoder;
      if (this.isDispatching) {
        this.pass ??= encoder.beginComputePass({ label: "fluid" });
        return lender;
      }
      this.pass?.end();
      this.pass = undefined;
      return encoder;
    });
  }

  public record(shader: ComputeShader, x: number, y: number, z: number): void {
    this.isDispatching = true;
    try {
      shader.dispatch(x, y, z);
    } finally {
      this.isDispatching = false;
    }
  }
}

const passes = new WeakMap<WebGPUEngine, SharedPass>();

/** Runs a `ComputeShader`'s dispatch in the open pass. Any other use of the engine's encoder ends that pass first. */
export function recordInSharedPass(
  engine: WebGPUEngine,
  shader: ComputeShader,
  x: number,
  y: number,
  z: number,
): void {
  let pass = passes.get(engine);
  if (!pass) passes.set(engine, (pass = new SharedPass(engine)));
  endRenderPass(engine);
  pass.record(shader, x, y, z);
}
