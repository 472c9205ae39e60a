import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { FluidVolume } from "babylon-immersed-fluid";
import { chase, trackPointer } from "./pointer.js";

/** The spoon leaves the fluid once it is this near a resting pointer, in its own radii. */
const ARRIVED = 0.05;

/**
 * Lets the pointer stir a volume, in the plane through its centre that faces the camera.
 * `topSpeed` is in m for each second of the wall clock. Returns the node that follows the pointer, which is enabled while it moves.
 */
export function addSpoon(
  volume: FluidVolume,
  { radius, topSpeed }: { radius: number; topSpeed: number },
): TransformNode {
  const { scene } = volume;
  const spoon = new TransformNode("spoon", scene);
  const target = spoon.position.clone();
  spoon.setEnabled(false);
  volume.addStirrer({ position: spoon, radius });

  trackPointer(volume, (point, isNew) => {
    target.copyFrom(point);
    if (isNew && !spoon.isEnabled()) {
      spoon.position.copyFrom(point);
    }
  });
  volume.system.onBeforeStepObservable.add(({ dt }) => {
    const gap = target.subtract(spoon.position).length();
    const move = chase(spoon.position, target, topSpeed).scale(dt / volume.system.timeScale);
    spoon.setEnabled(gap > ARRIVED * radius);
    spoon.position = move.length() < gap ? spoon.position.add(move) : target.clone();
  });
  return spoon;
}
