import { RawTexture } from "@babylonjs/core/Materials/Textures/rawTexture.js";
import { Color4 } from "@babylonjs/core/Maths/math.color.js";
import "@babylonjs/core/Particles/computeShaderParticleSystem.js";
import { ParticleSystem } from "@babylonjs/core/Particles/particleSystem.js";
import "@babylonjs/core/Particles/particleSystemComponent.js";
import "@babylonjs/core/Particles/webgl2ParticleSystem.js";
import { vec } from "./measures.js";

/** Twenty white particles that rest at one point. */
export function createParticles(System, scene, at) {
  const particles = new System("motes", System === ParticleSystem ? 20 : { capacity: 20 }, scene);
  particles.createPointEmitter(vec(0, 1, 0), vec(0, 1, 0));
  const white = new Color4(1, 1, 1, 1);
  const particleTexture = RawTexture.CreateRGBATexture(Uint8Array.of(255, 255, 255, 255), 1, 1, scene);
  Object.assign(particles, {
    particleTexture,
    emitter: at,
    manualEmitCount: 20,
    minEmitPower: 0,
    maxEmitPower: 0,
  });
  Object.assign(particles, {
    minLifeTime: 1e4,
    maxLifeTime: 1e4,
    minSize: 0.1,
    maxSize: 0.1,
    color1: white,
    color2: white,
    colorDead: white,
  });
  particles.start();
  return particles;
}
