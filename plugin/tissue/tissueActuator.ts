import { fromNearest } from "../../src/immersed/nearestSaved.js";
import type { Keeper } from "../../src/state/keeper.js";
import { keepPoints } from "../../src/state/keptPoints.js";
import { NUMBER, optional } from "../../src/state/kinds.js";
import type { Actuation } from "../../src/structure/structures.js";
import { Excitation } from "../../src/tissue/excitation.js";
import { MeshWork } from "../mesh/meshWork.js";
import type { Actuator } from "../soft/actuator.js";
import type { SoftPart } from "../soft/softPart.js";
import type { Tick } from "../tick.js";
import { CAPACITANCE, planTissue, type TissuePlan } from "./planTissue.js";
import { Stimulus } from "./stimulus.js";
import type { TissueSettings } from "./tissueSettings.js";

/**
 * The fewest substeps of the fluid in the tension's shorter time constant, so that the tension changes little in a
 * tick. Chosen by trial; `ventricle` guards it.
 */
const SUBSTEPS_PER_TWITCH = 8;

/** A tissue as its soft body sees it. */
export class TissueActuator implements Actuator {
  public readonly stimuli: readonly Stimulus[];
  public readonly longestSubstep: number;
  /** None while it is being made, and after that has failed. */
  public live?: { readonly plan: TissuePlan; readonly excitation: Excitation };
  /** The system's time at which the excitation began. None before its first tick. */
  public origin?: number;
  /** Settles when the latest preparation does. */
  public ready = Promise.resolve();
  public isPreparing = false;
  public isDisposed = false;
  private preparations = 0;

  public constructor(
    private readonly part: SoftPart,
    public readonly settings: TissueSettings,
    private readonly onDispose: () => void,
  ) {
    const { owner, peakAt, riseTime, fallTime } = settings;
    this.stimuli = settings.stimuli.map((options) => new Stimulus(owner, options));
    this.longestSubstep = peakAt ? Math.min(riseTime, fallTime) / SUBSTEPS_PER_TWITCH : Infinity;
  }

  public get gpuBytes(): number {
    return this.live?.excitation.gpu.bytes ?? 0;
  }

  /** The tissue's own ms in a second of the system's. */
  public get millisecondsPerSecond(): number {
    return 1000 * this.settings.timeScale;
  }

  public prepareAsync(): Promise<void> {
    this.release();
    this.reset();
    this.isPreparing = true;
    const own = this.preparations;
    const isCurrent = (): boolean => own === this.preparations;
    return (this.ready = this.buildAsync(isCurrent).finally(() => (this.isPreparing &&= !isCurrent())));
  }

  public pass({ time, duration }: Tick): Actuation | undefined {
    const { live, millisecondsPerSecond } = this;
    if (!live) {
      return undefined;
    }
    const { excitation, plan } = live;
    const origin = (this.origin ??= time - duration);
    const from = origin + excitation.elapsed / millisecondsPerSecond;
    const pulses = this.stimuli.flatMap((stimulus, bit) =>
      stimulus.pass(from, from + duration).map((onset) => ({
        stimulus: 2 ** bit,
        firstStep: Math.round((millisecondsPerSecond * (onset - origin)) / plan.step),
        length: (millisecondsPerSecond * stimulus.options.duration) / plan.step,
        rate: stimulus.options.current / CAPACITANCE,
      })),
    );
    return {
      pulls: this.settings.peakAt !== undefined,
      begin: (range) => excitation.beginTick(pulses, range),
      advance: (span) => excitation.advance(millisecondsPerSecond * span),
    };
  }

  public reset(): void {
    this.origin = undefined;
    this.stimuli.forEach((stimulus) => stimulus.reset());
    this.live?.excitation.reset();
  }

  public keep(state: Keeper, hasSameNetwork: boolean): void {
    const { cellName, outer } = this.settings;
    state.same("tissue", "a tissue", `${cellName} in a ${outer ? "bidomain" : "monodomain"}`);
    state.field("origin", optional(NUMBER), this.origin, (saved) => (this.origin = saved));
    state.each("stimuli", "stimuli of a tissue", this.stimuli, (stimulus, section) => stimulus.keep(section));
    if (this.live) {
      const { positions } = this.live.plan.fine;
      const kept = keepPoints(state.at("nodes"), positions, this.part.rest.soup.positions);
      const isSame = kept.isSame && hasSameNetwork;
      this.live.excitation.keep(state.at("excitation"), fromNearest({ ...kept, isSame }, positions));
    }
  }

  public dispose(): void {
    if (!this.isDisposed) {
      this.isDisposed = true;
      this.release();
      this.part.actuator = undefined;
      this.onDispose();
    }
  }

  private async buildAsync(isCurrent: () => boolean): Promise<void> {
    const { part, settings } = this;
    const bound = await part.whenBoundAsync();
    if (!bound || !isCurrent()) {
      return;
    }
    const planning = planTissue(bound.model, part.home, part.medium.units, settings);
    const plan = await MeshWork.RunAsync(part.rest.mesh, planning, isCurrent);
    const structures = await part.host.structuresForAsync(part);
    if (!plan || !structures || !isCurrent()) {
      return;
    }
    const excitation = new Excitation(structures, plan);
    try {
      await excitation.gpu.compileAsync();
      this.live = isCurrent() ? { plan, excitation } : this.live;
    } finally {
      if (this.live?.excitation !== excitation) {
        excitation.gpu.dispose();
      }
    }
  }

  private release(): void {
    this.preparations++;
    this.isPreparing = false;
    this.live?.excitation.gpu.dispose();
    this.live = undefined;
  }
}
