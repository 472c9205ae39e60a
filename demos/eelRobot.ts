import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import {
  PhysicsConstraintAxis,
  PhysicsConstraintMotorType,
  PhysicsShapeType,
} from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { HingeConstraint } from "@babylonjs/core/Physics/v2/physicsConstraint.js";
import { Fluids, FluidVolume, TravellingWave } from "babylon-immersed-fluid";
import { byDevice } from "./shared/device.js";
import { enableHavokAsync } from "./shared/havok.js";
import { addSlider, bindArrowKeys } from "./shared/page.js";
import { runDemo } from "./shared/runDemo.js";
import { paintPattern } from "./shared/sheets.js";
import { addStudio } from "./shared/studio.js";
import { showSwimming, trackWithCamera } from "./shared/swimming.js";

/** A hinge turns about its own x, whatever its axis in the world. */
const hingeAxis = PhysicsConstraintAxis.ANGULAR_X;
const fluid = Fluids.Water;
const count = 8;
const [width, height, depth] = [1 / count, 0.05, 0.1];

/** An amplitude that grows from the nose to this many metres at the tail. */
const envelope = (atTail: number) => (share: number) => atTail * (0.25 + 0.75 * share);

/** A plate with a servo's hub at each end, or an eye at the nose. */
function plate(u: number, v: number, isHead: boolean): string {
  const hub = Math.hypot((0.36 - Math.abs(u - 0.5)) * width, (v - 0.5) * height);
  return hub < 0.009 ? "#1b2230" : isHead ? "#ff5a4d" : "#3ddc84";
}

runDemo(
  "Eight Havok links in real water, and a servo in each joint. Steer with the arrow keys or the sliders.",
  async (scene) => {
    addStudio(scene, new Vector3(2.2, 1.5, 0));
    const havok = await enableHavokAsync(scene);
    const pool = await FluidVolume.CreateAsync(
      "pool",
      {
        size: new Vector3(2.8, 2.8, depth),
        dimensions: 2,
        resolution: byDevice(96, 256),
        boundaries: "slip",
        fluid,
      },
      scene,
    );
    const links = Array.from({ length: count }, (_, index) => {
      const mesh = CreateBox(`link ${index}`, { width, height, depth }, scene);
      mesh.position.x = (index + 0.5) * width - 0.75;
      paintPattern(mesh, (u, v) => plate(u, v, index === 0));
      const mass = fluid.density * width * height * depth;
      const physics = new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass }, scene).body;
      return { physics, body: pool.addBody(mesh) };
    });
    const [pivot, axis] = [new Vector3(width / 2, 0, 0), Vector3.Forward()];
    const servos = links.slice(1).map(({ physics }, joint) => {
      const hinge = new HingeConstraint(pivot, pivot.negate(), axis, axis, scene);
      links[joint].physics.addConstraint(physics, hinge);
      havok.setAxisMotorType(hinge, hingeAxis, PhysicsConstraintMotorType.POSITION);
      havok.setAxisMotorMaxForce(hinge, hingeAxis, 1000);
      return hinge;
    });

    const wave = new TravellingWave({ length: 1, frequency: 1, amplitude: envelope(0.1) });
    pool.system.onBeforeStepObservable.add(({ time }) => {
      const angles = links.map((_, index) => wave.angleAt((index + 0.5) * width, time));
      servos.forEach((servo, joint) =>
        havok.setAxisMotorTarget(servo, hingeAxis, angles[joint + 1] - angles[joint]),
      );
    });

    // Following the hind half leaves room for the wake at any heading.
    const bodies = links.map(({ body }) => body);
    pool.follow = bodies.slice(count / 2);
    pool.addView({ type: "slice", quantity: "vorticity", legend: true });
    trackWithCamera(scene, pool);
    bindArrowKeys(
      addSlider(
        "Steer",
        { min: -1.5, max: 1.5, step: 0.5, value: 0, unit: "/m" },
        (value) => (wave.turn = value),
      ),
      addSlider(
        "Beat",
        { min: 0.5, max: 2, step: 0.25, value: wave.frequency, unit: "Hz" },
        (value) => (wave.frequency = value),
      ),
    );
    addSlider(
      "Amplitude",
      { min: 2, max: 14, step: 2, value: 10, unit: "cm" },
      (value) => (wave.amplitude = envelope(value / 100)),
    );
    showSwimming(scene, pool.recordSwimming(bodies, { frequency: wave }));
    return pool;
  },
  { headStart: 2 },
);
