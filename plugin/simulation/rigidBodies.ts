import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { loadStruct } from "../../src/loads/load.js";
import type { Keeper } from "../../src/state/keeper.js";
import { FLAG } from "../../src/state/kinds.js";
import { greaterJolt, scaledJolt } from "../../src/step/accelerationTrend.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import { Overlaps } from "../bodies/overlaps.js";
import type { BodyResult, SentBody } from "../bodies/sentBody.js";
import { scaled } from "../math/spatial.js";
import type { Notices } from "../notices.js";
import type { IFluidStep, Step, Tick } from "../tick.js";
import type { Arrival, Participant, RestartCause, Rows, TickInput } from "./participant.js";

interface SentRigid {
  /** All that were in the volume. */
  readonly bodies: readonly ImmersedBody[];
  /** Those that had a shape. */
  readonly present: readonly { readonly body: ImmersedBody; readonly sent: SentBody; readonly row: number }[];
}

/** A volume's rigid and scripted bodies, and its ports. */
export class RigidBodies implements Participant<SentRigid> {
  public readonly parts = new Set<ImmersedBody>();
  /** What the last tick to come back found. */
  public results = new Map<ImmersedBody, BodyResult>();
  /** Those in the flow model's table. */
  private inTable: readonly ImmersedBody[] = [];
  private readonly overlaps = new Overlaps();

  public constructor(private readonly notices: Notices) {}

  public get nodes(): TransformNode[] {
    return [...this.parts].map(({ mesh }) => mesh.source.node);
  }

  public get hasNewBody(): boolean {
    return [...this.parts].some((body) => body.isNew && body.isWet);
  }

  public get needsEverySubstep(): boolean {
    return [...this.parts].some(({ isWhirling }) => isWhirling);
  }

  public bind(deadline: number, looksForChanges: boolean): void {
    this.notices.guardEach(this.parts, ({ mesh }) => {
      if (looksForChanges) {
        mesh.refresh();
      }
      if (mesh.isBinding && performance.now() < deadline) {
        mesh.bind(deadline - performance.now());
      }
    });
  }

  public isBinding(anyChange: boolean): boolean {
    return [...this.parts].some(({ mesh }) => mesh.isBinding && (anyChange || !mesh.bound));
  }

  public skip(share: number): void {
    this.parts.forEach((body) => body.skip(share));
  }

  public rest(): void {
    for (const body of this.parts) {
      body.leave();
      body.meter.clear();
    }
  }

  public beginStep({ duration }: Step): void {
    for (const body of this.parts) {
      body.beginStep(duration);
      body.followHavok();
    }
    this.overlaps.update(this.parts);
  }

  public speed(horizon: number): number {
    return [...this.parts].reduce(
      (most, body) => Math.max(most, body.speed(horizon) / body.medium.units.length),
      0,
    );
  }

  public send(tick: Tick, input: TickInput): SentRigid {
    const { rows, motions } = input;
    const bodies = [...this.parts];
    const present = bodies.flatMap((body) => {
      const sent = body.send(tick);
      if (!sent) {
        return [];
      }
      motions.push(sent.motion);
      input.jolt = greaterJolt(input.jolt, scaledJolt(body.takeJolt(), 1 / body.medium.units.length));
      return { body, sent, row: addRow(rows, body, sent) };
    });
    this.inTable = present.map(({ body }) => body);
    return { bodies, present };
  }

  public receive({ present }: SentRigid, { tick, report, impulses }: Arrival): void {
    this.results = new Map();
    for (const { body, sent, row } of present) {
      const result = { sent, load: report.read(loadStruct, row) };
      this.results.set(body, result);
      impulses.set(body, scaled(body.receive(result, tick.duration), body.loadShare));
    }
  }

  public endStep({ bodies }: SentRigid, step: IFluidStep): void {
    bodies.forEach(({ meter }) => meter.endStep(step));
  }

  public shift(_: unknown, isFar: boolean): void {
    this.parts.forEach((body) => (body.isNew ||= isFar));
  }

  public restart(cause: RestartCause): void {
    this.results = new Map();
    this.inTable = [];
    if (cause === "reset") {
      this.parts.forEach((body) => body.reset());
    } else if (cause === "regrid") {
      this.notices.guardEach(this.parts, ({ mesh }) => mesh.regrid());
    } else if (cause === "recovery") {
      this.parts.forEach((body) => (body.isNew = true));
    }
  }

  /** Loading must follow that of the meshes. */
  public keep(state: Keeper, rows: Rows): void {
    const results = new Map<ImmersedBody, BodyResult>();
    state.each("bodies", "rigid bodies", [...this.parts], (body, section) => {
      const kept = body.keep(section);
      if (section.value("isInTable", FLAG, this.inTable.includes(body) && body.hasResult) && kept) {
        results.set(body, kept.result);
        addRow(rows, body, kept.result.sent);
        rows.kept.push(kept.points);
      }
    });
    state.onLoad(() => {
      this.results = results;
      this.inTable = [...results.keys()];
    });
  }
}

function addRow(rows: Rows, body: ImmersedBody, { shape }: SentBody): number {
  rows.haveChanged ||= body.mesh.hasChanged;
  body.mesh.hasChanged = false;
  return rows.add(body, shape);
}
