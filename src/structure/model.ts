import { forEachSliced, MEDIUM_ITEMS, type Sliced } from "../immersed/shape/slices.js";
import { dot, length, subtract, vectorAt, type ReadonlyVector } from "../math/vectors.js";
import { createBends } from "./elements/bend.js";
import { cellNodes, centreOf, faceNodes, measureCell } from "./elements/cells.js";
import type { Corner, Element } from "./elements/element.js";
import { placeMuscles, type MuscleField, type MuscleSite } from "./elements/muscle.js";
import { createStrains, type FiberField } from "./elements/strain.js";
import type { Network } from "./network/network.js";
import type { MaterialRecord, NODE_KINDS } from "./records.js";

/** In grid units and seconds, per unit density of the fluid. */
export interface Material extends MaterialRecord {
  readonly density: number;
  /** 1 for a solid. */
  readonly thickness: number;
  readonly bendingModulus: number;
  readonly poissonRatio: number;
  readonly fiberAt?: FiberField;
  readonly muscles?: readonly MuscleField[];
}

/** What holds the nodes of one region: an anchor, or another body. */
export interface Hold {
  /** Gives a point's place in the anchor's frame. */
  readonly toAnchor?: (position: ReadonlyVector) => ReadonlyVector;
  /** Whether the slope is held too. */
  readonly isClamp?: boolean;
  /** The point of the anchor from which cords run to the nodes. Without it, they are held where they are. */
  readonly cordsFrom?: ReadonlyVector;
}

export interface ModelNode {
  readonly kind: keyof typeof NODE_KINDS;
  readonly position: ReadonlyVector;
  mass: number;
  displaced: number;
  area: number;
  /** The index of the hold that carries it, and its position in that anchor's frame. */
  anchor?: number;
  place?: ReadonlyVector;
}

/** A link from a node to a point of another body. */
export interface Seam {
  readonly node: number;
  readonly other: Model;
  /** The other's nodes that make up the point, each with its weight. */
  readonly corners: readonly Corner[];
  readonly length: number;
}

/** A soft body at rest, ready for the GPU. The network's nodes come first. */
export class Model {
  public readonly nodes: ModelNode[] = [];
  public elements: Element[] = [];
  public readonly seams: Seam[] = [];
  /** For each of the material's muscles, the elements that it acts on; and how many elements any muscle acts on. */
  public muscleSites: readonly (readonly MuscleSite[])[] = [];
  public activeCount = 0;
  /** Its strain elements come first. */
  public strainCount = 0;
  /** What its surface encloses, if it is closed. */
  public volume = 0;
  public area = 0;
  public mass = 0;
  /** The mean side of its faces. */
  public elementSize = 0;

  /** @param holds - one for each bit of the network's regions */
  public static *Create(network: Network, material: Material, holds: readonly Hold[]): Sliced<Model> {
    const model = new Model(network, material, holds);
    yield* model.weigh();
    holds.forEach((_, anchor) => model.nodesOf(anchor).forEach((node) => model.hold(node, anchor)));
    const strains = yield* createStrains(network, material.thickness, material.fiberAt);
    const bends = material.bendingModulus > 0 ? yield* model.createBends() : [];
    model.strainCount = strains.length;
    model.elements = [...strains, ...bends, ...model.elements];
    const { sites, activeCount } = yield* placeMuscles(network, model.elements, material.muscles ?? []);
    [model.muscleSites, model.activeCount] = [sites, activeCount];
    return model;
  }

  private constructor(
    public readonly network: Network,
    public readonly material: Material,
    public readonly holds: readonly Hold[],
  ) {
    network.regions.forEach((_, node) => this.add("material", vectorAt(network.positions, node)));
  }

  /** The side of a square as large as its surface, or in 2D the length of its outline. */
  public get width(): number {
    return this.area ** (1 / (this.network.dimensions - 1));
  }

  /** The spring constant of a link that is as stiff as one element of the body: modulus × section / length. */
  public get linkStiffness(): number {
    const { material, network, elementSize } = this;
    const section =
      (network.isSolid ? elementSize : material.thickness) * elementSize ** (network.dimensions - 2);
    return ((2 * material.shear + material.lame) * section) / elementSize;
  }

  /** The network's nodes that a hold takes. */
  public nodesOf(hold: number): number[] {
    return [...this.network.regions].flatMap((bits, node) => ((bits >>> hold) & 1 ? [node] : []));
  }

  private add(kind: ModelNode["kind"], position: ReadonlyVector): number {
    return this.nodes.push({ kind, position, mass: 0, displaced: 0, area: 0 }) - 1;
  }

  private *weigh(): Sliced {
    const { network, material, nodes } = this;
    const { dimensions, isSolid, cells, faces } = network;
    yield* forEachSliced(cells.length / (dimensions + Number(isSolid)), MEDIUM_ITEMS, (index) => {
      const cell = measureCell(network, cellNodes(network, index));
      const share = (cell.size * material.thickness) / cell.nodes.length;
      for (const node of cell.nodes) {
        nodes[node].displaced += share;
        nodes[node].mass += material.density * share;
        this.mass += material.density * share;
      }
    });
    yield* forEachSliced(faces.length / dimensions, MEDIUM_ITEMS, (index) => {
      const face = measureCell(network, faceNodes(network, index));
      face.nodes.forEach((node) => (nodes[node].area += face.size / dimensions));
      const arm = subtract(centreOf(network, face.nodes), nodes[0].position);
      this.area += face.size;
      this.volume += network.isClosed ? (face.size * dot(face.normals[0], arm)) / dimensions : 0;
    });
    const meanFace = (this.area * dimensions) / faces.length;
    this.elementSize = dimensions === 2 ? meanFace : Math.sqrt(2 * meanFace);
  }

  /**
   * Links a node to a new support node on an anchor. The link is idle while the anchor prescribes the node's motion.
   */
  private hold(index: number, anchor: number): void {
    const { toAnchor, cordsFrom } = this.holds[anchor];
    const node = this.nodes[index];
    if (!toAnchor || (!cordsFrom && node.anchor !== undefined)) {
      return;
    }
    const position = cordsFrom ?? node.position;
    const support = this.add("support", position);
    const held = { anchor, place: toAnchor(position) };
    Object.assign(this.nodes[support], held);
    Object.assign(node, cordsFrom ? {} : held);
    this.elements.push({
      kind: "link",
      size: length(subtract(position, node.position)),
      stiffness: this.linkStiffness,
      hasAnchor: 1,
      corners: [
        { node: index, data: [-1, 0, 0] },
        { node: support, data: [1, 0, 0] },
      ],
    });
  }

  private createBends(): Sliced<Element[]> {
    const { network, holds, material } = this;
    const clampOf = (nodes: readonly number[]): number =>
      holds.findIndex(
        ({ isClamp }, hold) => isClamp && nodes.every((node) => (network.regions[node] >>> hold) & 1),
      );
    const host = {
      network,
      isClamped: (nodes: readonly number[]) => clampOf(nodes) >= 0,
      addRotation: () => this.add("rotation", [0, 0, 0]),
      addGhost: (position: ReadonlyVector, beside: number) => {
        const ghost = this.add("ghost", position);
        this.hold(ghost, clampOf([beside]));
        return ghost;
      },
    };
    return createBends(host, material.bendingModulus, material.poissonRatio);
  }
}
