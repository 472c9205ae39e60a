import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import "@babylonjs/core/Particles/particleSystemComponent.js";
import type { Scene } from "@babylonjs/core/scene.js";

const TEXELS = 16;

/** An ordinary particle system of glowing points, which appear in a ball and have no motion of their own. */
export function createSparks(scene: Scene, center: Vector3, radius: number): ParticleSystem {
  const glow = Uint8Array.from({ length: 4 * TEXELS ** 2 }, (_, byte) => {
    const [x, y] = [(byte >> 2) % TEXELS, Math.floor((byte >> 2) / TEXELS)].map(
      (at) => (2 * at + 1) / TEXELS - 1,
    );
    return 255 * Math.max(0, 1 - x * x - y * y);
  });
  const sparks = new ParticleSystem("sparks", 400, scene);
  sparks.particleTexture = RawTexture.CreateRGBATexture(glow, TEXELS, TEXELS, scene, false);
  sparks.emitter = center;
  sparks.createSphereEmitter(radius);
  sparks.minEmitPower = sparks.maxEmitPower = 0;
  [sparks.minSize, sparks.maxSize] = [0.008, 0.022];
  [sparks.minLifeTime, sparks.maxLifeTime] = [2, 4];
  [sparks.color1, sparks.color2] = [new Color4(1, 0.8, 0.4, 1), new Color4(1, 0.5, 0.2, 1)];
  sparks.emitRate = 60;
  sparks.start();
  return sparks;
}
