// What a volume must have in common with the one whose state it loads. The texts are part of the file format.
import type { Keeper } from "../../src/state/keeper.js";
import { TEXT } from "../../src/state/kinds.js";
import type { Box } from "../medium/box.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

/** Six digits, so that the last bit of another machine's arithmetic tells no two scenes apart. */
const short = (values: readonly number[]): string =>
  values.map((value) => Number(value.toPrecision(6))).join(" × ");

/** A grid that is built again from those digits may differ from the first by this share. */
const ROUNDING = 2e-5;

const NUMBERS = String.raw`((?:[\d.e+-]{1,24} × ){1,2}[\d.e+-]{1,24})`;
const GRID = new RegExp(
  `^${NUMBERS} cells of ${NUMBERS} m(?:, whose middle ones lie at ${NUMBERS} of the box)?$`,
);

export function describeGrid({ grid, cellSides }: Box): string {
  const middles = grid.axes.map((axis) => axis.position(axis.cells >> 1) / axis.length);
  const stretching = grid.isStretched ? `, whose middle ones lie at ${short(middles)} of the box` : "";
  return `${short(grid.cells.slice(0, grid.dimensions))} cells of ${short(cellSides)} m${stretching}`;
}

/** The numbers that `describeGrid` wrote. None if the text is not its. */
export function parseGrid(text: string): Record<"cells" | "cellSides" | "middles", number[]> | undefined {
  const [cells = [], cellSides = [], middles = []] = (GRID.exec(text)?.slice(1) ?? []).map(
    (group: string | undefined) => group?.split(" × ").map(Number),
  );
  const isSound =
    cellSides.length === 3 &&
    cells.every(Number.isInteger) &&
    [...cells, ...cellSides].every((value) => value > 0 && value < Infinity);
  return isSound ? { cells, cellSides, middles } : undefined;
}

export function isSameGrid(saved: string, description: string): boolean {
  const [there, here] = [saved, description].map((text) => Object.values(parseGrid(text) ?? {}).flat());
  const isNear = (value: number, at: number): boolean => Math.abs(value - there[at]) <= ROUNDING * value;
  return there.length > 0 && there.length === here.length && here.every(isNear);
}

/** Keeps all but the grid. */
export function keepSettings(state: Keeper, settings: VolumeSettings): void {
  const { size, center, density, kinematicViscosity, shearThinning, turbulence, forcing } = settings;
  const place = center.asArray().map((part) => short([part]));
  const thinning = shearThinning ? `, thinning by ${short(Object.values(shearThinning))}` : "";
  const surface = settings.freeSurface === undefined ? "" : ", with a free surface";
  const tolerance = forcing.tolerance === undefined ? "" : " to a tolerance";
  const same = (name: string, text: string): void => state.same(name, `the ${name} of a volume`, text);
  same("box", `${short(size.asArray())} m about (${place.join(", ")})`);
  same("fluid", `${short([density])} kg/m³ and ${short([kinematicViscosity])} m²/s${thinning}${surface}`);
  same("method", `turbulence ${turbulence}, forcing ${forcing.scheme}${tolerance}`);
}

export function keepVolumeIdentity(state: Keeper, settings: VolumeSettings, box: Box): void {
  keepSettings(state, settings);
  const description = describeGrid(box);
  if (!isSameGrid(state.value("grid", TEXT, description), description)) {
    state.same("grid", "the grid of a volume", description);
  }
}
