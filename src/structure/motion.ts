import { Struct } from "../gpu/struct.js";

/** Where a node of a soft body is and the velocity that its damping sees, in grid units and seconds. One buffer holds every body's. */
export const motionStruct = new Struct("Motion", { position: "vec3f", velocity: "vec3f" });
