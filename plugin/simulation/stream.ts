import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Face } from "../../src/boundaries/faceTargets.js";
import { FluidError } from "../../src/fluidError.js";
import type { Triple } from "../../src/grid/grid.js";
import type { FlowModel } from "../../src/models/flowModel.js";
import type { Keeper } from "../../src/state/keeper.js";
import { converted, triples, within } from "../../src/state/kinds.js";
import type { Box } from "../medium/box.js";
import { Units } from "../medium/units.js";
import type { Notices } from "../notices.js";
import { FACE_NAMES, resolveBoundaries, type Boundary } from "../options/boundaries.js";
import { checkNumber, checkVector, invalidOption } from "../options/checks.js";
import type { VolumeSettings } from "../options/volumeSettings.js";

/** What drives a volume's flow: its stream and its faces, turned from the user's units into the solver's. */
export class Stream {
  /** In m/s. Zero where there is no wind tunnel. */
  public flow: Vector3;
  public faces: readonly Boundary[];

  public constructor(
    private readonly settings: VolumeSettings,
    private readonly box: Box,
    private readonly model: FlowModel,
    private readonly notices: Notices,
  ) {
    this.flow = settings.flow ?? Vector3.Zero();
    this.faces = resolveBoundaries(settings, settings.flow);
    model.setFaces(this.faces.map((boundary, face) => this.toFace(boundary, face)));
  }

  /** Changes the stream. The whole fluid takes the change at once, as an incompressible one must. */
  public setFlow(flow: Vector3): void {
    if (!flow.equals(this.flow)) {
      const resolved = resolveBoundaries(this.settings, flow);
      if (resolved.some(({ kind }, face) => (kind === "pressure") !== this.box.grid.open[face])) {
        const cure = "Name all six faces in boundaries, or create a new volume.";
        throw new FluidError(
          "INVALID_BOUNDARIES",
          `${this.settings.owner}: this flow would move an outflow, which beside a pressure face is fixed. ${cure}`,
        );
      }
      this.faces = resolved;
      const faces = this.faces.map((boundary, face) => this.toFace(boundary, face));
      this.model.setFaces(faces, this.box.vectorToGrid(flow.subtract(this.flow)));
      this.flow = flow;
    }
  }

  public initialVelocity(): Triple | ((position: Triple) => Triple) {
    const { box, settings } = this;
    const { owner, initialVelocity } = settings;
    if (!initialVelocity) {
      return box.vectorToGrid(this.flow);
    }
    return (position) =>
      box.vectorToGrid(
        checkVector(owner, "the result of initialVelocity", initialVelocity(box.toWorld(position))),
      );
  }

  public keep(state: Keeper): void {
    const flow = state.value(
      "flow",
      converted(
        triples(within(-3e38, 3e38)),
        (one: Vector3) => one.asArray(),
        (saved) => Vector3.FromArray(saved),
      ),
      this.flow,
    );
    const { open } = this.box.grid;
    const kinds = (flow.equals(this.flow) ? this.faces.map(({ kind }) => kind) : this.kindsUnder(flow)).map(
      (kind, face) => ((kind === "pressure") === open[face] ? kind : "fixed"),
    );
    state.same("faces", "the list of boundaries", kinds.join(", "));
    state.onLoad(() => this.setFlow(flow));
  }

  /** None if the boundaries rule that flow out. */
  private kindsUnder(flow: Vector3): Boundary["kind"][] {
    try {
      return resolveBoundaries(this.settings, flow).map(({ kind }) => kind);
    } catch {
      return [];
    }
  }

  private toFace({ kind, velocity, pressure, resistance = 0 }: Boundary, face: number): Face {
    const { box, settings } = this;
    const { owner } = settings;
    const units = new Units(box.grid, settings.density);
    const name = `the result of boundaries.${FACE_NAMES[face]}.${pressure === undefined ? "velocity" : "pressure"}`;
    const guard = this.createGuard(name);
    return {
      kind,
      velocity:
        typeof velocity === "function"
          ? (position, time) =>
              guard(() =>
                box.vectorToGrid(checkVector(owner, name, velocity(box.toWorld(position), time))),
              ) ?? [0, 0, 0]
          : velocity && box.vectorToGrid(velocity),
      pressure:
        typeof pressure === "function"
          ? (time) => (guard(() => checkNumber(owner, name, pressure(time))) ?? 0) / units.pressure
          : pressure && pressure / units.pressure,
      resistance: (resistance * units.volume) / units.pressure,
    };
  }

  /** A user's function that fails is reported once, and counts as zero wherever it fails. */
  private createGuard(name: string): <Value>(call: () => Value) => Value | undefined {
    let hasFailed = false;
    return (call) => {
      try {
        return call();
      } catch (error) {
        if (!hasFailed) {
          hasFailed = true;
          const thrown = invalidOption(
            this.settings.owner,
            `${name} is missing, because it threw ${String(error)}.`,
          );
          this.notices.report(error instanceof FluidError ? error : thrown);
        }
        return undefined;
      }
    };
  }
}
