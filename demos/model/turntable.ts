import { PointerDragBehavior } from "@babylonjs/core/Behaviors/Meshes/pointerDragBehavior.js";
import "@babylonjs/core/Culling/ray.js";
import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { addSlider } from "../shared/page.js";

const DEGREE = Math.PI / 180;
/** In degrees a second. A model that turned at once would strike the air a blow. */
const TURN_RATE = 150;
/** In degrees for each metre that the pointer drags. */
const DRAG_RATE = 120;

/** Turns a model by three sliders, or by dragging it. */
export class Turntable {
  /** Yaw, pitch and roll, in degrees. Roll comes first and pitch last, so that pitch is the angle of attack. */
  public readonly angles = [0, 12, 0];
  private readonly sliders = ["Yaw", "Pitch", "Roll"].map((label, index) =>
    addSlider(label, { min: -180, max: 180, step: 1, value: this.angles[index], unit: "°" }),
  );
  private mesh?: Mesh;

  public mount(mesh: Mesh): void {
    const drag = new PointerDragBehavior();
    drag.moveAttached = false;
    const wanted = [0, 0];
    drag.onDragStartObservable.add(() =>
      wanted.forEach((_, index) => (wanted[index] = this.sliders[index].valueAsNumber)),
    );
    drag.onDragObservable.add(({ delta }) => {
      [-delta.x, delta.y].forEach((distance, index) => {
        this.sliders[index].valueAsNumber = wanted[index] += DRAG_RATE * distance;
        this.sliders[index].dispatchEvent(new Event("input"));
      });
    });
    mesh.addBehavior(drag);
    this.mesh = mesh;
    this.advance(Infinity);
  }

  /** Turns towards the sliders for a time, in s. */
  public advance(dt: number): void {
    const [yaw, pitch, roll] = this.sliders.map(({ valueAsNumber }, index) => {
      const gap = valueAsNumber - this.angles[index];
      return DEGREE * (this.angles[index] += Math.sign(gap) * Math.min(Math.abs(gap), TURN_RATE * dt));
    });
    if (this.mesh) {
      this.mesh.rotationQuaternion = Quaternion.FromEulerAngles(0, 0, -pitch).multiply(
        Quaternion.FromEulerAngles(roll, yaw, 0),
      );
    }
  }
}
