import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { wgsl, type WgslModule } from "../../src/gpu/module.js";
import { unroll, vec3f } from "../../src/gpu/wgsl.js";

/** Evenly spaced sRGB colours, from the low end of a range to the high end. */
export type ColorMap = readonly Color3[];

function colorMap(stops: string): ColorMap {
  return stops.split(" ").map((hex) => Color3.FromHexString(hex));
}

/** Viridis, by van der Walt and Smith (CC0): lightness rises evenly. */
export const MAGNITUDE_COLORS = colorMap("#440154 #414487 #2a788e #22a884 #7ad151 #fde725");

/** Blue below the middle and orange above. Lightness rises alike on both sides of a dark middle. */
export const SIGNED_COLORS = colorMap("#b5ecff #3aa5e8 #1c5499 #111a2b #8f3a24 #ea7f2e #ffe0a0");

/** Blue to gold, in near-equal steps of Oklab. Lightness rises evenly but stays middling, so a thin line shows on white and on black. */
export const STREAK_COLORS = colorMap("#3f69e2 #0c90cd #00aeb2 #38c789 #a7d03d #ffc921");

/** From the red of resting muscle to gold. Lightness rises evenly. */
export const POTENTIAL_COLORS = colorMap("#7a2440 #a8343f #d0523a #ec7c38 #fbad48 #ffe27a");

/** No scale: colours that tell emitters apart. */
export const INK_COLORS = colorMap("#ff5a6e #ff9f40 #ffe066 #5ee6a8 #4cc9ff #7c8cff #d47cff");

/** `colorAt(level)`: the map's colour for a level from 0 to 1, and its end colours beyond. */
export function colorMapWgsl(map: ColorMap): WgslModule {
  const spans = map.length - 1;
  const stop = (index: number): string => vec3f(map[index].asArray());
  return wgsl()`
fn colorAt(level: f32) -> vec3f {
  var color = ${stop(0)};
  ${unroll(spans, (span) => `color = mix(color, ${stop(span + 1)}, saturate(level * ${spans} - ${span}));`)}
  return color;
}
`;
}
