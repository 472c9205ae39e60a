import { checkMarkerCount } from "../../src/immersed/shape/buildShape.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import { addScaled, length, vectorAt, type ReadonlyVector } from "../../src/math/vectors.js";
import { cellNodes } from "../../src/structure/elements/cells.js";
import { countMarkers } from "../../src/structure/markerLayout.js";
import { Model, type Hold, type Material } from "../../src/structure/model.js";
import { buildNetwork } from "../../src/structure/network/buildNetwork.js";
import { embed } from "../../src/structure/network/embed.js";
import type { Box } from "../medium/box.js";
import { invalidOption } from "../options/checks.js";
import { mapPoints } from "./drawing/placement.js";
import type { RestMesh } from "./drawing/restMesh.js";
import type { SoftSettings } from "./softSettings.js";

/** Turns a mesh and its options into what the GPU needs. */
export function* buildModel(
  rest: RestMesh,
  settings: SoftSettings,
  material: Material,
  holds: readonly Hold[],
  box: Box,
): Sliced<Model> {
  const { dimensions, unit } = box.grid;
  const { owner, isSolid, elementSize, network: given } = settings;
  const network = yield* buildNetwork(rest.soup, {
    dimensions,
    isSolid,
    elementSize: elementSize && elementSize / unit,
    regionsAt: (position) =>
      settings.holds.reduce(
        (bits, { where }, hold) => bits | ((where(box.fromPlace(position)) ? 1 : 0) << hold),
        0,
      ) >>> 0,
    given: given && {
      positions: mapPoints(rest.toGrid, given.positions),
      cells: Uint32Array.from(given.cells),
    },
  });
  checkMarkerCount(countMarkers(network, 1));
  if (settings.contentDensity !== undefined && !network.isClosed) {
    throw invalidOption(
      owner,
      "contentDensity needs a closed mesh, and this one has free edges. Close it, or leave the option out.",
    );
  }
  const model = yield* Model.Create(network, material, holds);
  const idle = settings.holds.find((_, hold) => model.nodesOf(hold).length === 0);
  if (idle) {
    const cure = "It is given world positions: allow it a margin, such as position.x < 0.001.";
    throw invalidOption(owner, `${idle.name} takes in no point of the body. ${cure}`);
  }
  return model;
}

/**
 * Links the nodes of one hold to the nearest points of another body, at the distances that they have at rest.
 * @param toOther - from the model's positions to the other's, whose box may have lain elsewhere
 */
export function* sew(model: Model, hold: number, other: Model, toOther: ReadonlyVector): Sliced {
  const nodes = model.nodesOf(hold);
  const placeOf = (node: number): ReadonlyVector => addScaled(model.nodes[node].position, toOther, 1);
  const { cells, weights } = yield* embed(Float64Array.from(nodes.flatMap(placeOf)), other.network);
  nodes.forEach((node, index) => {
    const ends = cellNodes(other.network, cells[index]);
    const inside = ends.map((_, corner) => Math.max(0, weights[4 * index + corner]));
    const total = inside.reduce((sum, weight) => sum + weight);
    const corners = ends.map((end, corner) => ({ node: end, data: [inside[corner] / total, 0, 0] as const }));
    const gap = corners.reduce<ReadonlyVector>(
      (rest, corner) => addScaled(rest, vectorAt(other.network.positions, corner.node), -corner.data[0]),
      placeOf(node),
    );
    model.seams.push({ node, other, corners, length: length(gap) });
  });
}
