import { PointerDragBehavior } from "@babylonjs/core/Behaviors/Meshes/pointerDragBehavior.js";
import "@babylonjs/core/Culling/ray.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import type { FluidSystem } from "babylon-immersed-fluid";
import { chase } from "./pointer.js";

/** Lets the mouse or a finger take hold of a mesh. It says where the mesh should go, and never moves it. */
export class Handle {
  /** Where the pointer last wanted the mesh, in its x–y plane. */
  public readonly target: Vector3;
  private readonly drag = new PointerDragBehavior({ dragPlaneNormal: Vector3.Forward() });

  public constructor(private readonly mesh: Mesh) {
    this.target = mesh.position.clone();
    this.drag.moveAttached = false;
    this.drag.useObjectOrientationForDragging = false;
    this.drag.onDragStartObservable.add(() => this.target.copyFrom(mesh.position));
    this.drag.onDragObservable.add(({ delta }) => this.target.addInPlace(delta));
    mesh.addBehavior(this.drag);
  }

  public get isHeld(): boolean {
    return this.drag.dragging;
  }

  /** A velocity towards the target, of at most `topSpeed`, in m/s. */
  public pull(topSpeed: number): Vector3 {
    return chase(this.mesh.position, this.target, topSpeed);
  }
}

/** Lets the pointer drag a Havok body. It only nudges the velocity, so the fluid and the other bodies still push back. */
export function followHandle(mesh: Mesh, body: PhysicsBody, system: FluidSystem): void {
  const handle = new Handle(mesh);
  system.onBeforeStepObservable.add(({ dt }) => {
    if (handle.isHeld) {
      body.setLinearVelocity(Vector3.Lerp(body.getLinearVelocity(), handle.pull(3), Math.min(1, 20 * dt)));
    }
  });
}
