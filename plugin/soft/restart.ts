import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { SoftPart } from "./softPart.js";

/** The sets of bodies that seams join. */
function sewnGroups(parts: readonly SoftPart[]): SoftPart[][] {
  return parts.reduce<SoftPart[][]>((groups, part) => {
    const joined = groups.filter((group) => group.some((other) => part.targets.includes(other)));
    return [...groups.filter((group) => !joined.includes(group)), [...joined.flat(), part]];
  }, []);
}

/**
 * Starts bodies again in their shapes at rest. One that is held goes as far as its anchor has gone. A free one goes
 * back to where it was added, unless the box has moved since: it then keeps its centre of mass.
 * @param parts - in the order in which they were added
 */
export function restartParts(parts: readonly SoftPart[]): void {
  for (const group of sewnGroups(parts)) {
    const [first] = group;
    const anchor = group.flatMap(({ anchors }) => anchors).find(({ isPresent }) => isPresent);
    const hasBoxMoved = !first.home.center.equals(first.medium.box.center);
    const displacement = anchor?.travel ?? (hasBoxMoved ? first.travel : Vector3.Zero());
    group.forEach((part) => part.restart(displacement));
  }
}
