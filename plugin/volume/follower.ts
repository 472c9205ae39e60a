import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { triple, type Triple } from "../../src/grid/grid.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG, list, optional, TRIPLE } from "../../src/state/kinds.js";
import { invalidValue } from "../options/checks.js";
import type { Participant, RestartCause } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { VECTOR } from "../state/kinds.js";
import { FluidBody } from "../measure/fluidBody.js";
import { Track, type PartFinder, type Target } from "./track.js";
import type { FluidFollowTarget } from "./volumeOptions.js";

/** The box turns back only for a move of this share of its fine cells along the axis, and at least this many. */
const SLACK_SHARE = 0.1;
const LEAST_SLACK = 3;

/** Checks a value of `follow`, and returns a copy that the user cannot change later. */
export function checkFollow(owner: string, value: unknown, scene: Scene): FluidFollowTarget {
  const check = (target: unknown, name: string, others = ""): Target => {
    const node = (target instanceof FluidBody ? target.mesh : target) as Partial<TransformNode> | null;
    const isLive =
      typeof node?.getAbsolutePosition === "function" &&
      node.getScene?.() === scene &&
      !node.isDisposed?.() &&
      !(target instanceof FluidBody && target.isDisposed);
    if (!isLive) {
      throw invalidValue(
        owner,
        name,
        target,
        `a mesh, node or body of this scene that is not disposed${others}`,
      );
    }
    return target as Target;
  };
  if (Array.isArray(value)) {
    return Object.freeze(Array.from(value, (target, index) => check(target, `follow[${index}]`)));
  }
  return value === null ? null : check(value, "follow", ", a list of them, or null");
}

/** Moves a volume's box after its targets, tick by tick. */
export class Follower implements Participant {
  public target: FluidFollowTarget = null;
  private tracks: Track[] = [];
  /** How far the targets are ahead of the box, in m. */
  private readonly lead = Vector3.Zero();
  /** The sign of the last move along each axis. */
  private heading: Triple = [0, 0, 0];
  /** The box's version when this last moved it. Any other move sets a new offset. */
  private version = 0;

  public constructor(
    private readonly simulation: Simulation,
    private readonly findParts: PartFinder,
  ) {}

  public follow(target: FluidFollowTarget): void {
    const { box } = this.simulation;
    this.target = target;
    this.tracks = [target ?? []].flat().map((one) => new Track(one, this.findParts, box));
    this.takeOffset();
  }

  public beginTick(): void {
    const { box } = this.simulation;
    this.tracks = this.tracks.filter(({ isDisposed }) => !isDisposed);
    const moves = this.tracks.map((track) => track.advance());
    if (box.version !== this.version) {
      this.takeOffset();
      return;
    }
    moves.forEach((move) => move.scaleAndAddToRef(1 / moves.length, this.lead));
    const lead = this.lead.asArray();
    const cells = triple((axis) => this.cellsToMove(axis, lead[axis] / box.cellSides[axis]));
    if (cells.some((count) => count !== 0)) {
      this.simulation.moveBox(triple((axis) => box.offset[axis] + cells[axis]));
      this.lead.fromArray(triple((axis) => lead[axis] - cells[axis] * box.cellSides[axis]));
      this.heading = triple((axis) => Math.sign(cells[axis]) || this.heading[axis]);
      this.version = box.version;
    }
  }

  public restart(cause: RestartCause): void {
    if (cause === "reset") {
      this.follow(this.target);
    }
  }

  /** What it follows is a setting, and stays. If that has changed since the state was saved, it takes a new offset. */
  public keep(volume: Keeper): void {
    const state = volume.at("follower");
    const { box } = this.simulation;
    const sightings = state.value(
      "sightings",
      list(list(optional(VECTOR))),
      this.tracks.map((track) => track.sightings),
    );
    const isCurrent = state.value("isCurrent", FLAG, this.version === box.version);
    const lead = state.value("lead", VECTOR, this.lead);
    const heading = state.value("heading", TRIPLE, this.heading);
    state.onLoad(() => {
      this.follow(this.target);
      if (sightings.length === this.tracks.length) {
        this.tracks.forEach((track, index) => (track.sightings = sightings[index]));
        this.lead.copyFrom(lead);
        this.heading = heading;
        this.version = isCurrent ? box.version : -1;
      }
    });
  }

  private takeOffset(): void {
    this.lead.setAll(0);
    this.heading = [0, 0, 0];
    this.version = this.simulation.box.version;
  }

  /** It goes on cell by cell. To start takes half the slack, and to turn back takes all of it. */
  private cellsToMove(axis: number, lead: number): number {
    const { axes, dimensions } = this.simulation.box.grid;
    const slack = Math.max(LEAST_SLACK, SLACK_SHARE * axes[axis].fineCells);
    const needed = (slack * (1 - this.heading[axis] * Math.sign(lead))) / 2;
    return axis < dimensions && Math.abs(lead) >= needed ? Math.trunc(lead) : 0;
  }
}
