import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateLineSystem } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addReadout } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { createSheet, paintPattern, planks } from "./shared/sheets.js";
import { addSpoon } from "./shared/spoon.js";
import { addStudio, MATT } from "./shared/studio.js";

const size = new Vector3(2.6, 3.4, 2.6);
const gores = 16;
const [rimHeight, crateHeight] = [0.45, -0.85];
const mass = 0.9;
/** Where the cords meet, on the lid of the crate. */
const ring = new Vector3(0, 0.14, 0);

/** A dome with a vent, from its rim at v = 0. */
function dome(u: number, v: number): Vector3 {
  const [turn, rise] = [2 * Math.PI * u, 0.35 + 1.05 * v];
  const radius = 0.72 * Math.cos(rise);
  return new Vector3(
    radius * Math.cos(turn),
    rimHeight + 0.65 * (Math.sin(rise) - Math.sin(0.35)),
    radius * Math.sin(turn),
  );
}

runDemo(
  "Rising air fills the canopy, whose cords hold up a Havok crate. Sweep the pointer past it to send a gust.",
  async (scene) => {
    addStudio(scene, new Vector3(2.4, 2.5, 0.6), { tilt: 0.12 });
    await enableHavokAsync(scene, new Vector3(0, -9.81, 0));
    const crate = CreateBox("crate", { size: 2 * ring.y }, scene);
    paintPattern(crate, planks, MATT);
    crate.position.y = crateHeight;
    crate.rotation.y = 0.6;
    const { body } = new PhysicsAggregate(crate, PhysicsShapeType.BOX, { mass }, scene);
    body.setLinearVelocity(new Vector3(0.4, 0, 0.2));
    const cloth = createSheet("canopy", [gores, 4], dome, scene);
    paintPattern(cloth, (u) => (Math.floor(gores * u) % 2 ? "#ffffff" : "#ff5a4d"));

    let updraft = 1;
    const air = await FluidVolume.CreateAsync(
      "air",
      { size, resolution: byDevice(26, 64), flow: new Vector3(0, updraft, 0), fluid: Fluids.Air },
      scene,
    );
    air.addBody(crate);
    const canopy = air.addSoftBody(cloth, {
      preset: "cloth",
      youngModulus: 6e5,
      elementSize: 0.25,
      attachments: [
        { to: crate, where: ({ y }) => y < rimHeight + 0.001, cordsFrom: crate.position.add(ring) },
      ],
    });
    air.addView({ type: "tracers", count: 600 });

    // As in a skydiving tunnel, the fan speeds up when the crate sinks. A spring keeps it off the walls.
    air.system.onBeforeStepObservable.add(({ dt }) => {
      const { x, y, z } = crate.position;
      const velocity = body.getLinearVelocity();
      updraft += dt * (8 * (crateHeight - y) - 6 * velocity.y);
      air.flow = new Vector3(0, Math.max(0.5, updraft), 0);
      const pull = new Vector3(x + velocity.x / 2, 0, z + velocity.z / 2).scale(-10 * mass * dt);
      body.applyImpulse(pull, crate.position);
    });

    // The cords have no mesh of their own, so lines join the crate to the rim as it was last read.
    const rim = Array.from({ length: gores }, (_, gore) => dome(gore / gores, 0));
    const knot = crate.position.add(ring);
    const lines = rim.map((point) => [knot, point]);
    const cords = CreateLineSystem("cords", { lines, updatable: true }, scene);
    cords.color = new Color3(0.8, 0.85, 0.92);
    const readRimAsync = async () => {
      const positions = await canopy.getPositionsAsync();
      rim.forEach((point, gore) => point.fromArray(positions, positions.length - 3 * (gores + 1 - gore)));
      scene.onAfterRenderObservable.addOnce(() => void readRimAsync());
    };
    scene.onAfterRenderObservable.addOnce(() => void readRimAsync());

    const [showUpdraft, showLift] = ["Updraft", "Lift of the canopy"].map(addReadout);
    scene.onBeforeRenderObservable.add(() => {
      Vector3.TransformCoordinatesToRef(ring, crate.computeWorldMatrix(true), knot);
      CreateLineSystem("cords", { lines, instance: cords }, scene);
      showUpdraft(`${air.flow.y.toFixed(1)} m/s`);
      showLift(`${canopy.force.y.toFixed(1)} N`);
    });
    addSpoon(air, { radius: 0.35, topSpeed: 6 });
    return air;
  },
  { headStart: 0.6 },
);
