// Takes a soft body's saved motion across to a network that was meshed differently. Grid units and seconds.
import { nearestOf } from "../immersed/nearestSaved.js";
import { finish } from "../immersed/shape/slices.js";
import {
  addScaled,
  cross,
  dot,
  length,
  subtract,
  unit,
  vectorAt,
  type ReadonlyVector,
} from "../math/vectors.js";
import { cellNodes } from "./elements/cells.js";
import type { KeptNetwork } from "./keptNetwork.js";
import type { Model } from "./model.js";
import { faceNormal } from "./network/cellMesh.js";
import { embed } from "./network/embed.js";
import type { Network } from "./network/network.js";
import { nodeStateStruct } from "./records.js";

/** The rounds of the fit of a rotation, and about how many nodes it uses. */
const FIT_ROUNDS = 60;
const FIT_NODES = 500;

/** Where a body was when it was saved. */
export interface Whereabouts {
  /** Its centre of mass, and that of its model. */
  readonly centre: ReadonlyVector;
  readonly restCentre: ReadonlyVector;
  /** From the frame of a hold's anchor to the grid. */
  readonly fromAnchor: (hold: number, place: ReadonlyVector) => ReadonlyVector;
}

/** A new node's position, and the saved nodes whose velocities it takes, with their weights. */
interface Source {
  readonly position: ReadonlyVector;
  readonly nodes: readonly number[];
  readonly weights: ArrayLike<number>;
}

/** What a node has, in the terms of a `NodeState`. */
export type NodeMotion = Record<"start" | "velocity" | "filteredVelocity" | "meanVelocity", ReadonlyVector>;

const weighted = (vectors: readonly ReadonlyVector[], weights: ArrayLike<number>): ReadonlyVector =>
  vectors.reduce((sum, vector, at) => addScaled(sum, vector, weights[at]), [0, 0, 0]);

/** Each new node goes where the saved deformation takes its rest position: x = Σ wᵢ·xᵢ + height·normal. */
function interpolate({ nodes }: Model, saved: Network, deformed: Float64Array): Source[] {
  const { cells, weights, heights } = finish(
    embed(Float64Array.from(nodes.flatMap(({ position }) => position)), saved),
  );
  return nodes.map((_, node) => {
    const source = { nodes: cellNodes(saved, cells[node]), weights: weights.subarray(4 * node) };
    const corners = source.nodes.map((corner) => vectorAt(deformed, corner));
    return {
      ...source,
      position: addScaled(weighted(corners, source.weights), unit(faceNormal(corners)), heights[node]),
    };
  });
}

/** Rodrigues's formula. */
function rotated(vector: ReadonlyVector, turn: ReadonlyVector): ReadonlyVector {
  const [across, angle] = [cross(unit(turn), vector), length(turn)];
  return addScaled(
    addScaled(vector, across, Math.sin(angle)),
    cross(unit(turn), across),
    1 - Math.cos(angle),
  );
}

/**
 * Without the saved rest positions, the body keeps its rest shape, which has no stress, and moves rigidly. A held one
 * follows its anchor. A free one keeps its centre of mass, and is turned by iterative closest points to fit the saved nodes.
 */
function moveRigidly(
  { nodes, holds, network }: Model,
  deformed: Float64Array,
  { centre, restCentre, fromAnchor }: Whereabouts,
): Source[] {
  const nearest = nearestOf(deformed);
  const hold = holds.findIndex(({ toAnchor, cordsFrom }) => toAnchor && !cordsFrom);
  const toAnchor = holds.find((_, index) => index === hold)?.toAnchor;
  const stride = Math.ceil(network.regions.length / FIT_NODES);
  const samples = nodes.filter(({ kind }, node) => kind === "material" && node % stride === 0);
  let axes: ReadonlyVector[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const armOf = ({ position }: Model["nodes"][number]): ReadonlyVector =>
    weighted(axes, subtract(position, restCentre));
  for (let round = 0; round < FIT_ROUNDS && !toAnchor; round++) {
    const arms = samples.map(armOf);
    const moments = arms.map((arm) =>
      cross(arm, subtract(vectorAt(deformed, nearest(addScaled(centre, arm, 1))), centre)),
    );
    const inertia = arms.reduce((sum, arm) => sum + dot(arm, arm), 0);
    const turn = weighted(
      moments,
      arms.map(() => 1 / inertia),
    );
    axes = axes.map((axis) => rotated(axis, turn));
  }
  return nodes.map((node) => {
    const position = toAnchor ? fromAnchor(hold, toAnchor(node.position)) : addScaled(centre, armOf(node), 1);
    return { position, nodes: [nearest(position)], weights: [1] };
  });
}

/** @param states - the `NodeState` of each saved node */
export function transferNodes(
  model: Model,
  kept: KeptNetwork,
  states: Float32Array,
  whereabouts: Whereabouts,
): Partial<NodeMotion>[] {
  const read = (node: number, field: keyof NodeMotion | "offset"): ReadonlyVector =>
    vectorAt(nodeStateStruct.read(states, node, field), 0);
  const positionOf = (node: number): ReadonlyVector =>
    addScaled(read(node, "start"), read(node, "offset"), 1);
  const deformed = Float64Array.from(
    Array.from({ length: kept.materialCount }, (_, node) => positionOf(node)).flat(),
  );
  const sources = kept.saved
    ? interpolate(model, kept.saved, deformed)
    : moveRigidly(model, deformed, whereabouts);
  return model.nodes.map(({ kind, anchor = 0, place }, node): Partial<NodeMotion> => {
    const { position, nodes, weights } = sources[node];
    const mean = (field: keyof NodeMotion): ReadonlyVector =>
      weighted(
        nodes.map((one) => read(one, field)),
        weights,
      );
    const start = kind !== "material" && place ? whereabouts.fromAnchor(anchor, place) : position;
    // The rotations about edges have no mass, and settle within some substeps.
    return kind === "rotation"
      ? {}
      : {
          start,
          velocity: mean("velocity"),
          filteredVelocity: mean("filteredVelocity"),
          meanVelocity: mean("meanVelocity"),
        };
  });
}
