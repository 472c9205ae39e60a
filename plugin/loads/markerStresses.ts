import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { stressStruct } from "../../src/loads/surface/records.js";
import { STENCIL_SIZE, type VertexStencils } from "../../src/loads/surface/vertexStencils.js";
import type { Units } from "../medium/units.js";
import type { IFluidSurfaceLoads, IFluidSurfaceSide } from "./surfaceLoads.js";

const [LEVER, AREA, NORMAL, PRESSURE, SHEAR, PROBE_LENGTH] = (
  ["lever", "area", "normal", "pressure", "shear", "probeLength"] as const
).map((field) => stressStruct.offsetOf(field));

/** The stresses on one part's markers, as they came from the GPU. */
export class MarkerStresses {
  /**
   * @param toOrigin - from the point that moments are taken about to the origin of the records' levers, in m
   * @param zero - the value in the records that counts as no pressure
   */
  public constructor(
    private readonly units: Units,
    private readonly toOrigin: Vector3,
    private readonly records: Float32Array,
    private readonly zero: number,
  ) {}

  /** Adds the integrals over the markers' patches, which do not depend on the mesh's own vertices. */
  public addIntegralsTo(totals: Pick<IFluidSurfaceLoads, "pressureForce" | "viscousForce" | "torque">): void {
    const { records, toOrigin } = this;
    const { length: unit, volume, pressure: pascals } = this.units;
    const [push, drag, lever] = [new Vector3(), new Vector3(), new Vector3()];
    for (let at = 0; at < records.length; at += stressStruct.words) {
      const newtons = (pascals * records[at + AREA] * volume) / unit;
      push.fromArray(records, at + NORMAL).scaleInPlace(newtons * (this.zero - records[at + PRESSURE]));
      drag.fromArray(records, at + SHEAR).scaleInPlace(newtons);
      lever.fromArray(records, at + LEVER).scaleInPlace(unit);
      totals.pressureForce.addInPlace(push);
      totals.viscousForce.addInPlace(drag);
      totals.torque.addInPlace(lever.addInPlace(toOrigin).cross(push.addInPlace(drag)));
    }
  }

  /** Interpolates to the vertices' fronts, or to their backs. A vertex is wet where its best marker is. */
  public writeSide(
    stencils: VertexStencils,
    isBack: boolean,
    side: IFluidSurfaceSide,
    firstVertex: number,
  ): void {
    const { records } = this;
    const { sides, weights } = stencils;
    const { length: unit, pressure: pascals } = this.units;
    const recordOf = (entry: number): number => stressStruct.words * (sides[entry] ^ Number(isBack));
    for (let first = 0; first < sides.length; first += STENCIL_SIZE) {
      const best = recordOf(first);
      if (weights[first] === 0 || records[best + AREA] === 0) continue;
      const vertex = firstVertex + first / STENCIL_SIZE;
      side.probeLength[vertex] = unit * records[best + PROBE_LENGTH];
      for (let entry = first; entry < first + STENCIL_SIZE; entry++) {
        const at = records[recordOf(entry) + AREA] > 0 ? recordOf(entry) : best;
        const weight = pascals * weights[entry];
        side.pressure[vertex] += weight * (records[at + PRESSURE] - this.zero);
        for (let axis = 0; axis < 3; axis++)
          side.shear[3 * vertex + axis] += weight * records[at + SHEAR + axis];
      }
    }
  }
}
