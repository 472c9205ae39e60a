import { Color3 } from "@babylonjs/core/Maths/math.color.js";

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

/** The maps that a user can name. */
export const COLOR_MAPS = {
  viridis: MAGNITUDE_COLORS,
  /** By van der Walt and Smith too. */
  inferno: colorMap("#000004 #420a68 #932667 #dd513a #fca50a #fcffa4"),
  blueGold: STREAK_COLORS,
  gray: colorMap("#000000 #ffffff"),
  blueOrange: SIGNED_COLORS,
  /** Moreland's (2009): blue and red about a light middle. */
  coolwarm: colorMap("#3b4cc0 #6282ea #8db0fe #b8d0f9 #dddddd #f5c4ad #f49a7b #de604d #b40426"),
};

export type ColorMapName = keyof typeof COLOR_MAPS;

export const colorsOf = (map: ColorMap | ColorMapName): ColorMap =>
  typeof map === "string" ? COLOR_MAPS[map] : map;
