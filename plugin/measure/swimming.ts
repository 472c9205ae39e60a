import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { loadStruct } from "../../src/loads/load.js";
import { linearPart } from "../math/spatial.js";
import { checkDirection, checkKeys, checkNumber } from "../options/checks.js";
import type { Arrival, Participant } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Part } from "../soft/part.js";
import { findSwimmerParts, massOf, type SwimmerPart } from "./swimmerParts.js";
import { averageCycle, type IFluidSwimmingCycle, type Stroke } from "./swimmingCycle.js";

/** Options of `FluidVolume.recordSwimming`. */
export interface IFluidSwimmingOptions {
  /** Of the gait, in Hz; or the gait itself, whose frequency may then change. */
  readonly frequency: number | { readonly frequency: number };
  /** Where the nose points now, in world space. The other end is the tail. Default upstream, or −x in still fluid. */
  readonly forward?: Vector3;
}

/** The running measurement of a swimmer. No frame waits for it. */
export interface IFluidSwimming {
  /** The averages over the last period of the gait. None until a whole one has been recorded. */
  readonly lastCycle: IFluidSwimmingCycle | undefined;
  readonly isDisposed: boolean;
  dispose(): void;
}

/** Ticks are merged into about this many strokes a cycle, and this many cycles are kept in case the gait slows. */
const STROKES_A_CYCLE = 100;
const KEPT_CYCLES = 4;

function merged(first: Stroke, second: Stroke): Stroke {
  return {
    ...second,
    dt: first.dt + second.dt,
    travel: first.travel.add(second.travel),
    impulse: first.impulse.add(second.impulse),
    friction: first.friction.add(second.friction),
    work: first.work + second.work,
  };
}

/** A swimmer in a tick that is on its way. */
interface SentSwimmer {
  readonly parts: readonly SwimmerPart[];
  readonly flow: Vector3;
  /** The part whose tracked marker is the tail's, once the GPU follows that. */
  readonly tail?: SwimmerPart;
}

export class Swimming implements IFluidSwimming, Participant<unknown, SentSwimmer> {
  public isDisposed = false;
  private readonly gait: { readonly frequency: number };
  private readonly forward: Vector3;
  private strokes: Stroke[] = [];
  private mass = 0;
  private last?: { time: number; centres: Map<Part, Vector3> };
  /** The hindmost marker, and the table's entry that reports it. */
  private tail?: { part: Part; shape: BodyShape; marker: number };
  private trackedIn?: object;

  public constructor(
    private readonly simulation: Simulation,
    private readonly findParts: () => readonly Part[],
    options: unknown,
  ) {
    const { settings, stream, participants } = simulation;
    const { owner } = settings;
    const { frequency, forward } = checkKeys(owner, options, ["frequency", "forward"]);
    if (typeof frequency === "object" && frequency && "frequency" in frequency) {
      checkNumber(owner, "frequency.frequency", frequency.frequency);
      this.gait = frequency as { frequency: number };
    } else {
      this.gait = { frequency: checkNumber(owner, "frequency", frequency, { above: 0 }) };
    }
    const upstream = stream.flow.length() > 0 ? stream.flow.negate() : Vector3.Left();
    this.forward = checkDirection(owner, "forward", forward ?? upstream);
    participants.add(this);
  }

  public get lastCycle(): IFluidSwimmingCycle | undefined {
    const { strokes, period } = this;
    const recorded = strokes.reduce((sum, { dt }) => sum + dt, 0);
    return recorded >= period * (1 - 1e-9)
      ? averageCycle(strokes, period, this.forward, this.mass)
      : undefined;
  }

  public read(): Promise<SentSwimmer> {
    const parts = findSwimmerParts(this.simulation, this.findParts());
    const tail = this.trackTail(parts);
    const flow = this.simulation.stream.flow;
    return Promise.resolve({ parts, flow, tail });
  }

  public restart(): void {
    this.strokes = [];
    this.last = undefined;
  }

  public dispose(): void {
    this.isDisposed = true;
    this.simulation.participants.delete(this);
  }

  private get period(): number {
    return 1 / Math.abs(this.gait.frequency);
  }

  /** Asks the GPU for the tail's place from the next tick on. Returns its part if this tick has it already. */
  private trackTail(parts: readonly SwimmerPart[]): SwimmerPart | undefined {
    if (!parts.some(({ part, shape }) => part === this.tail?.part && shape === this.tail.shape)) {
      this.tail = this.findTail(parts);
      this.trackedIn = undefined;
    }
    const { table } = this.simulation.model;
    const holder = parts.find(({ part }) => part === this.tail?.part);
    if (this.trackedIn === table.ranges) {
      return holder;
    }
    if (holder && this.tail) {
      table.track(holder.index, this.tail.marker);
      this.trackedIn = table.ranges;
    }
    return undefined;
  }

  /** The hindmost marker; or, once the same tail has been given new markers, the nearest to the old one. */
  private findTail(parts: readonly SwimmerPart[]): Swimming["tail"] {
    const old = this.tail;
    const same = parts.find(({ part }) => part === old?.part);
    const place = old && same?.locate(old.shape.markers[old.marker].position);
    let best: { tail?: Swimming["tail"]; rank: number } = { rank: Infinity };
    for (const { part, shape, locate } of same ? [same] : parts) {
      shape.markers.forEach(({ position }, marker) => {
        const rank = place ? Vector3.Distance(locate(position), place) : locate(position).dot(this.forward);
        best = rank < best.rank ? { tail: { part, shape, marker }, rank } : best;
      });
    }
    return best.tail;
  }

  public record({ parts, flow, tail }: SentSwimmer, { tick: { time, duration }, report }: Arrival): void {
    const { last, simulation } = this;
    const { units } = simulation;
    this.last = { time, centres: new Map(parts.map(({ part, centre }) => [part, centre()])) };
    const dt = time - (last?.time ?? time - duration);
    if (parts.length === 0) {
      return;
    }
    const all = parts.map(({ part }) => part);
    const masses = all.map((part) => massOf(part, all));
    this.mass = masses.reduce((sum, mass) => sum + mass, 0);
    // In real time the fluid may have gone through less than `dt`, and its rates stand for all of it.
    const stretch = dt / duration;
    const unitImpulse = stretch * units.impulse;
    const [travel, impulse, friction] = [flow.scale(-dt), Vector3.Zero(), Vector3.Zero()];
    let work = 0;
    parts.forEach(({ part, index, centre }, at) => {
      const load = report.read(loadStruct, index);
      const share = this.mass > 0 ? masses[at] / this.mass : 1 / parts.length;
      centre()
        .subtract(last?.centres.get(part) ?? centre())
        .scaleAndAddToRef(share, travel);
      linearPart(part.meter.lastImpulse).scaleAndAddToRef(stretch, impulse);
      Vector3.FromArray(load.friction).scaleAndAddToRef(unitImpulse, friction);
      work += unitImpulse * units.length * load.work;
    });
    this.add({
      time,
      dt,
      travel,
      impulse,
      friction,
      work,
      tail: tail?.tracked(report.read(loadStruct, tail.index)),
    });
  }

  private add(stroke: Stroke): void {
    const { strokes, period } = this;
    const open = strokes.at(-1);
    // A gait that has stopped has no period, so its strokes are not merged.
    const span = period < Infinity ? period / STROKES_A_CYCLE : 0;
    if (open && open.dt + stroke.dt / 2 < span) {
      strokes[strokes.length - 1] = merged(open, stroke);
    } else if (strokes.push(stroke) > 2 * KEPT_CYCLES * STROKES_A_CYCLE) {
      strokes.shift();
    }
  }
}
