import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { FluidVolume } from "babylon-immersed-fluid";
import { paintPattern, planks } from "../shared/sheets.js";
import { MATT } from "../shared/studio.js";

/** In m and kg/m³. */
const [SIDE, DENSITY] = [0.7, 330];
/** The x and z at which each starts. */
const PLACES = [
  [3.6, -1.5],
  [2.4, 1.9],
  [0.3, -2.1],
  [-2.6, 1.7],
];

/** Crates that float in a sea which follows a boat. One that is about to be left behind drops in again on the far side. */
export function addCrates(sea: FluidVolume): void {
  const reach = sea.size.scale(0.5).subtractFromFloats(SIDE, 0, SIDE);
  PLACES.forEach(([x, z], index) => {
    const crate = CreateBox(`crate ${index}`, { size: SIDE }, sea.scene);
    paintPattern(crate, planks, MATT);
    crate.position.set(x, 0.15 * SIDE, z);
    crate.rotationQuaternion = Quaternion.FromEulerAngles(0, index + 0.4, 0);
    const { body } = new PhysicsAggregate(
      crate,
      PhysicsShapeType.BOX,
      { mass: DENSITY * SIDE ** 3 },
      sea.scene,
    );
    // Havok then takes up a new position of the mesh.
    body.disablePreStep = false;
    sea.addBody(crate);
    sea.system.onBeforeStepObservable.add(() => {
      const offset = crate.position.subtract(sea.center);
      const axis = (["x", "z"] as const).find((one) => Math.abs(offset[one]) > reach[one]);
      if (axis) {
        crate.position[axis] = sea.center[axis] - 0.85 * Math.sign(offset[axis]) * reach[axis];
        crate.position.y = 1.2 * SIDE;
        body.setLinearVelocity(Vector3.Zero());
      }
    });
  });
}
