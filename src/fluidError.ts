/** What went wrong. A code keeps its meaning in every release; docs/troubleshooting.md lists the cures. */
export type FluidErrorCode =
  | "WEBGPU_REQUIRED"
  | "INVALID_OPTION"
  | "INVALID_BOUNDARIES"
  | "GRID_TOO_LARGE"
  | "INVALID_MESH"
  | "MESH_TOO_LARGE"
  | "SHADER_FAILED"
  | "DISPOSED"
  | "FLOW_DIVERGED"
  | "DEVICE_LOST"
  | "INVALID_STATE"
  | "STATE_MISMATCH"
  | "PACKAGE_MISSING"
  | "UNSUPPORTED_BABYLON"
  | "VIDEO_UNSUPPORTED";

/** An error whose message names the option or mesh at fault, the cause and the cure. */
export class FluidError extends Error {
  public override readonly name = "FluidError";

  public constructor(
    /** Stable across releases, unlike the message. */
    public readonly code: FluidErrorCode,
    message: string,
  ) {
    super(message);
  }
}
