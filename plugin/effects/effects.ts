// The effects' options and handles. Their kernels are loaded on first use.
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { GPUParticleSystem } from "@babylonjs/core/Particles/gpuParticleSystem.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import type { SolidParticleSystem } from "@babylonjs/core/Particles/solidParticleSystem.js";
import { FluidError } from "../../src/fluidError.js";
import { triple } from "../../src/grid/grid.js";
import { checkKeys, checkNumber, invalidOption, invalidValue, isRecord } from "../options/checks.js";
import { createVolumeTexture, fitTexels } from "../views/drawing/volumeTexture.js";
import { FlowReader, type FlowPass, type PassContext } from "../views/flowReader.js";
import type { ViewSource } from "../views/viewSource.js";
import type { IFluidDebris, IFluidDebrisOptions, IFluidVelocityTexture } from "./effectOptions.js";

const ownerOf = ({ name }: ViewSource): string => `Fluid volume "${name}"`;

function placeTexture({ grid }: ViewSource, center: Vector3, matrix: Matrix): Matrix {
  const scales = Vector3.One().divideInPlace(Vector3.FromArray(grid.size));
  const shift = center.multiply(scales).negateInPlace().addInPlaceFromFloats(0.5, 0.5, 0.5);
  return Matrix.ScalingToRef(scales.x, scales.y, scales.z, matrix).setTranslation(shift);
}

/** The texture keeps its identity and its size through a lost device and a restart. */
export class VelocityTexture extends FlowReader implements IFluidVelocityTexture {
  public readonly texture: RawTexture3D;
  public readonly worldToTexture: Matrix;

  public constructor(source: ViewSource, options: unknown = {}) {
    const owner = `Velocity texture of fluid volume "${source.name}"`;
    const { resolution } = checkKeys(owner, options, ["resolution"]);
    const { cells, extent } = source.grid;
    const count =
      resolution === undefined
        ? 0
        : checkNumber(owner, "resolution", resolution, { min: 2, max: 2048, integer: true });
    const texels = fitTexels(
      source,
      count ? triple((axis) => (count * extent[axis]) / Math.max(...extent)) : cells,
    );
    const texture = createVolumeTexture(source, "velocity", texels);
    const matrix = placeTexture(source, source.box.center, new Matrix());
    const onShown = (origin: Vector3): void =>
      void placeTexture(source, source.box.center.add(origin).subtractInPlace(source.origin), matrix);
    super(
      source,
      import("./velocityTexture.js").then(({ fillTexture }) => (context) => ({
        ...fillTexture(context, texture, texels),
        onShown,
      })),
    );
    this.texture = texture;
    this.worldToTexture = matrix;
    this.onDisposeObservable.add(() => texture.dispose());
  }
}

/** None if it is no particle system of this scene. */
function checkParticles(
  source: ViewSource,
  particles: unknown,
): ParticleSystem | GPUParticleSystem | undefined {
  const given = particles as Partial<IParticleSystem> | undefined;
  const kind = given?.getClassName?.();
  if ((kind !== "ParticleSystem" && kind !== "GPUParticleSystem") || given?.getScene?.() !== source.scene) {
    return undefined;
  }
  if (given.isLocal) {
    throw invalidOption(
      ownerOf(source),
      `the particles of "${String(given.name)}" are in their emitter's space. Set isLocal to false.`,
    );
  }
  return particles as ParticleSystem | GPUParticleSystem;
}

function endWith<Reader extends FlowReader>(
  reader: Reader,
  {
    onDisposeObservable,
  }: { onDisposeObservable: { add(end: () => void): { remove(defer: boolean): void } } },
): Reader {
  const observer = onDisposeObservable.add(() => reader.dispose());
  reader.onDisposeObservable.add(() => observer.remove(true));
  return reader;
}

async function loadCarrierAsync(
  system: ParticleSystem | GPUParticleSystem,
  grain?: IFluidDebrisOptions,
): Promise<(context: PassContext) => FlowPass> {
  return (await import("./carriedParticles.js")).loadCarrierAsync(system, grain);
}

/** Adds the fluid's motion to that of a system's particles, until either is disposed. */
export function carryParticles(source: ViewSource, particles: unknown): FlowReader {
  const system = checkParticles(source, particles);
  if (!system) {
    throw invalidValue(
      ownerOf(source),
      "particles",
      particles,
      "a ParticleSystem or a GPUParticleSystem of this scene",
    );
  }
  return endWith(new FlowReader(source, loadCarrierAsync(system)), system);
}

class Debris
  extends FlowReader<FlowPass & Partial<Pick<IFluidDebris, "getPositionsAsync">>>
  implements IFluidDebris
{
  public async getPositionsAsync(): Promise<Float32Array> {
    await this.whenReadyAsync();
    const pass = this.update() ?? this.pass;
    if (this.isDisposed) {
      throw new FluidError(
        "DISPOSED",
        `${ownerOf(this.source)}: the debris has been disposed. Add it again.`,
      );
    }
    if (!pass?.getPositionsAsync) {
      throw invalidOption(
        ownerOf(this.source),
        "only Babylon knows where a GPUParticleSystem's particles are. Use thin instances.",
      );
    }
    return pass.getPositionsAsync();
  }
}

const carriedMeshes = new WeakSet<Mesh>();

/** Has drag, weight and buoyancy move the pieces of a source, until either is disposed. */
export function addDebris(source: ViewSource, pieces: unknown, options: unknown): Debris {
  const owner = `Debris of fluid volume "${source.name}"`;
  const given = checkKeys(owner, options, ["size", "density"]);
  const grain = {
    size: checkNumber(owner, "size", given.size, { above: 0 }),
    density: checkNumber(owner, "density", given.density, { min: 0 }),
  };
  const system = checkParticles(source, pieces);
  if (system) {
    return endWith(new Debris(source, loadCarrierAsync(system, grain)), system);
  }
  const solids =
    isRecord(pieces) && "nbParticles" in pieces ? (pieces as unknown as SolidParticleSystem) : undefined;
  const mesh: unknown = solids?.mesh ?? pieces;
  if (
    !(mesh instanceof Mesh) ||
    mesh.isDisposed() ||
    mesh.getScene() !== source.scene ||
    !(solids || mesh.thinInstanceCount > 0)
  ) {
    const wanted =
      "a mesh with thin instances, a SolidParticleSystem after buildMesh, or a particle system, of this scene";
    throw invalidValue(owner, "source", pieces, wanted);
  }
  if (mesh.physicsBody || carriedMeshes.has(mesh)) {
    throw invalidOption(
      owner,
      `"${mesh.name}" is moved by ${mesh.physicsBody ? "a PhysicsBody" : "other debris"} already. Dispose that first.`,
    );
  }
  const debris = new Debris(
    source,
    import("./debris/meshDebris.js").then(
      ({ moveDebris }) =>
        (context) =>
          moveDebris(context, mesh, solids, grain),
    ),
  );
  carriedMeshes.add(mesh);
  debris.onDisposeObservable.add(() => carriedMeshes.delete(mesh));
  return endWith(debris, mesh);
}
