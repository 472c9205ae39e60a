import { Constants } from "@babylonjs/core/Engines/constants.js";
import "@babylonjs/core/Engines/Extensions/engine.rawTexture.js";
import "@babylonjs/core/Engines/WebGPU/Extensions/engine.rawTexture.js";
import { RawTexture3D } from "@babylonjs/core/Materials/Textures/rawTexture3D.js";
import { writes, type Binding } from "../../../src/gpu/kernel.js";
import { triple, type Triple } from "../../../src/grid/grid.js";
import type { PassContext } from "../flowReader.js";
import type { ViewSource } from "../viewSource.js";

const TEXEL_BYTES = 8;
/** The longest side of a 3D texture that WebGPU promises, and that WebGL 2 has on any device with WebGPU. */
const LONGEST_SIDE = 2048;
/** At the 16 bytes that dye takes, these fill half of what a default engine can bind. */
const MOST_TEXELS = 2 ** 22;

/** Whole counts near those wanted, and fewer if the device could not hold them. A 2D volume has one layer. */
export function fitTexels({ grid }: ViewSource, wanted: Triple): Triple {
  const sides = wanted.slice(0, grid.dimensions).map((count) => Math.min(Math.max(count, 1), LONGEST_SIDE));
  const share = Math.min(
    1,
    (MOST_TEXELS / sides.reduce((product, count) => product * count)) ** (1 / grid.dimensions),
  );
  return triple((axis) => (axis < grid.dimensions ? Math.max(1, Math.round(share * sides[axis])) : 1));
}

/** A filtered 3D texture of four half floats, which repeats along the volume's periodic axes. */
export function createVolumeTexture(
  { scene, grid, name }: ViewSource,
  label: string,
  texels: Triple,
): RawTexture3D {
  const { TEXTUREFORMAT_RGBA, TEXTURE_BILINEAR_SAMPLINGMODE, TEXTURETYPE_HALF_FLOAT } = Constants;
  const texture = new RawTexture3D(
    null,
    ...texels,
    TEXTUREFORMAT_RGBA,
    scene,
    false,
    false,
    TEXTURE_BILINEAR_SAMPLINGMODE,
    TEXTURETYPE_HALF_FLOAT,
  );
  texture.name = `${name} ${label}`;
  texture.gammaSpace = false;
  [texture.wrapU, texture.wrapV, texture.wrapR] = triple((axis) =>
    grid.periodic[axis] ? Constants.TEXTURE_WRAP_ADDRESSMODE : Constants.TEXTURE_CLAMP_ADDRESSMODE,
  );
  return texture;
}

/** For a kernel, which fills such a texture with `setTexel(node, value)`. */
export function bindTexels(
  { gpu, presenter }: PassContext,
  texture: RawTexture3D,
  [width, height, depth]: Triple,
): { texels: Binding } {
  const rowBytes = presenter.rowAlignment * Math.ceil((width * TEXEL_BYTES) / presenter.rowAlignment);
  const buffer = gpu.buffer("texels", rowBytes * height * depth);
  presenter.texture(buffer, rowBytes, texture);
  const code = /* wgsl */ `
fn setTexel(node: vec3i, value: vec4f) {
  const LARGEST_HALF = vec4f(65504.0);
  let bounded = clamp(value, -LARGEST_HALF, LARGEST_HALF);
  texels[node.x + ${rowBytes / TEXEL_BYTES} * (node.y + ${height} * node.z)] = vec2u(pack2x16float(bounded.xy), pack2x16float(bounded.zw));
}`;
  return { texels: { ...writes(buffer, "vec2u"), imports: [{ code }] } };
}
