import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import {
  PhysicsConstraintAxis,
  PhysicsConstraintMotorType,
  PhysicsShapeType,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { HingeConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { FluidVolume, Fluids } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addReadout, addSlider } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { addStudio, paint, TWO_SIDED } from "./shared/studio.js";

/** A hinge turns about its own x, whatever its axis in the world. */
const hingeAxis = PhysicsConstraintAxis.ANGULAR_X;
const size = new Vector3(0.4, 0.24, 0.06);
const [pivot, arm, chord] = [-0.15, 0.06, 0.08];
const frequency = 2;

runDemo(
  "A Havok servo swings an arm, and a silicone fin clamped to it bends in a stream of real water.",
  async (scene) => {
    addStudio(scene, size, { turn: 0.1, tilt: 0.35 });
    const havok = await enableHavokAsync(scene);
    const flume = await FluidVolume.CreateAsync(
      "flume",
      {
        size,
        dimensions: 2,
        cellSize: byDevice(0.008, 0.003),
        flow: new Vector3(0.2, 0, 0),
        fluid: Fluids.Water,
      },
      scene,
    );

    const hub = CreateSphere("hub", { diameter: 0.018, diameterZ: 1.3 * size.z, segments: 8 }, scene);
    hub.position.x = pivot;
    paint(hub, "#dfe8f5");
    const link = CreateBox("arm", { width: arm, height: 0.012, depth: size.z }, scene);
    link.position.x = pivot + arm / 2;
    paint(link, "#3ddc84");
    const fixed = new PhysicsAggregate(hub, PhysicsShapeType.BOX, { mass: 0 }, scene).body;
    const moving = new PhysicsAggregate(link, PhysicsShapeType.BOX, { mass: 0.05 }, scene).body;
    const axis = Vector3.Forward();
    const servo = new HingeConstraint(Vector3.Zero(), new Vector3(-arm / 2, 0, 0), axis, axis, scene);
    fixed.addConstraint(moving, servo);
    havok.setAxisMotorType(servo, hingeAxis, PhysicsConstraintMotorType.POSITION);
    havok.setAxisMotorMaxForce(servo, hingeAxis, 10);

    const sheet = CreateGround("fin", { width: chord, height: size.z, subdivisions: 12 }, scene);
    sheet.position.x = pivot + arm + chord / 2;
    paint(sheet, "#ffc857", TWO_SIDED);
    const rigid = flume.addBody(link);
    const fin = flume.addSoftBody(sheet, {
      density: 1100,
      youngModulus: 5e6,
      thickness: 0.003,
      elementSize: 0.016,
      attachments: [{ to: link, where: ({ x }) => x < pivot + arm + 1e-4, clamp: true }],
    });

    const swimming = flume.recordSwimming([rigid, fin], { frequency });
    const showPower = addReadout("Power");
    let [wanted, amplitude] = [15, 0];
    flume.system.onBeforeStepObservable.add(({ time, dt }) => {
      // The swing grows or shrinks over a quarter of a second, so that the servo's target never jumps.
      amplitude += (wanted - amplitude) * (1 - Math.exp(-4 * dt));
      const degrees = amplitude * Math.sin(2 * Math.PI * frequency * time);
      havok.setAxisMotorTarget(servo, hingeAxis, (degrees * Math.PI) / 180);
    });
    scene.onAfterRenderObservable.add(() => {
      const cycle = swimming.lastCycle;
      showPower(cycle ? `${(1000 * cycle.power).toFixed(0)} mW` : "–");
    });
    flume.addView({ type: "slice", quantity: "vorticity", legend: true });
    addSlider("Swing", { min: 0, max: 25, step: 5, value: wanted, unit: "°" }, (value) => (wanted = value));
    return flume;
  },
  { headStart: 1 },
);
