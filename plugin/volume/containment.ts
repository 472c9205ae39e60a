import type { Scene } from "@babylonjs/core/scene.js";
import { createContainer, wallThickness, type Container } from "../havok/container.js";
import { findHavokPlugin } from "../havok/havokInternals.js";
import type { Box } from "../medium/box.js";
import { turnsClockBack, type Participant, type RestartCause } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";

const boxesOfScene = new WeakMap<Scene, Set<Box>>();

/** Keeps a Havok collider behind each wall of a volume, if its options ask for that. */
export class Containment implements Participant {
  private container?: Container & { readonly kinds: string };
  private readonly boxes: Set<Box>;

  public constructor(
    private readonly name: string,
    private readonly scene: Scene,
    private readonly simulation: Simulation,
  ) {
    this.boxes = boxesOfScene.get(scene) ?? new Set();
    boxesOfScene.set(scene, this.boxes.add(simulation.box));
  }

  /** Follows the faces. Returns false if the scene cannot have the colliders. */
  public update(): boolean {
    const { settings, stream, box } = this.simulation;
    if (!settings.contain || !findHavokPlugin(this.scene)) {
      return !settings.contain;
    }
    const thickness = wallThickness(box, this.boxes);
    const walls = settings.contain.map((isClosed, face) => isClosed && stream.faces[face].kind === "wall");
    const kinds = [thickness, ...walls].join();
    if (kinds !== this.container?.kinds) {
      this.container?.remove();
      this.container = { kinds, ...createContainer(this.name, this.scene, box, walls, thickness) };
    }
    return true;
  }

  public beginStep(): void {
    if (!this.update()) {
      const { settings, notices } = this.simulation;
      const cure = "Call scene.enablePhysics with a HavokPlugin, or leave contain out.";
      notices.warn(
        this,
        "PHYSICS_NOT_COUPLED",
        `${settings.owner}: contain does nothing in a scene without Havok. ${cure}`,
      );
    }
  }

  public shift(): void {
    this.container?.move();
  }

  public restart(cause: RestartCause): void {
    if (turnsClockBack(cause)) {
      this.shift();
    }
  }

  public dispose(): void {
    this.boxes.delete(this.simulation.box);
    this.container?.remove();
    this.container = undefined;
  }
}
