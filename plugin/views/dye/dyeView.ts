import { checkColor, checkKeys, checkNumber, checkVector } from "../../options/checks.js";
import { INK_COLORS } from "../colorMaps.js";
import type { Emitter } from "../emitter.js";
import { View, viewOwner } from "../view.js";
import type { IFluidDyeView } from "../viewOptions.js";
import { DYE } from "../viewSettings.js";
import type { ViewSource } from "../viewSource.js";

/** Splats wait for the next frame or tick. Beyond this many, as while the view is hidden, the oldest is dropped. */
const MOST_SPLATS = 1000;

export class DyeView extends View<typeof DYE> implements IFluidDyeView {
  private readonly splats: Emitter[];

  public constructor(source: ViewSource) {
    const splats: Emitter[] = [];
    super(source, {
      type: "dye",
      options: DYE,
      compiled: ["detail"],
      async loadAsync() {
        const { drawDye } = await import("./dye.js");
        return (context) => drawDye(context, splats);
      },
    });
    this.splats = splats;
  }

  public splat(options: unknown): void {
    const owner = viewOwner(this.source);
    const given = checkKeys(owner, options, ["position", "radius", "color", "velocity"]);
    const position = checkVector(owner, "position", given.position);
    const radius = checkNumber(owner, "radius", given.radius, { above: 0 });
    const color = checkColor(owner, "color", given.color ?? this.settings.color ?? INK_COLORS[0]);
    const velocity =
      given.velocity === undefined ? undefined : checkVector(owner, "velocity", given.velocity);
    if (velocity && !this.isDisposed) {
      this.source.push(position, radius, velocity);
    }
    this.splats.push({ source: position, radius, color });
    this.splats.splice(0, this.splats.length - MOST_SPLATS);
    this.invalidate();
  }
}
