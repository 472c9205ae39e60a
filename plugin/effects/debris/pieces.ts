import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { SolidParticleSystem } from "@babylonjs/core/Particles/solidParticleSystem.js";
import { thinInstanceMatrices, vertexRangeOf } from "../../sceneInternals.js";

/** A mesh's pieces as they were given, in the mesh's space. */
export interface Pieces {
  /** Three floats for each. */
  readonly centres: Float32Array;
  /** What the mesh draws from, in records of `stride` floats. Each has a point at `offset`, which moves with a piece. */
  readonly records: Float32Array;
  readonly stride: number;
  readonly offset: number;
  readonly pieceOf: (record: number) => number;
  /** The vertex buffers that the records fill, end to end. */
  readonly kinds: readonly string[];
  readonly isInstanced: boolean;
  /** Gives the mesh its own buffers back. */
  restore(): void;
}

function readThinInstances(mesh: Mesh): Pieces {
  const own = thinInstanceMatrices(mesh) ?? new Float32Array(16);
  const records = own.slice(0, 16 * Math.floor(own.length / 16));
  return {
    centres: Float32Array.from(
      { length: (3 * records.length) / 16 },
      (_, at) => records[16 * Math.floor(at / 3) + 12 + (at % 3)],
    ),
    records,
    stride: 16,
    offset: 12,
    pieceOf: (record) => record,
    kinds: ["world0", "world1", "world2", "world3"],
    isInstanced: true,
    restore() {
      const count = mesh.thinInstanceCount;
      mesh.thinInstanceSetBuffer("matrix", own, 16, false);
      mesh.thinInstanceCount = count;
    },
  };
}

function readSolidParticles(mesh: Mesh, { particles }: SolidParticleSystem): Pieces {
  const own = mesh.getVerticesData("position") ?? [];
  const records = Float32Array.from(own);
  const owners = new Uint32Array(records.length / 3);
  const centres = new Float32Array(3 * particles.length);
  particles.forEach((particle, piece) => {
    const [first, end] = vertexRangeOf(particle);
    owners.fill(piece, first, end);
    for (let at = 3 * first; at < 3 * end; at++) {
      centres[3 * piece + (at % 3)] += records[at] / (end - first);
    }
  });
  return {
    centres,
    records,
    stride: 3,
    offset: 0,
    pieceOf: (record) => owners[record],
    kinds: ["position"],
    isInstanced: false,
    restore: () => mesh.setVerticesData("position", own, true),
  };
}

export function readPieces(mesh: Mesh, solids?: SolidParticleSystem): Pieces {
  return solids ? readSolidParticles(mesh, solids) : readThinInstances(mesh);
}
