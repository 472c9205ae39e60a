import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Triple } from "../../src/grid/grid.js";
import type { BodyMotion } from "../../src/immersed/bodyMotion.js";
import type { KeptShape } from "../../src/immersed/keptShape.js";
import type { TableBody } from "../../src/models/flowModel.js";
import type { Keeper } from "../../src/state/keeper.js";
import type { Jolt } from "../../src/step/accelerationTrend.js";
import type { StepLimit } from "../../src/step/limit.js";
import type { TickReport } from "../../src/step/report.js";
import type { TickPlan } from "../../src/step/timeSchemes.js";
import type { Attachment } from "../bodies/compliance.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Vector6 } from "../math/spatial.js";
import type { IFluidStep, Step, Tick } from "../tick.js";

/**
 * Why the flow's past no longer counts. In every case the ticks in flight are void.
 * - `"reset"`: all goes back to how it was before its first step.
 * - `"load"`: a saved state is about to take its place.
 * - `"regrid"`: the volume has a new flow model, with other cells or another fluid. A reset follows.
 * - `"deviceLost"`: there is no GPU, until a recovery.
 * - `"recovery"`: the flow starts again from the plain stream, after it has diverged or on a new device.
 */
export type RestartCause = "reset" | "load" | "regrid" | "deviceLost" | "recovery";

/** Whether the clock jumps, so that recordings start again. */
export const turnsClockBack = (cause: RestartCause): boolean => cause === "reset" || cause === "load";

/** The bodies of one tick, in the order of the flow model's table. */
export class Rows {
  public readonly bodies: TableBody[] = [];
  /** While a state is saved or loaded: for each row, its points against those of the state. */
  public readonly kept: KeptShape[] = [];
  /** Set if the GPU's copy must be written again, though the bodies may be the same objects. */
  public haveChanged = false;
  private readonly owners = new Map<object, number>();

  /** Returns the new row. */
  public add(owner: object, body: TableBody): number {
    this.owners.set(owner, this.bodies.length);
    return this.bodies.push(body) - 1;
  }

  /** None if it took no part. */
  public of(owner: object): number | undefined {
    return this.owners.get(owner);
  }
}

/** What the participants give the flow for one tick. In grid units and seconds. */
export interface TickInput {
  /** The longest substep that the flow would take by itself. */
  readonly flowSubstep: number;
  readonly rows: Rows;
  /** One for each row. */
  readonly motions: BodyMotion[];
  /** The largest `speed`. A participant may raise it. */
  bodySpeed: number;
  /** The greatest of any body. A participant may raise it. */
  jolt: Jolt;
}

/** A tick that has come back from the GPU. */
export interface Arrival {
  readonly tick: Tick;
  readonly plan: TickPlan;
  readonly report: TickReport;
  /** For the Havok bodies: what the fluid gave each part, without buoyancy, about the centre of mass. SI units. */
  readonly impulses: Map<ImmersedBody | Attachment, Vector6>;
  /** A participant that finds the tick unsound gives the cause and the cure here. The flow then starts again. */
  failure?: string;
}

/**
 * Whatever takes part in a volume's ticks: rigid and soft bodies, drivers, recorders and so on. Every member is optional.
 * Several ticks may be in flight, so what a participant must remember of one is plain data, `Sent` and `Reading`,
 * that it is handed again when that tick is back.
 */
export interface Participant<Sent = unknown, Reading = unknown> {
  /** The nodes that a reset and a saved state put back where they were. */
  readonly nodes?: readonly TransformNode[];
  readonly attachments?: readonly Attachment[];

  // Before a step.

  /** Works on the shapes of new meshes, and if asked looks for changed ones, until a deadline on `performance.now()`. */
  bind?(deadline: number, looksForChanges: boolean): void;
  /** Whether the step must wait: for a body with no shape yet, or with `anyChange`, for one with an old shape. */
  isBinding?(anyChange: boolean): boolean;
  /** Leaves out this share of what has moved it since the last step: the motion of time that the system has dropped. */
  skip?(share: number): void;
  /** Runs in place of all that follows, for a step in which its volume rests. */
  rest?(): void;
  /** Reads where the user's hooks and the animations have put things for the end of the step. */
  beginStep?(step: Step): void;

  // What the choice of the tick must know. None of these may change anything.

  /** Whether it has a body that the flow has yet to meet. */
  readonly hasNewBody?: boolean;
  /** A bound on the speed that it gives the fluid within `horizon` seconds, in grid units a second. */
  speed?(horizon: number): number;
  /** The longest substep that it allows a flow which by itself would take one of `flowSubstep` seconds. */
  limit?(flowSubstep: number): StepLimit;
  /** Whether a tick must be a single substep. */
  readonly needsEverySubstep?: boolean;

  // A tick, in order.

  /** It may move the box. */
  beginTick?(): void;
  /** Moves on to the end of the tick, and adds its part to the flow's input. */
  send?(tick: Tick, input: TickInput): Sent;
  /** Runs once the tick has been submitted. It may start a readback of its own. */
  read?(tick: Tick): Promise<Reading> | undefined;
  /** These two run in the order of the ticks, for a sound one: before and after Havok's bodies get their loads. */
  receive?(sent: Sent, arrival: Arrival): void;
  record?(reading: Reading, arrival: Arrival): void;
  /** Runs when the last tick of a step is back, sound or not. */
  endStep?(sent: Sent, step: IFluidStep): void;

  // Between ticks.

  /**
   * Runs when the box has moved.
   * @param by - in grid units; none while the device is lost, since all then starts again in the box as it lies
   * @param isFar - whether it has left all its fluid behind
   */
  shift?(by: Triple | undefined, isFar: boolean): void;
  restart?(cause: RestartCause): void;
  /** Saves or loads, in the volume's section, and adds the bodies that the table holds or will hold. */
  keep?(state: Keeper, rows: Rows): void;
}
