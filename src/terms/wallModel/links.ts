import type { Grid } from "../../grid/grid.js";
import type { BodyShape, Marker } from "../../immersed/shape/bodyShape.js";
import { PointGrid } from "../../immersed/shape/pointGrid.js";
import { smoothstep } from "../../math/smoothstep.js";
import {
  addScaled,
  cross,
  dot,
  length,
  scale,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
  type Vector,
} from "../../math/vectors.js";
import { linkStruct, MOST_NEIGHBOURS } from "./records.js";

/** In cells. Markers lie up to about 1.1 apart. */
const NEIGHBOUR_REACH = 1.5;
/** A marker within 40° of a nearer neighbour is behind that one. */
const HIDDEN_COSINE = 0.77;
/** Markers that face more than 135° apart are on two sides. */
const OPPOSITE_COSINE = -0.7;
/** Two sides are one sheet to the grid up to 1 cell apart, and separate walls from 2. */
const MERGED_THICKNESS = [1, 2];
/** The flat sides of a plate merge from farther apart. Its square edges would lose it a third of its lift as a thick part. */
const MERGED_PLATE_THICKNESS = [1.75, 2.2];
/** Normals within 0.5° are those of one plane. */
const FLAT_COSINE = 0.99996;
/** They must also be parallel within about 26° to 45°, so that a nose stays round. */
const MERGED_COSINE = [0.7, 0.9];
/** The marker across a thin part lies within this distance of the normal, in cells. */
const ACROSS_REACH = 0.8;
/** A thin part's rim lies within this many cells of its sides, and faces over 26° away from them. */
const RIM_WIDTH = 1.6;
const RIM_COSINE = 0.9;
/** A rim has the drag of at most this height, in cells. The wake of more would take over a tenth of a plate's lift. */
const HIGHEST_RIM = 0.7;
/** A part whose sides merge more than this, under about 1.3 cells thick, has no room to hold a vortex sheet. */
const THIN_MERGING = 0.8;
/** Nor has a body whose sides nowhere merge less than this, which is where they are 1.8 cells apart. */
const THICK_MERGING = 0.1;
/** Binding fades out over this many cells toward such a part. */
const BINDING_FADE = 3.5;

interface Near {
  readonly index: number;
  /** To it, or to its image across a periodic face. */
  readonly offset: Vector;
}

/** The periods of the box that a shape spans, as vectors in its own frame. Its boundary layer has no edge there. */
export function spannedPeriods({ markers }: BodyShape, rotation: ArrayLike<number>, grid: Grid): Vector[] {
  const axis: Vector = [-rotation[0], -rotation[1], -rotation[2]];
  return [0, 1, 2].slice(0, grid.dimensions).flatMap((along) => {
    const world: Vector = [Number(along === 0), Number(along === 1), Number(along === 2)];
    const own = addScaled(world, cross(axis, addScaled(cross(axis, world), world, rotation[3])), 2);
    const places = grid.periodic[along] ? markers.map(({ surfacePoint }) => dot(surfacePoint, own)) : [0];
    const span = places.reduce((a, b) => Math.max(a, b)) - places.reduce((a, b) => Math.min(a, b));
    return grid.periodic[along] && span > grid.extent[along] - NEIGHBOUR_REACH
      ? [scale(own, grid.extent[along])]
      : [];
  });
}

/** Returns the function that lists the markers near one, nearest first. */
function createSearch(markers: readonly Marker[], periods: readonly Vector[]): (index: number) => Near[] {
  // The last point is the one that is searched round.
  const points = new Float64Array(3 * (markers.length + 1));
  const grid = new PointGrid(points, Math.hypot(MERGED_PLATE_THICKNESS[1], ACROSS_REACH));
  markers.forEach(({ surfacePoint }, index) => {
    points.set(surfacePoint, 3 * index);
    grid.add(index);
  });
  const shifts: ReadonlyVector[] = [[0, 0, 0], ...periods, ...periods.map((period) => scale(period, -1))];
  return (own) =>
    shifts
      .flatMap((shift) => {
        const centre = subtract(markers[own].surfacePoint, shift);
        points.set(centre, 3 * markers.length);
        const count = grid.search(markers.length);
        return grid.found
          .slice(0, count)
          .map((index) => ({ index, offset: subtract(vectorAt(points, index), centre) }));
      })
      .filter(({ index }) => index !== own)
      .sort((a, b) => dot(a.offset, a.offset) - dot(b.offset, b.offset));
}

function chooseNeighbours(markers: readonly Marker[], own: number, near: readonly Near[]): number[] {
  const { normal, sheet } = markers[own];
  const chosen: Near[] = [];
  for (const { index, offset } of near) {
    if (chosen.length === MOST_NEIGHBOURS || length(offset) > NEIGHBOUR_REACH) {
      break;
    }
    const isSameSide = sheet || markers[index].sheet || dot(normal, markers[index].normal) > OPPOSITE_COSINE;
    const direction = unit(offset);
    if (isSameSide && chosen.every((nearer) => dot(nearer.offset, direction) < HIDDEN_COSINE)) {
      chosen.push({ index, offset: direction });
    }
  }
  return chosen.map(({ index }) => index);
}

