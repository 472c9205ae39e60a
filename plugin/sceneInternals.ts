// Every use of the internals of scenes and meshes.
import type { Bone } from "@babylonjs/core/Bones/bone.js";
import type { Effect } from "@babylonjs/core/Materials/effect.js";
import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import type { Geometry } from "@babylonjs/core/Meshes/geometry.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { SolidParticle } from "@babylonjs/core/Particles/solidParticle.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { requireMembers } from "../src/gpu/babylonInternals.js";
import { shadow } from "./shadow.js";

interface Clock {
  _animate(milliseconds?: number): void;
  _advancePhysicsEngineStep(milliseconds: number): void;
}

/** The scene's own ways to move on, each by a time in s. */
export interface SceneClock {
  animate(seconds: number): void;
  advancePhysics(seconds: number): void;
  /** Gives the scene its clock back. */
  release(): void;
}

/** @throws if this release of Babylon has renamed one of them */
export function checkSceneInternals(scene: Scene): void {
  requireMembers("Scene", scene, ["_animate", "_advancePhysicsEngineStep"] satisfies (keyof Clock)[]);
}

/**
 * Stops `scene.render()` from moving animations and physics on.
 * @param onFrame - runs in their place, with the frame's length in s if the engine fixes it
 */
export function takeSceneClock(scene: Scene, onFrame: (fixedSeconds?: number) => void): SceneClock {
  // Looked up at each call, since importing animations or physics later replaces them.
  const inherited = Object.getPrototypeOf(scene) as Clock;
  const release = shadow(scene as Clock, {
    _animate: (milliseconds) => onFrame(milliseconds === undefined ? undefined : milliseconds / 1000),
    _advancePhysicsEngineStep: () => undefined,
  });
  return {
    animate: (seconds) => inherited._animate.call(scene, 1000 * seconds * scene.animationTimeScale),
    advancePhysics: (seconds) => inherited._advancePhysicsEngineStep.call(scene, 1000 * seconds),
    release,
  };
}

/** Sets a bone's matrix within its parent, and leaves its bind pose alone. */
export function setLocalMatrix(bone: Bone, matrix: Matrix): void {
  bone._matrix = matrix;
}

/** The live matrices of a mesh's thin instances. `thinInstanceGetWorldMatrices` misses edits made in place. */
export function thinInstanceMatrices(mesh: Mesh): Float32Array | null {
  return mesh._thinInstanceDataStorage.matrixData;
}

/** The first of a solid particle's vertices in its system's mesh, and the end of them. */
export function vertexRangeOf({ _pos: firstFloat, _model: model }: SolidParticle): [number, number] {
  return [firstFloat / 3, firstFloat / 3 + model._shape.length];
}

/** An engine keeps this many of the views' compiled materials that nothing uses any more. */
const MOST_KEPT_EFFECTS = 64;
const keptEffects = new WeakMap<object, Set<Effect>>();

/** Keeps an effect for its engine, so that the next material like it compiles nothing. Babylon frees one with its last user. */
export function keepCompiled(effect: Effect): void {
  const kept = keptEffects.get(effect.getEngine()) ?? new Set();
  keptEffects.set(effect.getEngine(), kept);
  if (!kept.has(effect)) {
    kept.add(effect);
    effect._refCount++;
  }
  if (kept.size > MOST_KEPT_EFFECTS) {
    const [oldest] = kept;
    kept.delete(oldest);
    oldest.dispose();
  }
}

/**
 * Keeps a mesh among the users of a geometry that it no longer draws. Babylon would otherwise dispose the
 * geometry with its last clone, and not rebuild its indices on a new device.
 * @returns the function that lets go, and disposes a geometry that is left with no user
 */
export function holdGeometry(geometry: Geometry | null, mesh: Mesh): () => void {
  geometry?.meshes.push(mesh);
  return () => {
    if (!geometry?.meshes.includes(mesh)) return;
    geometry.meshes.splice(geometry.meshes.indexOf(mesh), 1);
    if (geometry.meshes.length === 0) geometry.dispose();
  };
}
