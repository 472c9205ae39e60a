import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { PhysicsMotionType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import { PhysicsShapeBox } from "@babylonjs/core/Physics/v2/physicsShape.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { triple } from "../../src/grid/grid.js";
import type { Box } from "../medium/box.js";
import { findHavokPlugin } from "./havokInternals.js";

/** A collider's thickness over the box's longest side: enough to stop a thrown body. */
const THICKNESS = 0.25;
/** In cells: the thinnest collider, and the overlap up to which two boxes count as standing side by side. */
const [THINNEST, TOUCHING] = [0.1, 1e-3];

export interface Container {
  /** Brings the colliders to where the box is now. */
  readonly move: () => void;
  readonly remove: () => void;
}

/** That of a box's colliders, in m. It is halved until they reach into no box that stands beside it, or are a tenth of a cell. */
export function wallThickness(box: Box, others: Iterable<Box>): number {
  let thickness = THICKNESS * Math.max(...box.grid.size);
  for (const { low, high } of others) {
    const gap = Math.max(
      ...triple((axis) => Math.max(low[axis] - box.high[axis], box.low[axis] - high[axis])),
    );
    while (gap > -TOUCHING * box.grid.unit && thickness > Math.max(gap, THINNEST * box.grid.unit)) {
      thickness /= 2;
    }
  }
  return thickness;
}

/** Puts a static collider behind each face that `walls` marks. */
export function createContainer(
  name: string,
  scene: Scene,
  box: Box,
  walls: readonly boolean[],
  thickness: number,
): Container {
  const { size } = box.grid;
  const isWall = (face: number): number => Number(walls[face]);
  const colliders = walls.flatMap((_, face) => {
    if (!isWall(face)) {
      return [];
    }
    // Colliders overlap at the edges between walls, so that nothing slips through there.
    const reach = (axis: number, side: number): number => {
      const sign = 2 * side - 1;
      if (axis !== face >> 1) {
        return sign * (size[axis] / 2 + thickness * isWall(2 * axis + side));
      }
      return side === (face & 1) ? sign * (size[axis] / 2 + thickness) : (-sign * size[axis]) / 2;
    };
    const [low, high] = [0, 1].map((side) => Vector3.FromArray(triple((axis) => reach(axis, side))));
    const node = new TransformNode(`${name} wall`, scene);
    const offset = Vector3.Center(low, high);
    node.position = offset.add(box.center);
    const shape = new PhysicsShapeBox(Vector3.Zero(), Quaternion.Identity(), high.subtract(low), scene);
    shape.material = { restitution: 0 };
    const body = new PhysicsBody(node, PhysicsMotionType.STATIC, false, scene);
    body.shape = shape;
    return { body, shape, node, offset };
  });
  return {
    move() {
      for (const { body, node, offset } of colliders.filter((collider) => !collider.body.isDisposed)) {
        node.position = offset.add(box.center);
        node.computeWorldMatrix(true);
        // Havok takes a node's transform only while the body's pre-step is on.
        body.disablePreStep = false;
        findHavokPlugin(scene)?.setPhysicsBodyTransformation(body, node);
        body.disablePreStep = true;
      }
    },
    remove: () =>
      colliders.flatMap(({ body, shape, node }) => [body, shape, node]).forEach((part) => part.dispose()),
  };
}
