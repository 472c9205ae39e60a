import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { PointRange } from "../../src/immersed/bodyTable.js";
import type { VertexStencils } from "../../src/loads/surface/vertexStencils.js";
import { summaryStruct } from "../../src/structure/records.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Piece } from "../mesh/soup.js";
import type { Simulation } from "../simulation/simulation.js";
import type { SoftPart } from "../soft/softPart.js";
import { meshStencilsAsync, softStencilsAsync } from "./meshStencils.js";
import type { IFluidSurfaceRange } from "./surfaceLoads.js";

/** A part's markers in the solver's table. */
interface GaugedMarkers extends PointRange {
  /** From the point that its torque is about to the origin of its frame, in m. */
  readonly toOriginAsync: () => Promise<Vector3>;
  readonly stencilsAsync: () => Promise<VertexStencils>;
}

/** A part of a body, rigid or soft, as the last tick left it. */
export interface GaugedPart {
  readonly meshes: readonly Omit<IFluidSurfaceRange, "firstVertex">[];
  /** None if it took no part in that tick. */
  readonly markers?: GaugedMarkers;
}

export function locateRigid(
  parts: readonly ImmersedBody[],
  { sentBodies, solver, box }: Simulation,
): GaugedPart[] {
  const present = new Map(
    sentBodies.map((passage, index) => [passage.body, { passage, range: solver.table.ranges[index] }]),
  );
  return parts.map((part) => {
    const { node, options, reading } = part.mesh.source;
    const found = present.get(part);
    const pieces: readonly Piece[] = (found?.passage.shape.reading ?? reading)?.pieces ?? [];
    const meshes = pieces.map(({ surface: { mesh, vertexCount }, thinIndex }) => ({
      mesh,
      thinInstanceIndex: thinIndex ?? (mesh === node ? options.thinInstanceIndex : undefined),
      vertexCount,
    }));
    const markers = found && {
      ...found.range,
      toOriginAsync: () => Promise.resolve(found.passage.pose.position.subtract(found.passage.centre)),
      stencilsAsync: () => meshStencilsAsync(found.passage.shape, box.grid.dimensions),
    };
    return { meshes, markers };
  });
}

export function locateSoft(
  { rest, bound }: SoftPart,
  { sentBodies, structures, solver, box }: Simulation,
): GaugedPart {
  const meshes = [{ mesh: rest.mesh, vertexCount: rest.soup.positions.length / 3 }];
  const index = structures.findIndex(({ model }) => model === bound?.model);
  const summaries = solver.structures?.table.summaries;
  if (index < 0 || !summaries) {
    return { meshes };
  }
  const markers = {
    ...solver.table.ranges[sentBodies.length + index],
    // Its frame is the grid's. The centre that the CPU knows may be some ticks older than the stresses.
    toOriginAsync: async () =>
      Vector3.FromArray(summaryStruct.read(await summaries.readAsync(), index, "centre")).scaleInPlace(
        -box.grid.unit,
      ),
    stencilsAsync: () => softStencilsAsync(rest, structures[index].layout, box.grid.dimensions),
  };
  return { meshes, markers };
}
