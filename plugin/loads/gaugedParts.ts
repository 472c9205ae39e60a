import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { PointRange } from "../../src/immersed/bodyTable.js";
import type { VertexStencils } from "../../src/loads/surface/vertexStencils.js";
import type { MarkerLayout } from "../../src/structure/markerLayout.js";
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

export function locateRigid(parts: readonly ImmersedBody[], { rows, model, box }: Simulation): GaugedPart[] {
  return parts.map((part) => {
    const { node, options, reading } = part.mesh.source;
    const row = rows.of(part);
    const found =
      row === undefined || !part.sent ? undefined : { sent: part.sent, range: model.table.ranges[row] };
    const pieces: readonly Piece[] = (found?.sent.shape.reading ?? reading)?.pieces ?? [];
    const meshes = pieces.map(({ surface: { mesh, vertexCount }, thinIndex }) => ({
      mesh,
      thinInstanceIndex: thinIndex ?? (mesh === node ? options.thinInstanceIndex : undefined),
      vertexCount,
    }));
    const markers = found && {
      ...found.range,
      toOriginAsync: () => Promise.resolve(found.sent.pose.position.subtract(found.sent.centre)),
      stencilsAsync: () => meshStencilsAsync(found.sent.shape, box.grid.dimensions),
    };
    return { meshes, markers };
  });
}

export function locateSoft(part: SoftPart, { rows, model, box }: Simulation): GaugedPart {
  const { rest, bound } = part;
  const meshes = [{ mesh: rest.mesh, vertexCount: rest.soup.positions.length / 3 }];
  const row = rows.of(part);
  const { structures } = part.host;
  if (row === undefined || !bound || !structures) {
    return { meshes };
  }
  const { summaries, ranges } = structures.table;
  const index = [...ranges.keys()].indexOf(bound.model);
  const markers = {
    ...model.table.ranges[row],
    // Its frame is the grid's. The centre that the CPU knows may be some ticks older than the stresses.
    toOriginAsync: async () =>
      Vector3.FromArray(summaryStruct.read(await summaries.readAsync(), index, "centre")).scaleInPlace(
        -box.grid.unit,
      ),
    stencilsAsync: () => softStencilsAsync(rest, rows.bodies[row].shape as MarkerLayout, box.grid.dimensions),
  };
  return { meshes, markers };
}
