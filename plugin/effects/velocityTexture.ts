import type { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { readsField } from "../../src/gpu/field.js";
import type { GpuContext } from "../../src/gpu/gpuContext.js";
import { float } from "../../src/gpu/wgsl.js";
import { triple, type Triple } from "../../src/grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../../src/grid/gridWgsl.js";
import { latticeWgsl } from "../../src/transport/lattice.js";
import { checkKeys, checkNumber } from "../options/checks.js";
import { FlowReader, type FlowPass } from "../views/flowReader.js";
import { Solids } from "../views/solids.js";
import type { IFluidEffect } from "../views/viewOptions.js";
import type { ViewSource } from "../views/viewSource.js";
import { createTexelWriter, createVolumeTexture, fitTexels } from "../views/volumeTexture.js";

export interface IFluidVelocityTextureOptions {
  /** Texels along the box's longest side. By default there is one for each cell. */
  resolution?: number;
}

/** A volume's velocity, for a shader or a node material. */
export interface IFluidVelocityTexture extends IFluidEffect {
  /** Half floats, evenly spaced: in r, g and b the world's velocity in m/s, and in a 1 for fluid and 0 for solid. */
  readonly texture: RawTexture3D;
  /** Takes a world position to the texture's coordinates. It changes in place when the volume moves. */
  readonly worldToTexture: Matrix;
}

function placeTexture({ box, grid }: ViewSource, matrix: Matrix): Matrix {
  const scales = Vector3.One().divideInPlace(Vector3.FromArray(grid.size));
  const shift = box.center.multiply(scales).negateInPlace().addInPlaceFromFloats(0.5, 0.5, 0.5);
  return Matrix.ScalingToRef(scales.x, scales.y, scales.z, matrix).setTranslation(shift);
}

function fillTexture(
  source: ViewSource,
  gpu: GpuContext,
  texture: RawTexture3D,
  texels: Triple,
  matrix: Matrix,
): FlowPass {
  const solids = new Solids(source, gpu);
  const writer = createTexelWriter(gpu, texture, texels);
  const fill = gpu.kernel({
    label: "velocity texture",
    bindings: {
      ...readsField("velocity", source.fields.velocity, "f32"),
      ...solids.binding,
      ...writer.binding,
    },
    imports: [gridWgsl(source.grid), velocityAtWgsl, latticeWgsl(texels)],
    code: /* wgsl */ `
fn run(index: u32) {
  if (index < NODE_COUNT) {
    let position = EXTENT * nodeShare(nodeOf(index));
    setTexel(nodeOf(index), vec4f(${float(source.grid.unit)} * velocityAt(position), f32(!isInSolid(position))));
  }
}
`,
  });
  return {
    update() {
      placeTexture(source, matrix);
      solids.update();
      fill.dispatch(texels[0] * texels[1] * texels[2]);
      writer.flush();
    },
  };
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
    const matrix = placeTexture(source, new Matrix());
    try {
      super(source, (gpu) => fillTexture(source, gpu, texture, texels, matrix));
    } catch (error) {
      texture.dispose();
      throw error;
    }
    this.texture = texture;
    this.worldToTexture = matrix;
    this.onDisposeObservable.add(() => texture.dispose());
  }
}
