import type { VertexBuffer } from "@babylonjs/core/Buffers/buffer.js";
import type { DataBuffer } from "@babylonjs/core/Buffers/dataBuffer.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { SolidParticleSystem } from "@babylonjs/core/Particles/solidParticleSystem.js";
import { readsField } from "../../../src/gpu/field.js";
import { reads, uniform, writes } from "../../../src/gpu/kernel.js";
import { triple, type Triple } from "../../../src/grid/grid.js";
import { gridWgsl } from "../../../src/grid/gridWgsl.js";
import { createSharedVertexBuffer } from "../../engine/presenter.js";
import { createAffine } from "../../mesh/affine.js";
import { readWorldToRef } from "../../mesh/bodyFrame.js";
import { mapPoints, toSpaceOf } from "../../soft/drawing/placement.js";
import { planAdvection } from "../../views/advection.js";
import type { FlowPass, PassContext } from "../../views/flowReader.js";
import { Solids } from "../../views/solids.js";
import type { ViewSource } from "../../views/viewSource.js";
import type { IFluidDebris, IFluidDebrisOptions } from "../effectOptions.js";
import { DebrisUpdate, moveWgsl, Piece, Placement, placeWgsl, RestPoint } from "./debrisKernels.js";
import { readPieces, type Pieces } from "./pieces.js";
import { slipLawOf, terminalVelocity } from "./settling.js";

/** Where walls and slip faces stop a piece's centre, in grid units. */
function limitsOf({ faces, grid }: ViewSource, radius: number): Record<"low" | "high", Triple> {
  const isClosed = (axis: number, side: number): boolean =>
    axis < grid.dimensions && ["wall", "slip"].includes(faces[2 * axis + side].kind);
  return {
    low: triple((axis) => (isClosed(axis, 0) ? radius : -1e30)),
    high: triple((axis) => (isClosed(axis, 1) ? grid.extent[axis] - radius : 1e30)),
  };
}

/** Moves a mesh's thin instances or solid particles on the GPU, at every tick. The mesh draws them from there. */
export function moveDebris(
  { source, gpu, presenter }: PassContext,
  mesh: Mesh,
  solidParticles: SolidParticleSystem | undefined,
  grain: IFluidDebrisOptions,
): FlowPass & Pick<IFluidDebris, "getPositionsAsync"> {
  const { grid, box } = source;
  const parameters = gpu.buffer("debris update", DebrisUpdate.bytes);
  const placement = gpu.buffer("debris placement", Placement.bytes);
  const states = gpu.buffer("debris", Piece.bytes);
  const points = gpu.buffer("debris at rest", RestPoint.bytes);
  const drawn = gpu.buffer("drawn debris", 16);
  const solids = new Solids(source, gpu);
  const move = gpu.kernel({
    label: "move debris",
    bindings: {
      update: uniform(parameters, DebrisUpdate),
      ...readsField("velocity", source.fields.velocity, "f32"),
      ...solids.binding,
      pieces: writes(states, Piece),
    },
    imports: [gridWgsl(grid), moveWgsl],
  });
  const place = gpu.kernel({
    label: "place debris",
    bindings: {
      placement: uniform(placement, Placement),
      pieces: reads(states, Piece),
      points: reads(points, RestPoint),
      drawn: writes(drawn, "f32"),
    },
    code: placeWgsl,
  });

  const wasAlwaysDrawn = mesh.alwaysSelectAsActiveMesh;
  const origin = Vector3.Zero();
  let pieces: Pieces;
  /** In world space. */
  let starts: Float64Array;
  /** The first of the mesh's buffers as it was left here. Another means that the user has given new pieces. */
  let watched: VertexBuffer | null;
  let data: DataBuffer;
  let isDrawn = false;

  function restart(): void {
    origin.copyFrom(source.origin);
    const count = starts.length / 3;
    states.upload(
      Piece,
      Array.from({ length: count }, (_, piece) => ({
        start: box.toGrid(Vector3.FromArray(starts, 3 * piece)),
      })),
    );
  }

  function takePieces(): void {
    pieces = readPieces(mesh, solidParticles);
    const { records, stride, offset, kinds, pieceOf } = pieces;
    starts = mapPoints(readWorldToRef(mesh, undefined, createAffine()), pieces.centres);
    restart();
    points.upload(
      RestPoint,
      Array.from({ length: records.length / stride }, (_, record) => ({
        position: records.subarray(stride * record + offset),
        piece: pieceOf(record),
      })),
    );
    drawn.reserve(records.byteLength);
    drawn.write(records);
    data = presenter.vertices(drawn, records.byteLength);
    [watched, isDrawn] = [mesh.getVertexBuffer(kinds[0]), false];
  }

  const isReplaced = (): boolean => mesh.getVertexBuffer(pieces.kinds[0]) !== watched;
  takePieces();
  return {
    isStale: isReplaced,
    afterTick({ duration, gravity }) {
      if (isReplaced()) {
        takePieces();
      }
      const { stokesRate, reynoldsRate, excess } = slipLawOf(source, grain);
      const { substeps } = planAdvection(
        duration,
        source.speed + terminalVelocity(source, grain, gravity).length() / grid.unit,
      );
      const count = starts.length / 3;
      parameters.upload(DebrisUpdate, [
        {
          ...limitsOf(source, grain.size / 2 / grid.unit),
          gravity: box.vectorToGrid(gravity),
          stream: box.vectorToGrid(source.flow),
          shift: box.vectorToGrid(source.origin.subtract(origin)),
          dt: duration / substeps,
          substeps,
          count,
          stokesRate,
          reynoldsRate: reynoldsRate * grid.unit,
          excess,
        },
      ]);
      solids.update();
      move.dispatch(count);
      gpu.submit();
    },
    update() {
      if (isReplaced()) {
        takePieces();
      }
      const { records, stride, offset } = pieces;
      const { unit } = grid;
      const toMesh = toSpaceOf(
        readWorldToRef(mesh, undefined, createAffine()),
        Float64Array.of(unit, 0, 0, 0, unit, 0, 0, 0, unit, 0, 0, 0),
      );
      const [x, y, z] = [0, 3, 6].map((start) => toMesh.subarray(start));
      placement.upload(Placement, [{ x, y, z, stride, offset, count: records.length / stride }]);
      place.dispatch(records.length / stride);
    },
    // Until there is something to draw, the mesh keeps its own buffers.
    onShown() {
      if (isDrawn || isReplaced()) {
        return;
      }
      const { records, stride, kinds, isInstanced } = pieces;
      const size = stride / kinds.length;
      kinds.forEach((kind, index) => {
        const buffer = createSharedVertexBuffer(mesh.getEngine(), data, kind, {
          stride,
          size,
          offset: size * index,
          instanced: isInstanced,
        });
        buffer.getFloatData = () => (isInstanced ? null : records);
        mesh.geometry?.setVerticesBuffer(buffer, isInstanced ? null : records.length / stride);
      });
      [watched, isDrawn, mesh.alwaysSelectAsActiveMesh] = [mesh.getVertexBuffer(kinds[0]), true, true];
    },
    clear: restart,
    dispose() {
      mesh.alwaysSelectAsActiveMesh = wasAlwaysDrawn;
      if (isDrawn && !mesh.isDisposed() && !isReplaced()) {
        pieces.restore();
      }
    },
    async getPositionsAsync() {
      const from = starts;
      const records = await states.readAsync((from.length / 3) * Piece.bytes);
      const travels = Piece.gather(records, "travel");
      return Float32Array.from(from, (start, at) => start + grid.unit * travels[at]);
    },
  };
}
