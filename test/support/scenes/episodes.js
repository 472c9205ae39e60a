// Scenes for a 2D box of 2 × 1 m, with every kind of body that has a past.
import { Animation } from "@babylonjs/core/Animations/animation.js";
import "@babylonjs/core/Animations/animatable.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { createBox } from "./bodies.js";
import { vec } from "./measures.js";
import { addRobot, driveByMotors } from "./robot.js";
import { addEel } from "./swimmers.js";

/** Each gives its bodies, and a way to act that changes the episode. */
export const EPISODES = {
  "an animated eel": (volume, scene) => {
    const eel = addEel(volume, scene, { tessellation: 16, rampTime: 0.1 });
    eel.physics.setLinearVelocity(vec(-1.5, 0, 0));
    return { bodies: eel.bodies, act: (strength) => (eel.wave.frequency = strength) };
  },
  "a jointed robot": (volume, scene) => {
    const robot = addRobot(volume, scene, { count: 4, thickness: 0.08 });
    let gain = 1;
    robot.wanted = (joint, time) => gain * Math.sin(10 * time) * (joint % 2 ? 0.2 : -0.2);
    driveByMotors(volume, robot, "position");
    return { bodies: robot.bodies, act: (strength) => (gain = strength) };
  },
  "a paddle on a Babylon animation": (volume, scene) => {
    const paddle = createBox(scene, vec(0.5, 0.1, 1));
    const slide = new Animation("slide", "position.y", 60, Animation.ANIMATIONTYPE_FLOAT);
    slide.setKeys([
      { frame: 0, value: 0 },
      { frame: 60, value: 1 },
    ]);
    scene.beginDirectAnimation(paddle, [slide], 0, 60, true);
    return {
      bodies: [volume.addBody(paddle)],
      act: (strength) => (volume.flow = vec(strength - 1, 0, 0)),
    };
  },
  "a muscle": (volume, scene) => {
    let gain = 1;
    const mesh = CreateGround("strip", { width: 0.8, height: 2, subdivisionsX: 8 }, scene);
    const muscles = [
      {
        direction: vec(1, 0, 0),
        toward: vec(0, 1, 0),
        curvature: ({ x }, time) => gain * 8 * time * (x + 1),
      },
    ];
    const body = volume.addSoftBody(mesh, { density: 1000, thickness: 0.03, youngModulus: 1e6, muscles });
    return { bodies: [body], act: (strength) => (gain = strength) };
  },
};
