import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { SettingsOf } from "../optionChecks.js";
import { defaultRake } from "../rake.js";
import { View, type ViewPass } from "../view.js";
import type { IFluidStreamlinesView } from "../viewOptions.js";
import { STREAMLINES, type Ends } from "../viewSettings.js";
import type { ViewSource } from "../viewSource.js";

/** The thickness of the rake for the pointer, over the box's diagonal: enough for a finger to take it. */
const GRIP = 0.04;

/** Streamlines, and their rake, which outlives a device and a grid. */
export class StreamlinesView extends View<typeof STREAMLINES> implements IFluidStreamlinesView {
  public readonly rake: Mesh;
  /** Of the box, when the rake last went with it. */
  private readonly center: Vector3;

  public constructor(source: ViewSource) {
    const rake = new Mesh(`${source.name} rake`, source.scene);
    super(source, {
      type: "streamlines",
      options: STREAMLINES,
      compiled: ["count"],
      async loadAsync() {
        const [{ drawStreamlines }, { dressRake }] = await Promise.all([
          import("./streamlines.js"),
          import("./rakeMesh.js"),
        ]);
        dressRake(source, rake);
        return (context) => drawStreamlines(context, rake);
      },
    });
    this.rake = Object.assign(rake, { doNotSerialize: true });
    this.center = source.box.center.clone();
    this.adopt(rake);
    this.placeRake(defaultRake(source));
  }

  public override get options(): Record<string, unknown> {
    const world = this.rake.computeWorldMatrix(true);
    const [from, to] = [-0.5, 0.5].map((y) => Vector3.TransformCoordinates(new Vector3(0, y, 0), world));
    return { ...super.options, rake: { from, to } };
  }

  protected override apply(changes: SettingsOf<typeof STREAMLINES>): void {
    if ("rake" in changes) {
      this.placeRake(changes.rake ?? defaultRake(this.source));
    }
  }

  protected override update(): ViewPass | undefined {
    const { rake, center, source } = this;
    const now = source.box.center;
    if (!rake.parent) {
      rake.position.addInPlace(now.subtract(center));
    }
    center.copyFrom(now);
    rake.setEnabled(this.isVisible && source.isEnabled && this.settings.showRake !== false);
    return super.update();
  }

  private placeRake({ from, to }: Ends): void {
    const { rake, source } = this;
    const line = to.subtract(from);
    const width = GRIP * Math.hypot(...source.grid.size.slice(0, source.grid.dimensions));
    const { parent } = rake;
    rake.parent = null;
    rake.position = Vector3.Center(from, to);
    rake.scaling.set(width, Math.max(line.length(), 1e-6 * width), width);
    const direction = line.length() > 0 ? line.normalize() : Vector3.Up();
    rake.rotationQuaternion = Quaternion.FromUnitVectorsToRef(Vector3.Up(), direction, new Quaternion());
    rake.setParent(parent);
    this.center.copyFrom(source.box.center);
  }
}
