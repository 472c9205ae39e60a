import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { isStill } from "../../src/immersed/bodyMotion.js";
import { dot } from "../../src/math/vectors.js";
import { MODELLED_CELL_REYNOLDS } from "../../src/terms/wallModel/boundaryLayer.js";
import { chooseLayer } from "../../src/terms/wallModel/choice.js";
import { WallModel } from "../../src/terms/wallModel/wallModel.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { BoundShape } from "../bodies/meshShape.js";
import type { FluidWarningCode } from "../notices.js";
import type { Participant } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import { rounded } from "./advice.js";

/** The fewest cells across on which the loads of a blunt body, and of a slender one, are validated at a high Reynolds number. */
const FEWEST_CELLS = { blunt: 8, slender: 16 };
/** On fewer cells, a driven fin's thrust may be a quarter too low, once it crosses the stream at this share of its speed. */
const FEWEST_FIN_CELLS = 40;
const FLAPPING_SHARE = 0.3;
/** A section heaves gently if it turns back from between this share and that one. */
const HEAVING_SHARE = 0.005;
/** On fewer, the error of a wing's drag coefficient, about 0.1 over the cells, is over a quarter of its induced drag. */
const FEWEST_WING_CELLS = 36;
/** A smooth sphere's or cylinder's boundary layer turns turbulent at about this Reynolds number. */
const CRITICAL_REYNOLDS = 2e5;
/** A wing has stalled once the flow has left this share of it, at two readings in a row. */
const STALLED_SHARE = 0.1;
const TICKS_BETWEEN_READINGS = 16;
/** A shape has flat faces if this share of it faces one way, within about 2°. */
const FLAT_SHARE = 0.08;
const FLAT_COSINE = 0.9994;

/** Whether most of a shape is curved, so that no edge fixes where the flow leaves it. */
function isRounded({ markers }: BodyShape): boolean {
  const samples = markers.filter((_, index) => index % Math.ceil(markers.length / 16) === 0);
  const flat = samples.filter(
    ({ normal }) =>
      markers.filter((other) => dot(normal, other.normal) > FLAT_COSINE).length > FLAT_SHARE * markers.length,
  );
  return flat.length < samples.length / 2;
}

/** Warns, once for each mesh, where the boundary layer of a rigid body is outside what has been validated. */
export class LayerAdvice implements Participant<unknown, Set<ImmersedBody>> {
  private ticks = 0;
  private separated = new Set<ImmersedBody>();
  /** The highest speed at which each shape has been reviewed. */
  private readonly reviewed = new WeakMap<BoundShape, number>();
  /** The fastest that each driven shape has crossed the stream: its velocity × the stream's, over that speed squared. */
  private readonly strokes = new WeakMap<BoundShape, Vector3 | "reviewed">();

  public constructor(private readonly simulation: Simulation) {}

  public beginStep(): void {
    const { rigid, stream, box, kinematicViscosity } = this.simulation;
    for (const body of rigid.parts) {
      const { shape } = body;
      const own = body.sent?.motion.endVelocity ?? [0, 0, 0];
      const speed = Math.hypot(
        ...stream.flow.asArray().map((part, axis) => part - own[axis] * box.grid.unit),
      );
      const isCoarse = (speed * box.grid.unit) / kinematicViscosity > MODELLED_CELL_REYNOLDS[0];
      if (!shape || !isCoarse || body.port || shape.shape.forcedArea || !body.isWet) {
        continue;
      }
      if (speed > 1.2 * (this.reviewed.get(shape) ?? 0)) {
        this.reviewed.set(shape, speed);
        this.review(body, shape, speed);
      }
      const isDriven = !body.havokBody?.isDynamic || body.havokBody.isJointed;
      if (isDriven && stream.flow.lengthSquared() > 0) {
        const scale = box.grid.unit / stream.flow.lengthSquared();
        this.followStroke(body, shape, Vector3.FromArray(own).cross(stream.flow).scaleInPlace(scale));
      }
    }
  }

  /** The bodies from which the flow has separated, of those that are held or that glide. A flapping fin always sheds. */
  public read(): Promise<Set<ImmersedBody>> | undefined {
    const { model, rigid, rows } = this.simulation;
    if (++this.ticks % TICKS_BETWEEN_READINGS !== 0) {
      return undefined;
    }
    const steady = [...rigid.parts].filter(
      ({ sent, shape, havokBody }) =>
        sent &&
        shape &&
        !shape.rig &&
        (isStill(sent.motion) || (havokBody?.isDynamic && !havokBody.isJointed)) &&
        this.isSlender(shape.shape),
    );
    const wall = model.terms.find((term) => term instanceof WallModel);
    return steady.length === 0
      ? undefined
      : wall
          ?.readSeparationAsync()
          ?.then((shares) => new Set(steady.filter((body) => shares[rows.of(body) ?? -1] > STALLED_SHARE)));
  }

