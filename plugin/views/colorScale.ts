import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { colorsOf, type ColorMap } from "./colorMaps.js";
import type { MAPPING, SettingsOf } from "./optionChecks.js";
import type { ViewContext } from "./view.js";
import type { IFluidLegendScale } from "./viewOptions.js";

/** How a legend names a quantity, and the colours that it has by default. */
export interface Measure {
  readonly title: string;
  readonly unit: "m" | "m/s" | "1/s" | "Pa";
  readonly colors: ColorMap;
  /** Set if it is measured from the volume's zero of pressure. */
  readonly isPressure?: boolean;
}

/** For a kernel's parameters: the values at the ends of the colour map, if the user has set them. In the solver's units. */
export const GIVEN_RANGE = { givenRange: "vec2f", hasRange: "u32" } as const;

export type MappingContext = ViewContext<SettingsOf<typeof MAPPING> & { readonly color?: Color3 }>;

/** A view's colour map and its range, as the user has set them, between SI and the solver's units. */
export class ColorScale {
  private single: ColorMap = [];
  private knownZero = 0;
  /** The time at which the zero of pressure was last asked for, and whether that is on its way. */
  private zeroTime?: number;
  private isAsking = false;

  public constructor(
    private readonly context: MappingContext,
    private readonly measure: Measure,
  ) {}

  public readonly colors = (): ColorMap => {
    const { color, colorMap = this.measure.colors } = this.context.settings();
    if (color && this.single[0] !== color) {
      this.single = [color];
    }
    return color ? this.single : colorsOf(colorMap);
  };

  /** The fields of `GIVEN_RANGE`. */
  public get given(): { givenRange: number[]; hasRange: number } {
    const { range } = this.context.settings();
    return {
      givenRange: range?.map((end) => end / this.factor + this.zero) ?? [0, 0],
      hasRange: Number(!!range),
    };
  }

  /** The value that counts as zero, as last read. It drifts little, so no frame waits for it. */
  public get zero(): number {
    const { source, invalidate } = this.context;
    if (this.measure.isPressure && !this.isAsking && this.zeroTime !== source.time) {
      [this.isAsking, this.zeroTime] = [true, source.time];
      source
        .zeroPressureAsync()
        .then((zero) => (this.knownZero = zero))
        // A read fails only when the volume or the device has gone.
        .catch(() => undefined)
        .finally(() => {
          this.isAsking = false;
          invalidate();
        });
    }
    return this.knownZero;
  }

  /** @param readAsync - gives the range that the GPU has found. One colour has no legend. */
  public async legendAsync(readAsync: () => Promise<ArrayLike<number>>): Promise<IFluidLegendScale[]> {
    const { title, unit, isPressure } = this.measure;
    const { color, range } = this.context.settings();
    if (color) {
      return [];
    }
    const colors = this.colors();
    if (range) {
      return [{ title, unit, colors, low: range[0], high: range[1] }];
    }
    const [found, zero] = await Promise.all([
      readAsync(),
      isPressure ? this.context.source.zeroPressureAsync() : 0,
    ]);
    return [
      { title, unit, colors, low: this.factor * (found[0] - zero), high: this.factor * (found[1] - zero) },
    ];
  }

  private get factor(): number {
    const { length, pressure } = this.context.source.units;
    return { m: length, "m/s": length, "1/s": 1, Pa: pressure }[this.measure.unit];
  }
}
