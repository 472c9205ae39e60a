import type { Values } from "../gpu/struct.js";
import { NUMBER, numbers, record, withDefault } from "../state/kinds.js";

export const MOTION_FIELDS = {
  /** The body's origin and its rotation, a quaternion, at the start of the tick. */
  position: "vec3f",
  /** 0 for a body that the fluid ignores in this tick. */
  isPresent: "u32",
  rotation: "vec4f",
  /** How far the origin moves in the tick, and the rotation vector by which the body turns. */
  travel: "vec3f",
  turn: "vec3f",
  /** The velocity of the origin and the angular velocity, at the start and at the end. */
  startVelocity: "vec3f",
  startSpin: "vec3f",
  endVelocity: "vec3f",
  endSpin: "vec3f",
  /** The peak velocity of the fluid through its sheets. Zero, unless it is a port. */
  startThrough: "vec3f",
  endThrough: "vec3f",
  /** Of a port under a load: the velocity through it for a unit of pressure, on top of `through`, which is then even. */
  permeability: "f32",
  /** Its area over its mass, which sets how soft its contacts with soft bodies are. Zero if it is not dynamic. */
  mobility: "f32",
  /** 1 for a soft body, whose markers the GPU moves. */
  isSoft: "u32",
  /**
   * 1 for a free body that lies across a face of the box. The fluid that it traps there cannot follow it, so a stored
   * force would grow as a spring's does, and the late load of that spring would throw the body out.
   */
  isCrossing: "u32",
  /** 1 if its sheets then also let go near the face, so that they seal no pocket against it. */
  isVented: "u32",
} as const;

/** A body's rigid motion through one tick, along the grid's axes, in grid units and seconds. */
export type BodyMotion = Values<typeof MOTION_FIELDS>;

/** A frame that is present, and lies still on the grid's own axes. */
export const RESTING_MOTION: BodyMotion = {
  isPresent: 1,
  isSoft: 0,
  isCrossing: 0,
  isVented: 0,
  mobility: 0,
  permeability: 0,
  rotation: [0, 0, 0, 1],
  position: [0, 0, 0],
  travel: [0, 0, 0],
  turn: [0, 0, 0],
  startVelocity: [0, 0, 0],
  startSpin: [0, 0, 0],
  endVelocity: [0, 0, 0],
  endSpin: [0, 0, 0],
  startThrough: [0, 0, 0],
  endThrough: [0, 0, 0],
};

/** Whether a body's markers stay where they are through the tick, and hold the fluid at rest. */
export function isStill(motion: BodyMotion): boolean {
  return (
    motion.isSoft === 0 &&
    !motion.permeability &&
    CHANGES.every((name) => !(motion[name][0] || motion[name][1] || motion[name][2]))
  );
}

const CHANGES = [
  "travel",
  "turn",
  "startVelocity",
  "startSpin",
  "endVelocity",
  "endSpin",
  "startThrough",
  "endThrough",
] as const;

export const MOTION = record<BodyMotion>({
  isPresent: ["isPresent", NUMBER],
  isSoft: ["isSoft", NUMBER],
  isCrossing: ["isCrossing", withDefault(NUMBER, 0)],
  isVented: ["isVented", withDefault(NUMBER, 0)],
  mobility: ["mobility", NUMBER],
  permeability: ["permeability", withDefault(NUMBER, 0)],
  rotation: ["rotation", numbers(4)],
  position: ["position", numbers(3)],
  travel: ["travel", numbers(3)],
  turn: ["turn", numbers(3)],
  startVelocity: ["startVelocity", numbers(3)],
  startSpin: ["startSpin", numbers(3)],
  endVelocity: ["endVelocity", numbers(3)],
  endSpin: ["endSpin", numbers(3)],
  startThrough: ["startThrough", numbers(3)],
  endThrough: ["endThrough", numbers(3)],
});
