import type { TriangleSoup } from "../../src/immersed/shape/bodyShape.js";
import type { Keeper } from "../../src/state/keeper.js";

/** The sides of a source mesh's bounding box may differ by this share of the longest: a rig is read in whatever pose it has. */
const SIZE_TOLERANCE = 0.02;
/** Format 1 has only what the plugin made of the mesh, which a later release may make this much larger or smaller. */
const MEASURE_TOLERANCE = 0.04;

/** What a body is known by. None of it depends on how markers are laid, or on remeshing. */
export interface Identity {
  /** Its name, and what kind of body it is. */
  readonly description: string;
  /** Its source mesh, in cells. None if it has no surface in the fluid. */
  readonly soup?: TriangleSoup;
  readonly isSolid: boolean;
  /** What stands in for the source mesh in a state of format 1: a volume in m³, and a wet area in square cells. */
  readonly volume?: number;
  readonly area: number;
}

/** @throws `STATE_MISMATCH` in loading, if the saved body is another */
export function keepIdentity(
  state: Keeper,
  what: string,
  { description, soup, isSolid, volume = 0, area }: Identity,
): void {
  const { cellRatio } = state;
  // Whether a mesh has a surface or an inside, and what format 1 measured of it, depend on the cells.
  const isOnSavedGrid = cellRatio === undefined;
  if (!isOnSavedGrid && !soup) {
    return;
  }
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  soup?.positions.forEach((value, at) => {
    low[at % 3] = Math.min(low[at % 3], value);
    high[at % 3] = Math.max(high[at % 3], value);
  });
  const sides = high.map((value, axis) => Math.max(0, value - low[axis]) * (cellRatio ?? 1));
  const source = state.at("source");
  const of = `of ${what} ${description.split(",")[0]}`;
  source.same("description", what, description);
  source.near("triangles", `the count of triangles ${of}`, (soup?.indices.length ?? 0) / 3, 0);
  if (isOnSavedGrid) {
    source.near("solids", `the count of solids ${of}`, Number(isSolid), 0);
  }
  ["width", "height", "depth"].forEach((name, axis) =>
    source.near(name, `the ${name} in cells ${of}`, sides[axis], SIZE_TOLERANCE * Math.max(...sides)),
  );
  if (state.isLoading && isOnSavedGrid) {
    source.near("volume", `the volume in m³ ${of}`, volume, MEASURE_TOLERANCE * volume);
    source.near("area", `the area in square cells ${of}`, area, MEASURE_TOLERANCE * area);
  }
}
