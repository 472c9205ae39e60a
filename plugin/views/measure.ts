import type { ColorMap } from "./colorMaps.js";
import type { IFluidLegendScale } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** How a legend names a quantity, and turns it from the solver's units into SI. */
export interface Measure {
  readonly title: string;
  readonly unit: "m/s" | "1/s" | "Pa";
  readonly colors: ColorMap;
  /** Set if it is measured from the volume's zero of pressure. */
  readonly isPressure?: boolean;
}

/** A legend for a range that is on its way from the GPU, in the solver's units. */
export async function legendOfAsync(
  source: ViewSource,
  { title, unit, colors, isPressure }: Measure,
  reading: Promise<readonly [number, number]>,
): Promise<IFluidLegendScale[]> {
  const factor = { "m/s": source.units.length, "1/s": 1, Pa: source.units.pressure }[unit];
  const [[low, high], zero] = await Promise.all([reading, isPressure ? source.zeroPressureAsync() : 0]);
  return [{ title, unit, colors, low: factor * (low - zero), high: factor * (high - zero) }];
}
