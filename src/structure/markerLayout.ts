import { RETRACTION } from "../immersed/retraction.js";
import type { BodyShape, Marker } from "../immersed/shape/bodyShape.js";
import { addScaled, length, subtract, vectorAt, type Vector } from "../math/vectors.js";
import { centreOf, faceNodes, measureCell } from "./elements/cells.js";
import type { Network } from "./network/network.js";

/** A marker stands for at most a square of this side, in cells: the spacing of a rigid body's markers. */
const MARKER_SIDE = 0.7;
/**
 * The longest edge of a piece, in cells, by dimensions. In 2D a plate across a stream loses 2% of its drag with markers
 * 0.71 apart, and 14% at 0.83.
 */
const LONGEST_EDGE = { 2: 0.55, 3: 1.3 };
/**
 * Markers are laid again once the pieces' edges exceed `LONGEST_EDGE` by this factor. Chosen by trial; `softStretched`
 * guards it.
 */
const STRETCH_ALLOWED = 1.25;

/** A soft body's markers. A marker's `triangle` is a face of the network. */
export interface MarkerLayout extends BodyShape {
  /** For each face, into how many its edges are cut. */
  readonly divisions: readonly number[];
  /** The factor of stretch that it was laid for, and the longest edge that a piece has at that stretch, in cells. */
  readonly stretch: number;
  readonly laidSpacing: number;
  /** The length of that edge at which it must be laid again. */
  readonly widestSpacing: number;
}

/** The centres of the equal pieces of a face, as weights of its nodes. */
function pieceCentres(divisions: number, dimensions: 2 | 3): Vector[] {
  const centres: Vector[] = [];
  const add = (b: number, c: number): number =>
    centres.push([1 - (b + c) / divisions, b / divisions, c / divisions]);
  for (let b = 0; b < divisions; b++) {
    if (dimensions === 2) {
      add(b + 1 / 2, 0);
      continue;
    }
    for (let c = 0; b + c < divisions; c++) {
      add(b + 1 / 3, c + 1 / 3);
      if (b + c + 1 < divisions) {
        add(b + 2 / 3, c + 2 / 3);
      }
    }
  }
  return centres;
}

/** Into how many each face's edges are cut, when the body is stretched by a factor. */
function divisionsOf(network: Network, stretch: number): number[] {
  const { dimensions, positions } = network;
  return Array.from({ length: network.faces.length / dimensions }, (_, face) => {
    const { nodes, size } = measureCell(network, faceNodes(network, face));
    const corners = nodes.map((node) => vectorAt(positions, node));
    const longest = Math.max(
      ...corners.map((corner, index) => length(subtract(corner, corners.at(index - 1) ?? corner))),
    );
    const side = size ** (1 / (dimensions - 1));
    return Math.max(
      1,
      Math.ceil(stretch * Math.max(side / MARKER_SIDE, longest / LONGEST_EDGE[dimensions]) - 1e-6),
    );
  });
}

export function countMarkers(network: Network, stretch: number): number {
  return divisionsOf(network, stretch).reduce((sum, count) => sum + count ** (network.dimensions - 1), 0);
}

/** Cuts each face into pieces that suit the grid when the body is stretched by a factor (Spandan et al. 2018). */
export function layMarkers(network: Network, stretch: number): MarkerLayout {
  const { dimensions, positions } = network;
  const markers: Marker[] = [];
  const divisions = divisionsOf(network, stretch);
  divisions.forEach((count, face) => {
    const { nodes, size, normals } = measureCell(network, faceNodes(network, face));
    const corners = nodes.map((node) => vectorAt(positions, node));
    const depth = Math.min(RETRACTION, (network.thicknesses?.[face] ?? 0) / 2);
    const pieces = pieceCentres(count, dimensions);
    for (const barycentric of pieces) {
      const surfacePoint = corners.reduce(
        (sum, corner, index) => addScaled(sum, corner, barycentric[index]),
        [0, 0, 0],
      );
      const position = addScaled(surfacePoint, normals[0], -depth);
      const area = size / pieces.length;
      markers.push({
        position,
        surfacePoint,
        normal: normals[0],
        area,
        sheet: !network.isSolid,
        triangle: face,
        barycentric,
      });
    }
  });
  const centroid = centreOf(network, [...network.regions.keys()]);
  const laidSpacing = LONGEST_EDGE[dimensions];
  const widestSpacing = STRETCH_ALLOWED * laidSpacing;
  return {
    markers,
    divisions,
    stretch,
    laidSpacing,
    widestSpacing,
    innerPoints: [],
    volume: 0,
    centroid,
    closedHoles: false,
  };
}
