import type { Keeper, Run } from "../state/keeper.js";
import { keepPoints } from "../state/keptPoints.js";
import { indices, NUMBER, optional, within } from "../state/kinds.js";
import type { Model } from "./model.js";
import { nodesPerCellOf, type Network } from "./network/network.js";

/** Format 1 gives a network's area to four digits. */
const SAME_AREA = 1e-3;

/** One soft body's nodes of all kinds, against those of a saved state. */
export interface KeptNetwork extends Run {
  /** How many of the saved nodes are the network's own. They come first. */
  readonly materialCount: number;
  /** The saved network at rest. Format 1 has none. */
  readonly saved?: Network;
}

/** @param origin - see `keepPoints` */
export function keepNetwork(
  state: Keeper,
  { network, nodes, area }: Model,
  origin: ArrayLike<number>,
): KeptNetwork {
  const {
    savedCount: materialCount,
    savedPositions: positions,
    isSame: hasSamePoints,
  } = keepPoints(state, network.positions, origin);
  const savedCount = state.value("nodeCount", within(materialCount, 2 ** 24, true), nodes.length);
  const cells = state.value(
    "cells",
    optional(indices(materialCount, nodesPerCellOf(network))),
    network.cells,
  );
  const savedArea = state.value("area", NUMBER, area);
  const saved = positions && cells && { ...network, positions, cells };
  const isSame = saved
    ? hasSamePoints &&
      cells.length === network.cells.length &&
      cells.every((node, at) => node === network.cells[at])
    : Math.abs(savedArea - area) <= SAME_AREA * area;
  return {
    count: nodes.length,
    savedCount,
    materialCount,
    saved,
    isSame: isSame && savedCount === nodes.length,
  };
}
