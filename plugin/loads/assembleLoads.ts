import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { GaugedPart } from "./gaugedParts.js";
import type { MarkerStresses } from "./markerStresses.js";
import type { IFluidSurfaceLoads, IFluidSurfaceRange, IFluidSurfaceSide } from "./surfaceLoads.js";

function drySide(vertexCount: number): IFluidSurfaceSide {
  return {
    pressure: new Float32Array(vertexCount),
    shear: new Float32Array(3 * vertexCount),
    probeLength: new Float32Array(vertexCount),
  };
}

/** Joins the parts of one body. A part that took no part in the last tick has no stresses, and is dry. */
export async function assembleLoadsAsync(
  parts: readonly GaugedPart[],
  measured: ReadonlyMap<GaugedPart, MarkerStresses>,
): Promise<IFluidSurfaceLoads> {
  const ranges: IFluidSurfaceRange[] = [];
  let total = 0;
  const starts = parts.map(({ meshes }) => {
    const start = total;
    for (const mesh of meshes) {
      ranges.push({ ...mesh, firstVertex: total });
      total += mesh.vertexCount;
    }
    return start;
  });

  const [pressureForce, viscousForce, torque] = [Vector3.Zero(), Vector3.Zero(), Vector3.Zero()];
  const loads = { ...drySide(total), back: drySide(total), ranges, pressureForce, viscousForce, torque };
  for (const [index, part] of parts.entries()) {
    const stresses = measured.get(part);
    if (stresses && part.markers) {
      const stencils = await part.markers.stencilsAsync();
      stresses.writeSide(stencils, false, loads, starts[index]);
      stresses.writeSide(stencils, true, loads.back, starts[index]);
      stresses.addIntegralsTo(loads);
    }
  }
  return loads;
}
