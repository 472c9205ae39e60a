import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { AbstractMesh } from "@babylonjs/core/Meshes/abstractMesh.js";
import { PROBE_CHOICES, DEFAULT_STRESS_METHOD, type StressMethod } from "../../src/loads/surface/records.js";
import { checkBoolean, checkChoice, checkKeys } from "../options/checks.js";

/** How the stresses are carried from the flow to the surface. The defaults are the most accurate on coarse grids. */
export interface IFluidSurfaceLoadsOptions {
  /** The order of the Taylor series from each probe back to the surface. Default `"2+"`. */
  order?: 1 | 2 | "2+";
  /**
   * `"centered"` probes are 2.5 cell diagonals long, and `"offCentered"` ones 1.5. `"auto"`, the default, is
   * off-centred with `wallConditions` and centred without, and shortens wherever a gap is too narrow.
   */
  probe?: "auto" | "centered" | "offCentered";
  /** Whether the wall's own motion fixes one more term of the series. Default `true`, unless the fluid thins. */
  wallConditions?: boolean;
}

/** The stresses on one side of a surface, by vertex. They are zero where it is dry. */
export interface IFluidSurfaceSide {
  /** In Pa, as `sampleAsync` gives it: without the hydrostatic part. */
  readonly pressure: Float32Array;
  /** x, y, z of the fluid's viscous traction on the surface, in Pa, world space. */
  readonly shear: Float32Array;
  /** How far from the surface the flow was read, in m. Zero marks a dry vertex. */
  readonly probeLength: Float32Array;
}

/** Where one mesh's vertices lie in the arrays of a side. */
export interface IFluidSurfaceRange {
  readonly mesh: AbstractMesh;
  readonly thinInstanceIndex?: number;
  readonly firstVertex: number;
  readonly vertexCount: number;
}

/** The stresses on a solid's wet side, or on the side of a sheet to which its vertex normals point. */
export interface IFluidSurfaceLoads extends IFluidSurfaceSide {
  /** The other side of sheets. It is dry on solids. */
  readonly back: IFluidSurfaceSide;
  /** The body's mesh first, then its children. */
  readonly ranges: readonly IFluidSurfaceRange[];
  /** The integral of the pressure over both sides, in N, world space. It holds no buoyancy. */
  readonly pressureForce: Vector3;
  /** The integral of the shear over both sides, in N. With `pressureForce` it estimates `force − buoyancy`. */
  readonly viscousForce: Vector3;
  /** The moment of both forces, in N·m, about the same point as the body's `torque`, without buoyancy. */
  readonly torque: Vector3;
}

const ORDERS = [1, 2, "2+"] as const;

export function checkSurfaceLoadsOptions(owner: string, options: unknown = {}): StressMethod {
  const {
    order = ORDERS[DEFAULT_STRESS_METHOD.terms - 1],
    probe = DEFAULT_STRESS_METHOD.probe,
    wallConditions,
  } = checkKeys(owner, options, ["order", "probe", "wallConditions"]);
  return {
    terms: 1 + ORDERS.indexOf(checkChoice(owner, "order", order, ORDERS)),
    probe: checkChoice(owner, "probe", probe, PROBE_CHOICES),
    wallConditions:
      wallConditions === undefined ? undefined : checkBoolean(owner, "wallConditions", wallConditions),
  };
}
