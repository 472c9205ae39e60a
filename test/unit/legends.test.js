import { formatNumber } from "../../dist/plugin/formatNumber.js";
import { MAGNITUDE_COLORS, SIGNED_COLORS, STREAK_COLORS } from "../../dist/plugin/views/colorMaps.js";

test.each([
  [0, "0"],
  [0.012345, "0.0123"],
  [-45.64, "−45.6"],
  [7891, "7,890"],
  [99_990, "1·10⁵"],
  [-1.234e-12, "−1.23·10⁻¹²"],
  [Infinity, "∞"],
  [NaN, "–"],
])("%d is shown as %s", (value, text) => expect(formatNumber(value)).toBe(text));

test.each([
  ["magnitudes", MAGNITUDE_COLORS],
  ["streaks", STREAK_COLORS],
  ["positive values", SIGNED_COLORS.slice(3)],
  ["negative values", SIGNED_COLORS.slice(0, 4).reverse()],
])("the lightness of %s rises in steps that are alike", (_, colors) => {
  const lightness = colors
    .map((color) => color.toLinearSpace(true))
    .map(({ r, g, b }) => Math.cbrt(0.2126 * r + 0.7152 * g + 0.0722 * b));
  const rises = lightness.slice(1).map((value, index) => value - lightness[index]);
  expect(Math.min(...rises)).toBeGreaterThan(0.6 * Math.max(...rises));
});
