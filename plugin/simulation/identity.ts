import type { Box } from "../medium/box.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

/** Six digits, so that the last bit of another machine's arithmetic tells no two scenes apart. */
const short = (values: readonly number[]): string =>
  values.map((value) => Number(value.toPrecision(6))).join(" × ");

/** What a volume must have in common with the one whose state it loads, by name. */
export function describeVolume(settings: VolumeSettings, { grid, cellSides }: Box): [string, string][] {
  const { center, density, kinematicViscosity, shearThinning, turbulence, forcing } = settings;
  const thinning = shearThinning ? `, thinning by ${short(Object.values(shearThinning))}` : "";
  const middles = grid.axes.map((axis) => axis.position(axis.cells >> 1) / axis.length);
  const stretching = grid.isStretched ? `, whose middle ones lie at ${short(middles)} of the box` : "";
  return [
    [
      "box",
      `${short(grid.size)} m about (${center
        .asArray()
        .map((part) => short([part]))
        .join(", ")})`,
    ],
    ["grid", `${short(grid.cells.slice(0, grid.dimensions))} cells of ${short(cellSides)} m${stretching}`],
    ["fluid", `${short([density])} kg/m³ and ${short([kinematicViscosity])} m²/s${thinning}`],
    [
      "method",
      `turbulence ${turbulence}, forcing ${forcing.scheme}${forcing.tolerance === undefined ? "" : " to a tolerance"}`,
    ],
  ];
}
