import { Constants } from "@babylonjs/core/Engines/constants.js";
import { RawCubeTexture } from "@babylonjs/core/Materials/Textures/rawCubeTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CubeMapToSphericalPolynomialTools } from "@babylonjs/core/Misc/HighDynamicRange/cubemapToSphericalPolynomial.js";
import type { Scene } from "@babylonjs/core/scene.js";

const SIZE = 32;
const [GROUND, HORIZON, ZENITH] = ["#2c3a52", "#8b9bb4", "#6f8fc0"].map((hex) => Color3.FromHexString(hex));
/** The directions of a photographer's soft boxes. */
const SOFT_BOXES = [new Vector3(-0.5, 0.7, -0.5), new Vector3(0.7, 0.45, 0.55)];

/** The direction through a point of each face of a cube map, in the order +x, −x, +y, −y, +z, −z. */
const FACES: ((u: number, v: number) => number[])[] = [
  (u, v) => [1, -v, -u],
  (u, v) => [-1, -v, u],
  (u, v) => [u, 1, v],
  (u, v) => [u, -1, -v],
  (u, v) => [u, -v, 1],
  (u, v) => [-u, -v, -1],
];

function lightFrom(direction: Vector3): Color3 {
  const sky = Color3.Lerp(HORIZON, direction.y > 0 ? ZENITH : GROUND, Math.sqrt(Math.abs(direction.y)));
  const nearness = Math.max(...SOFT_BOXES.map((box) => box.dot(direction)));
  return Color3.Lerp(sky, Color3.White(), Math.min(1, Math.max(0, 12 * (nearness - 0.85))));
}

/** A studio's light from all sides, for PBR materials. It is made here, so nothing is fetched. */
export function createEnvironment(scene: Scene): RawCubeTexture {
  const faces = FACES.map((directionAt) => {
    const texels = Array.from({ length: SIZE ** 2 }, (_, texel) => {
      const [u, v] = [texel % SIZE, Math.floor(texel / SIZE)].map((at) => (2 * at + 1) / SIZE - 1);
      return [
        ...lightFrom(Vector3.FromArray(directionAt(u, v)).normalize())
          .scale(255)
          .asArray(),
        255,
      ];
    });
    return Uint8Array.from(texels.flat());
  });
  const { TEXTUREFORMAT_RGBA: format, TEXTURETYPE_UNSIGNED_BYTE: type } = Constants;
  const texture = new RawCubeTexture(scene, faces, SIZE, format, type, true);
  const [right, left, up, down, front, back] = faces;
  const sides = { right, left, up, down, front, back };
  texture.sphericalPolynomial = CubeMapToSphericalPolynomialTools.ConvertCubeMapToSphericalPolynomial({
    ...sides,
    size: SIZE,
    format,
    type,
    gammaSpace: true,
  });
  return texture;
}
