import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Piece } from "../mesh/soup.js";
import type { MarkerStresses } from "./markerStresses.js";
import { meshStencilsAsync } from "./meshStencils.js";
import type { IFluidSurfaceLoads, IFluidSurfaceRange, IFluidSurfaceSide } from "./surfaceLoads.js";

function drySide(vertexCount: number): IFluidSurfaceSide {
  return {
    pressure: new Float32Array(vertexCount),
    shear: new Float32Array(3 * vertexCount),
    probeLength: new Float32Array(vertexCount),
  };
}

/** Joins the parts of one body. A part that took no part in the last step has no stresses, and is dry. */
export async function assembleLoadsAsync(
  parts: readonly ImmersedBody[],
  measured: ReadonlyMap<ImmersedBody, MarkerStresses>,
): Promise<IFluidSurfaceLoads> {
  const ranges: IFluidSurfaceRange[] = [];
  let total = 0;
  const starts = parts.map((part) => {
    const { node, options, reading } = part.form.source;
    const pieces: readonly Piece[] = (measured.get(part)?.passage.shape.reading ?? reading)?.pieces ?? [];
    const start = total;
    for (const { surface, thinIndex } of pieces) {
      const { mesh, vertexCount } = surface;
      const thinInstanceIndex = thinIndex ?? (mesh === node ? options.thinInstanceIndex : undefined);
      ranges.push({ mesh, thinInstanceIndex, firstVertex: total, vertexCount });
      total += vertexCount;
    }
    return start;
  });

  const [pressureForce, viscousForce, torque] = [Vector3.Zero(), Vector3.Zero(), Vector3.Zero()];
  const loads = { ...drySide(total), back: drySide(total), ranges, pressureForce, viscousForce, torque };
  for (const [index, part] of parts.entries()) {
    const stresses = measured.get(part);
    if (stresses) {
      const stencils = await meshStencilsAsync(stresses.passage.shape, part.medium.box.grid.dimensions);
      stresses.writeSide(stencils, false, loads, starts[index]);
      stresses.writeSide(stencils, true, loads.back, starts[index]);
      stresses.addIntegralsTo(loads);
    }
  }
  return loads;
}