/** The marker that lies nearest to where the inward normal leaves the solid, and how far the two merge. */
function findOpposite(
  markers: readonly Marker[],
  own: number,
  near: readonly Near[],
): { opposite: number; merging: number } {
  const { normal, sheet } = markers[own];
  const isFlat = near.every(({ index }) => {
    const cosine = Math.abs(dot(normal, markers[index].normal));
    return cosine > FLAT_COSINE || cosine < RIM_COSINE;
  });
  const thicknesses = isFlat ? MERGED_PLATE_THICKNESS : MERGED_THICKNESS;
  let [found, least] = [{ opposite: own, merging: 0 }, ACROSS_REACH];
  for (const { index, offset } of sheet ? [] : near) {
    const cosine = dot(normal, markers[index].normal);
    const thickness = -dot(offset, markers[index].normal) / cosine;
    const miss = length(addScaled(offset, normal, thickness));
    if (cosine < OPPOSITE_COSINE && !markers[index].sheet && thickness > -ACROSS_REACH / 4 && miss < least) {
      const merging = (1 - smoothstep(thicknesses, thickness)) * smoothstep(MERGED_COSINE, -cosine);
      [found, least] = [{ opposite: index, merging }, miss];
    }
  }
  return found;
}

/** Whether each marker is on a part that stays thick all the way to a place that is thick beyond doubt. */
function findThick(
  markers: readonly Marker[],
  neighbours: readonly (readonly number[])[],
  merging: readonly number[],
): boolean[] {
  const isBelow = (limit: number, own: number): boolean => !markers[own].sheet && merging[own] <= limit;
  const thick = new Set(
    [...markers.keys()].filter((own) => [own, ...neighbours[own]].every((at) => isBelow(THICK_MERGING, at))),
  );
  for (const own of thick) {
    neighbours[own].filter((next) => isBelow(THIN_MERGING, next)).forEach((next) => thick.add(next));
  }
  return markers.map((_, own) => thick.has(own));
}

/** For each marker, the nearest thin one along the surface, and the distance to it, up to `BINDING_FADE`. */
function findNearestThin(
  markers: readonly Marker[],
  neighbours: readonly (readonly number[])[],
  isThin: readonly boolean[],
): { source: number; distance: number }[] {
  const nearest = isThin.map((thin, own) => ({ source: own, distance: thin ? 0 : BINDING_FADE }));
  const front = new Set(isThin.flatMap((thin, own) => (thin ? neighbours[own] : [])));
  for (const own of front) {
    front.delete(own);
    for (const other of neighbours[own]) {
      const gap = length(subtract(markers[own].surfacePoint, markers[other].surfacePoint));
      if (nearest[other].distance + gap < nearest[own].distance) {
        nearest[own] = { source: nearest[other].source, distance: nearest[other].distance + gap };
        neighbours[own].forEach((next) => front.add(next));
      }
    }
  }
  return nearest;
}

/** Whether a marker is on the edge of the thin part that has these two sides. At that part's root it is not. */
function liesOnRim({ surfacePoint, normal }: Marker, side: Marker, other: Marker): boolean {
  const offset = subtract(surfacePoint, side.surfacePoint);
  const across = unit(subtract(side.normal, other.normal));
  return Math.abs(dot(normal, across)) < RIM_COSINE && dot(offset, across) < 0 && dot(offset, normal) > 0;
}

/** A `Link` for each marker of a shape. Binding fades toward thin parts, so an even plate has all or none. */
export function linkMarkers({ markers }: BodyShape, periods: readonly Vector[]): DataView {
  const search = createSearch(markers, periods);
  const neighbours: number[][] = [];
  const across = markers.map((_, own) => {
    const near = search(own);
    neighbours.push(chooseNeighbours(markers, own, near));
    return findOpposite(markers, own, near);
  });
  const merging = across.map((pair) => pair.merging);
  findThick(markers, neighbours, merging).forEach((isThick, own) => {
    // An edge has no sides to merge, and may be a rim.
    if (!isThick && merging[own] > THICK_MERGING) {
      across[own].merging = 1;
    }
  });
  const isThin = markers.map(({ sheet }, own) => sheet || across[own].merging > THIN_MERGING);
  return linkStruct.pack(
    findNearestThin(markers, neighbours, isThin).map(({ source, distance }, own) => {
      const [side, other] = [markers[source], markers[across[source].opposite]];
      const isRim = distance < RIM_WIDTH && !side.sheet && liesOnRim(markers[own], side, other);
      const height = Math.abs(dot(subtract(side.surfacePoint, other.surfacePoint), side.normal));
      return {
        neighbours: Array.from({ length: MOST_NEIGHBOURS }, (_, slot) => neighbours[own].at(slot) ?? own),
        ...(isRim
          ? { opposite: source, isRim: 1, rimShare: Math.min(1, HIGHEST_RIM / height) }
          : { ...across[own], thickness: smoothstep([0, BINDING_FADE], distance) }),
      };
    }),
  );
}
