import "@babylonjs/core/Culling/ray.js";
import { PointerEventTypes } from "@babylonjs/core/Events/pointerEvents.js";
import { Plane } from "@babylonjs/core/Maths/math.plane.js";
import { Matrix, type Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { FluidVolume } from "babylon-immersed-fluid";

/** The time in which a mesh makes up most of its distance from the pointer, in s. */
const LAG = 0.12;
/** Each press of a key moves the point by this share of the canvas. */
const KEY_STEP = 0.08;
const KEYS: Partial<Record<string, number[]>> = { KeyA: [-1, 0], KeyD: [1, 0], KeyW: [0, -1], KeyS: [0, 1] };

/** The velocity at which something follows the pointer, of at most `topSpeed`, in m/s. */
export function chase(position: Vector3, target: Vector3, topSpeed: number): Vector3 {
  const gap = target.subtract(position);
  return gap.scale(Math.min(1 / LAG, topSpeed / gap.length()));
}

/**
 * Reports where the pointer is, in the plane through a volume's centre that faces the camera. The keys W, A, S and D move that
 * point too, while the canvas has the focus. `isNew` is set for a finger that comes down, or a mouse that comes in.
 */
export function trackPointer(volume: FluidVolume, onMove: (point: Vector3, isNew: boolean) => void): void {
  const { scene } = volume;
  const engine = scene.getEngine();
  const canvas = engine.getRenderingCanvas();
  let pixel: number[] | undefined;
  function moveTo([x, y]: number[], isNew: boolean): void {
    const camera = scene.activeCamera;
    pixel = [x, y];
    if (camera) {
      const ray = scene.createPickingRay(x, y, Matrix.IdentityReadOnly as Matrix, camera);
      const distance = ray.intersectsPlane(
        Plane.FromPositionAndNormal(volume.center, camera.getForwardRay().direction),
      );
      onMove(ray.origin.add(ray.direction.scale(distance ?? 0)), isNew);
    }
  }
  engine.onCanvasPointerOutObservable.add(() => (pixel = undefined));
  scene.onPointerObservable.add(({ type }) => {
    if (type === PointerEventTypes.POINTERMOVE || type === PointerEventTypes.POINTERDOWN) {
      moveTo([scene.pointerX, scene.pointerY], !pixel || type === PointerEventTypes.POINTERDOWN);
    }
  });
  canvas?.addEventListener("keydown", ({ code, ctrlKey, metaKey }) => {
    const [way, sides] = [KEYS[code], [canvas.clientWidth, canvas.clientHeight]];
    if (way && !ctrlKey && !metaKey) {
      if (!pixel) {
        moveTo([sides[0] / 2, sides[1] / 2], true);
      }
      const moved = sides.map((side, axis) => (pixel?.[axis] ?? 0) + KEY_STEP * side * way[axis]);
      moveTo(
        moved.map((at, axis) => Math.min(Math.max(at, 0), sides[axis])),
        false,
      );
    }
  });
}
