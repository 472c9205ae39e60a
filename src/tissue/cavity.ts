import { finish } from "../immersed/shape/slices.js";
import { addScaled, cross, dot, subtract, vectorAt, type ReadonlyVector } from "../math/vectors.js";
import { faceNodes, Z_AXIS } from "../structure/elements/cells.js";
import { findNeighbours } from "../structure/network/boundary.js";
import type { Network } from "../structure/network/network.js";

/** The space that some faces of a network enclose, with a lid from their rim to its centre. */
export class Cavity {
  private readonly faces: number[][];
  private readonly rim: number[];

  public constructor(network: Network, isLining: (position: ReadonlyVector) => boolean) {
    const isIn = Array.from(network.regions, (_, node) => isLining(vectorAt(network.positions, node)));
    this.faces = Array.from({ length: network.faces.length / network.dimensions }, (_, face) =>
      faceNodes(network, face),
    ).filter((nodes) => nodes.every((node) => isIn[node]));
    const { positions, dimensions: nodesPerCell } = network;
    const across = finish(
      findNeighbours({ positions, cells: Uint32Array.from(this.faces.flat()), nodesPerCell }),
    );
    const rim = this.faces.flatMap((nodes, face) =>
      nodes.flatMap((_, corner) =>
        across[nodesPerCell * face + corner] < 0 ? nodes.toSpliced(corner, 1) : [],
      ),
    );
    // A closed lining needs no lid, and any point serves.
    this.rim = rim.length > 0 ? rim : (this.faces.at(0) ?? []);
  }

  public get isEmpty(): boolean {
    return this.faces.length === 0;
  }

  /** Its volume, or in 2D its area, and its centroid. */
  public measure(positionOf: (node: number) => ReadonlyVector): { size: number; centre: ReadonlyVector } {
    const lid = this.rim.reduce<ReadonlyVector>(
      (sum, node) => addScaled(sum, positionOf(node), 1 / this.rim.length),
      [0, 0, 0],
    );
    let size = 0;
    let moment: ReadonlyVector = [0, 0, 0];
    for (const nodes of this.faces) {
      const arms = nodes.map((node) => subtract(positionOf(node), lid));
      const cone = dot(cross(arms[0], arms[1]), arms.at(2) ?? Z_AXIS) / (arms.length === 3 ? 6 : 2);
      size += cone;
      moment = arms.reduce((sum, arm) => addScaled(sum, arm, cone / (arms.length + 1)), moment);
    }
    return { size: Math.abs(size), centre: addScaled(lid, moment, size === 0 ? 0 : 1 / size) };
  }
}