  public record(separated: Set<ImmersedBody>): void {
    for (const body of [...separated].filter((one) => this.separated.has(one))) {
      this.warn(
        body,
        "STALLED_BODY",
        "has stalled, so its lift and drag are only qualitative. Lower its angle of attack for figures to rely on.",
      );
    }
    this.separated = separated;
  }

  private isSlender(shape: BodyShape): boolean {
    return chooseLayer(shape, "laminar", this.simulation.box.grid.dimensions) !== "noSlip";
  }

  /** @param speed - through the stream, in m/s */
  private review(body: ImmersedBody, { shape, properties, boundaryLayer }: BoundShape, speed: number): void {
    const { box, kinematicViscosity, settings } = this.simulation;
    const isSlender = this.isSlender(shape);
    const [cells, fewest] = [properties.width / box.grid.unit, FEWEST_CELLS[isSlender ? "slender" : "blunt"]];
    const isScriptedSolid = shape.volume > 0 && !body.shape?.rig && !body.havokBody;
    const isTowed = speed > 2 * this.simulation.stream.flow.length();
    const reynolds = (speed * properties.width) / kinematicViscosity;
    const thinLayer = `has a boundary layer thinner than a cell, at a cell Reynolds number of ${rounded(reynolds / cells)}`;
    if (Math.ceil(cells) < fewest) {
      const cure = `Use a cellSize of ${rounded(properties.width / (2 * fewest))} or less.`;
      const cause = `${thinLayer}, and is only ${rounded(cells)} cells across`;
      this.warn(body, "UNDER_RESOLVED_FLOW", `${cause}, so its loads are only qualitative. ${cure}`);
    } else if (isSlender && (boundaryLayer === "noSlip" || settings.turbulence === "none")) {
      const cure = 'Leave its boundaryLayer and the volume\'s turbulence at "auto".';
      this.warn(
        body,
        "UNDER_RESOLVED_FLOW",
        `${thinLayer}, and no wall model, so its lift and drag are wrong. ${cure}`,
      );
    } else if (
      isSlender &&
      cells < FEWEST_WING_CELLS &&
      isScriptedSolid &&
      (box.grid.dimensions === 3 || isTowed)
    ) {
      const extent = box.grid.dimensions === 3 ? "half of its induced drag" : "a fifth of its drag";
      this.warn(
        body,
        "UNDER_RESOLVED_FLOW",
        `is only ${rounded(cells)} cells across, so its drag coefficient is uncertain by ${rounded(0.1 / cells)}, which ` +
          `may be ${extent}. Its lift is good. Use a cellSize of ${rounded(properties.width / 48)} or less.`,
      );
    }
    if (!isSlender && boundaryLayer === "auto" && reynolds > CRITICAL_REYNOLDS && isRounded(shape)) {
      this.warn(
        body,
        "DRAG_CRISIS",
        `is round, and at a Reynolds number of ${rounded(reynolds)} its boundary layer may be turbulent, which would ` +
          'cut its drag by half or more. The grid cannot tell: set its boundaryLayer to "laminar" or "turbulent".',
      );
    }
  }

  private followStroke(body: ImmersedBody, shape: BoundShape, across: Vector3): void {
    const fastest = this.strokes.get(shape) ?? across;
    if (fastest === "reviewed") {
      return;
    }
    const flaps = across.length() > FLAPPING_SHARE;
    const heaves = fastest.length() > HEAVING_SHARE && across.dot(fastest) < -0.5 * fastest.lengthSquared();
    this.strokes.set(
      shape,
      flaps || heaves ? "reviewed" : across.length() > fastest.length() ? across : fastest,
    );
    if (flaps) {
      this.reviewFin(body, shape);
    } else if (heaves && shape.shape.volume > 0 && this.isSlender(shape.shape)) {
      this.warn(
        body,
        "UNDER_RESOLVED_FLOW",
        "heaves gently, so the swing of its lift may be 13% too large: the model's boundary layer lags the motion. " +
          "Allow for that in its loads.",
      );
    }
  }

  private reviewFin(body: ImmersedBody, { shape, properties: { width } }: BoundShape): void {
    const cells = width / this.simulation.box.grid.unit;
    if (cells < FEWEST_FIN_CELLS && this.isSlender(shape)) {
      this.warn(
        body,
        "UNDER_RESOLVED_FLOW",
        `flaps on only ${rounded(cells)} cells along its chord, so its thrust may be a quarter too low. ` +
          `Use a cellSize of ${rounded(width / 48)} or less.`,
      );
    }
  }

  private warn({ mesh }: ImmersedBody, code: FluidWarningCode, finding: string): void {
    const { node } = mesh.source;
    this.simulation.notices.warn(node, code, `The mesh "${node.name}" ${finding}`);
  }
}
