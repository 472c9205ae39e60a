import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { PortFlow } from "../bodies/portFlow.js";
import { checkNumber, invalidOption } from "../options/checks.js";
import type { FluidBody } from "../measure/fluidBody.js";

/** An inlet or outlet of set flow rate inside a volume, from `FluidVolume.addPort`. */
export class FluidPort {
  /** The flat cap through which the fluid is driven. */
  public readonly mesh: TransformNode;
  private readonly body: FluidBody;
  /** @internal */
  public readonly flow: PortFlow;

  /** @internal */
  public constructor(body: FluidBody, flow: PortFlow) {
    this.mesh = body.mesh;
    this.body = body;
    this.flow = flow;
  }

  /**
   * The flow through the cap along the port's direction, in m³/s. A new value is reached by the end of the next step.
   * Under a `Windkessel` it is the flow that was last measured, and cannot be set.
   */
  public get flowRate(): number {
    return this.flow.load ? this.flow.measured : this.flow.flowRate;
  }

  public set flowRate(flowRate: number) {
    const owner = `Fluid port "${this.mesh.name}"`;
    if (this.flow.load) {
      throw invalidOption(
        owner,
        "its Windkessel decides its flow. Set that one's pressure, or dispose it first.",
      );
    }
    this.flow.flowRate = checkNumber(owner, "flowRate", flowRate);
  }

  public get isDisposed(): boolean {
    return this.body.isDisposed;
  }

  /** Leaves the opening free. The mesh stays. */
  public dispose(): void {
    this.body.dispose();
  }
}
