import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import { MeshWork } from "../mesh/meshWork.js";
import { checkVector, invalidOption, invalidValue } from "../options/checks.js";
import type { MappingContext } from "../views/colorScale.js";
import { withOptions } from "../views/createView.js";
import { MAPPING } from "../views/optionChecks.js";
import { View } from "../views/view.js";
import type { IFluidView } from "../views/viewOptions.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import type { SoftBody } from "../volume/softBody.js";
import { checkHost } from "./host.js";
import { drawPotential } from "./potentialView.js";
import { TissueActuator } from "./tissueActuator.js";
import type { ITissueOptions, ITissueSample, ITissueStimulus, ITissueViewOptions } from "./tissueOptions.js";
import { checkTissueOptions, type TissueSettings } from "./tissueSettings.js";

const MOST_POINTS = 1_000_000;

/** Excitable muscle in a soft body: a wave of potential spreads through it, and its fibres pull. It ends with its body. */
export class Tissue {
  public readonly body: SoftBody;
  /** One for each of the option `stimuli`. */
  public readonly stimuli: readonly ITissueStimulus[];
  private readonly actuator: TissueActuator;
  private readonly views = new Set<IFluidView>();

  /**
   * Makes a soft body excitable. The system waits meanwhile.
   * @throws a `FluidError` that names the cause and the cure
   */
  public static async CreateAsync(
    volume: FluidVolume,
    body: SoftBody,
    options: ITissueOptions = {},
  ): Promise<Tissue> {
    const owner = checkHost("Tissue", volume, body);
    if (body.part.actuator) {
      throw invalidOption(owner, "the body has a tissue already. Use that, or dispose it first.");
    }
    const tissue = new Tissue(volume, body, checkTissueOptions(owner, options, body.part.settings));
    try {
      await tissue.actuator.prepareAsync();
      await tissue.liveAsync();
    } catch (error) {
      tissue.dispose();
      throw error;
    }
    return tissue;
  }

  private constructor(
    private readonly volume: FluidVolume,
    body: SoftBody,
    settings: TissueSettings,
  ) {
    this.body = body;
    this.actuator = new TissueActuator(body.part, settings, () =>
      this.views.forEach((view) => view.dispose()),
    );
    this.stimuli = this.actuator.stimuli;
    body.part.actuator = this.actuator;
  }

  public get isDisposed(): boolean {
    return this.actuator.isDisposed;
  }

  /** The tissue nearest to each point. The points are in world space, as the body was when it was added. */
  public async sampleAsync(restPositions: readonly Vector3[]): Promise<ITissueSample[]> {
    const { owner } = this.actuator.settings;
    const { part } = this.body;
    if (!Array.isArray(restPositions) || restPositions.length > MOST_POINTS) {
      throw invalidValue(
        owner,
        "restPositions",
        restPositions,
        `an array of at most ${MOST_POINTS} Vector3s`,
      );
    }
    const points = Array.from(restPositions, (point, index) =>
      checkVector(owner, `restPositions[${index}]`, point),
    );
    const { plan, excitation } = this.actuator.live ?? (await this.liveAsync());
    const { origin = 0, millisecondsPerSecond } = this.actuator;
    const places = Float64Array.from(points.flatMap((point) => part.home.toPlace(point)));
    const [reading, interpolation] = await Promise.all([
      this.volume.measureAsync(() => excitation.readAsync()),
      MeshWork.RunAsync(part.rest.mesh, plan.fine.locate(places), () => !this.isDisposed),
    ]);
    if (!interpolation) {
      throw this.disposedError();
    }
    return points.map((_, point) => {
      // A node of no weight, but for rounding, may have no time yet.
      const mean = (valueOf: (node: number) => number): number =>
        interpolation.weights
          .subarray(4 * point, 4 * point + 4)
          .reduce(
            (sum, weight, at) =>
              sum + (weight > 1e-9 ? weight * valueOf(interpolation.nodes[4 * point + at]) : 0),
            0,
          );
      return {
        potential: mean(reading.potential) / 1000,
        extracellularPotential: mean(reading.outerPotential) / 1000,
        activity: mean(reading.tension),
        activationTime: origin + mean(reading.activationTime) / millisecondsPerSecond,
      };
    });
  }

  /** Paints the potential across the membrane on the body. The view is one of the volume's `views`. */
  public addView(options: ITissueViewOptions = {}): IFluidView {
    const { actuator, body } = this;
    if (this.isDisposed) {
      throw this.disposedError();
    }
    const loadAsync = () =>
      Promise.resolve((context: MappingContext) => drawPotential(context, body.part, actuator));
    const view = this.volume.internals.contents.addReader((source) =>
      withOptions(new View(source, { type: "potential", options: MAPPING, loadAsync }), options),
    );
    this.views.add(view);
    view.onDisposeObservable.add(() => this.views.delete(view));
    return view;
  }

  /** Leaves the body passive, and disposes the tissue's views. */
  public dispose(): void {
    this.actuator.live?.excitation.slacken(this.body.part.bound?.model);
    this.actuator.dispose();
  }

  private async liveAsync(): Promise<NonNullable<TissueActuator["live"]>> {
    const { actuator } = this;
    while (actuator.isPreparing) {
      await actuator.ready;
    }
    if (!actuator.live) {
      throw this.disposedError();
    }
    return actuator.live;
  }

  private disposedError(): FluidError {
    const { owner } = this.actuator.settings;
    return new FluidError("DISPOSED", `${owner} has been disposed, or its body has. Create a new one.`);
  }
}
