import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Box } from "../medium/box.js";
import { originOf } from "../mesh/bodyFrame.js";
import { centreOf, shownCentreOf, type Part } from "../soft/part.js";
import { FluidBody } from "../measure/fluidBody.js";

export type Target = TransformNode | FluidBody;
/** The parts of a volume's bodies that a target is, or holds. */
export type PartFinder = (target: Target) => Part[];

/** The moves of one followed target: those of its bodies' centres, or of its origin while it has no body. */
export class Track {
  private readonly node: TransformNode;
  private origin?: Vector3;
  private centres: Map<Part, Vector3>;

  public constructor(
    private readonly target: Target,
    private readonly findParts: PartFinder,
    private readonly box: Box,
  ) {
    this.node = target instanceof FluidBody ? target.mesh : target;
    this.origin = this.readOrigin();
    this.centres = this.locate(findParts(target), shownCentreOf);
  }

  public get isDisposed(): boolean {
    return this.target instanceof FluidBody ? this.target.isDisposed : this.target.isDisposed();
  }

  /** The move since the last call, in m. A body that comes or goes adds nothing to it. */
  public advance(): Vector3 {
    const origin = this.readOrigin() ?? this.origin;
    const originMove = origin && this.origin ? origin.subtract(this.origin) : Vector3.Zero();
    const parts = this.findParts(this.target);
    let before = new Map([...this.centres].filter(([part]) => parts.includes(part)));
    if (before.size === 0) {
      before = this.locate(parts, (part) => shownCentreOf(part)?.subtract(originMove));
    }
    this.origin = origin;
    // A part that is nowhere for a while is taken up again from where it was last seen.
    this.centres = new Map([...before, ...this.locate(parts, centreOf)]);
    const move = Vector3.Zero();
    for (const [part, centre] of before) {
      this.centres
        .get(part)
        ?.subtract(centre)
        .scaleAndAddToRef(1 / before.size, move);
    }
    return before.size > 0 ? move : originMove;
  }

  /** Where it last saw its target, and each of that one's parts. */
  public get sightings(): readonly (Vector3 | undefined)[] {
    return [this.origin, ...this.findParts(this.target).map((part) => this.centres.get(part))];
  }

  public set sightings([origin, ...centres]: readonly (Vector3 | undefined)[]) {
    this.origin = origin;
    this.centres = this.locate(this.findParts(this.target), (_, index) => centres[index]);
  }

  private readOrigin(): Vector3 | undefined {
    const origin = originOf(this.node, this.box.grid.unit);
    return this.box.canReach(origin) ? origin : undefined;
  }

  private locate(
    parts: Part[],
    find: (part: Part, index: number) => Vector3 | undefined,
  ): Map<Part, Vector3> {
    return new Map(
      parts.flatMap((part, index) => {
        const centre = find(part, index);
        return centre && this.box.canReach(centre) ? [[part, centre] as const] : [];
      }),
    );
  }
}
