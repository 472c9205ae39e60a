// The checks of the options that several views share. Each returns a value that it would take again.
import { Camera } from "@babylonjs/core/Cameras/camera.js";
import type { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Scene } from "@babylonjs/core/scene.js";
import {
  checkBoolean,
  checkChoice,
  checkColor,
  checkKeys,
  checkNumber,
  invalidValue,
  isRecord,
  type NumberLimits,
} from "../options/checks.js";
import { COLOR_MAPS, type ColorMap, type ColorMapName } from "./colorMaps.js";
import type { IFluidLegendOptions } from "./viewOptions.js";
import type { ViewSource } from "./viewSource.js";

/** Whose option is being checked, and which. */
export interface Checked {
  readonly owner: string;
  readonly name: string;
  readonly source: ViewSource;
}

export type OptionChecks = Record<string, (value: unknown, option: Checked) => unknown>;

/** Options that have been checked. One that is left out has its default. */
export type SettingsOf<Checks extends OptionChecks> = {
  readonly [Name in keyof Checks]?: ReturnType<Checks[Name]>;
};

const MOST_COLORS = 1024;

export const flag = (value: unknown, { owner, name }: Checked): boolean => checkBoolean(owner, name, value);

export const color = (value: unknown, { owner, name }: Checked): Color3 => checkColor(owner, name, value);

export const number =
  (limits: NumberLimits) =>
  (value: unknown, { owner, name }: Checked): number =>
    checkNumber(owner, name, value, limits);

export const choice =
  <const Choice extends string>(choices: readonly Choice[]) =>
  (value: unknown, { owner, name }: Checked): Choice =>
    checkChoice(owner, name, value, choices);

export const opacity = number({ min: 0, max: 1 });

/** In CSS pixels. */
export const width = number({ above: 0, max: 200 });

/** None for `"auto"`. */
function range(value: unknown, { owner }: Checked): readonly [number, number] | undefined {
  if (value === "auto") {
    return undefined;
  }
  if (!Array.isArray(value) || value.length !== 2) {
    throw invalidValue(owner, "range", value, '[low, high], in the SI unit of what is shown, or "auto"');
  }
  const low = checkNumber(owner, "range[0]", value[0]);
  return [low, checkNumber(owner, "range[1]", value[1], { above: low })];
}

function colorMap(value: unknown, { owner, name }: Checked): ColorMap | ColorMapName {
  if (!Array.isArray(value)) {
    return checkChoice(owner, name, value, Object.keys(COLOR_MAPS) as ColorMapName[]);
  }
  if (value.length < 2 || value.length > MOST_COLORS) {
    throw invalidValue(owner, name, value, `a list of 2 to ${MOST_COLORS} Color3, or the name of a map`);
  }
  return Array.from(value, (one, index) => checkColor(owner, `${name}[${index}]`, one));
}

/** What a view takes if it maps a quantity to colours. */
export const MAPPING = { range, colorMap, opacity };

/** What a view of lines that are coloured by speed takes. */
export const LINES = { ...MAPPING, color, width };

export function bodies(value: unknown, { owner, name, source }: Checked): readonly object[] {
  const list: unknown[] = [value].flat();
  if (!list.every((body) => isRecord(body) && source.partsOf(body))) {
    throw invalidValue(owner, name, value, "a list of this volume's bodies, from addBody or addSoftBody");
  }
  return list as object[];
}

export type LegendPlace = Readonly<IFluidLegendOptions>;

/** `false` for no legend. */
export function checkLegend(owner: string, value: unknown, scene: Scene): LegendPlace | false {
  if (!isRecord(value)) {
    return checkBoolean(owner, "legend", value ?? false) && {};
  }
  const { corner, camera, theme } = checkKeys(owner, value, ["corner", "camera", "theme"], "legend");
  if (camera !== undefined && !(camera instanceof Camera && camera.getScene() === scene)) {
    throw invalidValue(owner, "legend.camera", camera, "a camera of this scene");
  }
  const corners = ["bottomLeft", "bottomRight", "topLeft", "topRight"] as const;
  return {
    camera,
    corner: corner === undefined ? undefined : checkChoice(owner, "legend.corner", corner, corners),
    theme: theme === undefined ? undefined : checkChoice(owner, "legend.theme", theme, ["dark", "light"]),
  };
}
