import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { triple, type Grid, type Triple } from "../../src/grid/grid.js";
import { LONE_WALL_GAIN } from "../../src/immersed/gain.js";
import { keepShape, type KeptShape } from "../../src/immersed/keptShape.js";
import { MAX_MARKERS } from "../../src/immersed/shape/buildShape.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../src/immersed/shape/slices.js";
import type { BodyLoad } from "../../src/loads/load.js";
import { addScaled, subtract } from "../../src/math/vectors.js";
import type { Keeper } from "../../src/state/keeper.js";
import { NUMBER, TRIPLE, within } from "../../src/state/kinds.js";
import type { KeptStructure } from "../../src/structure/keepStructures.js";
import { keepNetwork } from "../../src/structure/keptNetwork.js";
import { layMarkers, type MarkerLayout } from "../../src/structure/markerLayout.js";
import type { Material, Model } from "../../src/structure/model.js";
import type { Whereabouts } from "../../src/structure/nodeTransfer.js";
import type { summaryStruct } from "../../src/structure/records.js";
import type { Structures } from "../../src/structure/structures.js";
import { LoadMeter } from "../bodies/loadMeter.js";
import { join, plus, wrenchAbout, ZERO_VECTOR } from "../math/spatial.js";
import { Box } from "../medium/box.js";
import type { Medium } from "../medium/medium.js";
import { BINDING_SLICE, MeshWork } from "../mesh/meshWork.js";
import { keepIdentity } from "../state/identity.js";
import { VECTOR, VECTOR6 } from "../state/kinds.js";
import type { Tick } from "../tick.js";
import type { Actuator } from "./actuator.js";
import { Anchor } from "./anchor.js";
import { loadOf } from "./anchorLoad.js";
import { buildModel, sew } from "./buildModel.js";
import { Drawing, type NodeSource } from "./drawing/drawing.js";
import { placeRestMesh, type RestMesh } from "./drawing/restMesh.js";
import { toGridMaterial } from "./material.js";
import { Muscle } from "./muscle.js";
import { Musculature } from "./musculature.js";
import type { SoftSettings } from "./softSettings.js";
import { Stiffness } from "./stiffness.js";

/** Its own acceleration may move a body by this many cells in a substep of the fluid. */
const ACCELERATED_CELLS = 0.05;
/**
 * The fluid's substep is at most this share of √(ρ·h³/σ). The pressure lags a stage behind a moving jump, which gives
 * a drop a false drag that grows as the cube of the substep.
 */
const CAPILLARY_SHARE = 0.7;
/** Markers are laid for this much more stretch than there is, and for no more than the last. */
const STRETCH_MARGIN = 1.1;
const MOST_STRETCH = 6;
/** A body has run away when its speed has grown by this factor in this many ticks, close together, that it had made short. */
const RUNAWAY_GROWTH = 1.3;
const RUNAWAY_TICKS = 24;

/** What is known of a soft body once its mesh has been read. */
export interface BoundSoft {
  readonly model: Model;
  readonly stiffness: Stiffness;
  readonly drawing: Drawing;
  readonly musculature?: Musculature;
  layout: MarkerLayout;
}

type Summary = ReturnType<typeof summaryStruct.unpack>;

export type KeptSoft = KeptStructure & KeptShape & { readonly layout: MarkerLayout };

/** How a body was when a tick was sent. */
export interface SentSoft {
  readonly layout: MarkerLayout;
  readonly share: number;
  /** Of the box, in m. */
  readonly origin: Vector3;
}

/** What holds a volume's soft bodies on the GPU. That is loaded with the first. */
export interface SoftHost {
  readonly structures?: Structures;
  structuresForAsync(part: SoftPart): Promise<Structures | undefined>;
}

/** One soft body in one volume. It serves its drawing as the source of its nodes. */
export class SoftPart implements NodeSource {
  public readonly meter = new LoadMeter();
  /** For each hold, its anchor, or the other body. */
  public readonly targets: readonly (Anchor | SoftPart)[];
  /** The box as it lay when the body was added. Its mesh at rest and its model are measured in that. */
  public home: Box;
  public bound?: BoundSoft;
  /** None once it is done or has failed. */
  public work?: MeshWork;
  /** Takes the errors of its muscles and its actuator. */
  public onError?: (error: unknown) => void;
  public actuator?: Actuator;
  public version = 0;
  /** Of its nodes, in grid units, as of the last report. */
  public low: Triple = [0, 0, 0];
  public high: Triple = [0, 0, 0];
  public centre: Triple = [0, 0, 0];
  /** How far its centre of mass had then gone since it was added, in m. */
  public travel = Vector3.Zero();
  /** That of its centre of mass, over the last tick to come back, in m/s. */
  public velocity = Vector3.Zero();
  /** The momentum of the fluid that the grid carries in a solid's place, and its moment about the box's corner. */
  public inner = ZERO_VECTOR;
  /** The time that has been sent to the GPU and has not come back. */
  public unseen = 0;
  /** From where it was added to where it last started, in m. */
  private displacement = Vector3.Zero();
  /** Of its model. */
  private restCentre: Triple = [0, 0, 0];
  private nodeSpeed = 0;
  private displaced = 0;
  private spacing = 0;
  private surges = 0;
  /** That at which it would have too many markers, if that is under `MOST_STRETCH`. */
  private mostStretch = MOST_STRETCH;

  public constructor(
    public rest: RestMesh,
    public readonly settings: SoftSettings,
    targets: readonly (TransformNode | SoftPart)[],
    public readonly medium: Medium,
    public readonly host: SoftHost,
  ) {
    this.targets = targets.map((target) =>
      target instanceof SoftPart ? target : new Anchor(target, medium),
    );
    this.home = new Box(medium.box.grid, medium.box.center.clone());
    this.work = new MeshWork(rest.mesh, this.build(toGridMaterial(settings, this.home, medium)));
  }

  public get offset(): Triple {
    const { box } = this.medium;
    return box.vectorToGrid(this.home.center.subtract(box.center).addInPlace(this.displacement));
  }

  public get anchors(): Anchor[] {
    return this.targets.filter((target) => target instanceof Anchor);
  }

  public get markedShape(): BodyShape | undefined {
    return this.bound?.layout;
  }

  public get motions(): NodeSource["motions"] {
    return this.host.structures?.table.motions;
  }

  public get firstNode(): number | undefined {
    return this.bound && this.host.structures?.table.ranges.get(this.bound.model)?.firstNode;
  }

  public get speed(): number {
    return 2 * this.nodeSpeed * this.unseen;
  }

  /** Works on its network until a deadline on `performance.now()`. After an error it stays out of the fluid. */
  public bind(deadline: number): void {
    const { work } = this;
    if (work && performance.now() < deadline) {
      this.work = undefined;
      this.work = work.advance(deadline - performance.now()) ? undefined : work;
    }
  }

  /** Finishes its network between the page's other tasks. There is none if it was refused. */
  public async whenBoundAsync(): Promise<BoundSoft | undefined> {
    while (this.work) {
      await new Promise((resolve) => setTimeout(resolve));
      this.bind(performance.now() + BINDING_SLICE);
    }
    return this.bound;
  }

  /** The speed of its fastest node, in grid units a second, if it can reach the fluid within `horizon` seconds. */
  public wetSpeed(horizon: number): number {
    const { grid, boundedAxes } = this.medium.box;
    const reach = this.nodeSpeed * (horizon + this.unseen);
    const isNear = boundedAxes.every(
      (axis) => this.high[axis] > -reach && this.low[axis] < grid.extent[axis] + reach,
    );
    return Math.max(isNear ? this.nodeSpeed : 0, ...this.anchors.map(({ speed }) => speed / grid.unit));
  }

  /** The longest substep of the fluid in which its fall and its surface tension stay resolved, in s. */
  public longestSubstep(gravity: Vector3): number {
    const model = this.bound?.model;
    if (!model) {
      return Infinity;
    }
    const weight = model.mass - this.displaced + model.material.contentExcess * model.volume;
    const acceleration = (gravity.length() * Math.abs(weight)) / (model.mass + LONE_WALL_GAIN * model.area);
    const capillary = CAPILLARY_SHARE / Math.sqrt(model.material.tension * model.material.thickness);
    return Math.min(capillary, Math.sqrt((2 * ACCELERATED_CELLS * this.medium.box.grid.unit) / acceleration));
  }

  /** In m³. A closed shell displaces what it holds too. */
  public displacedVolume(): number {
    const model = this.bound?.model;
    return (
      (this.displaced + (model?.network.isSolid === false ? model.volume : 0)) *
      this.medium.box.grid.unitVolume
    );
  }

  public get isRunaway(): boolean {
    return this.surges >= RUNAWAY_TICKS;
  }

  /** Whether it has stretched too far for its markers. */
  public get isSparse(): boolean {
    const layout = this.bound?.layout;
    return layout !== undefined && this.spacing > layout.widestSpacing && layout.stretch < this.mostStretch;
  }

  /** Its centre of mass, in world space. */
  public get torqueCentre(): Vector3 {
    return this.medium.box.fromPlace(this.centre);
  }

  /** Lays its markers for its present stretch, if that is nearly too much for them. */
  public refine(): void {
    const { bound } = this;
    const growth = bound ? this.spacing / bound.layout.laidSpacing : 0;
    if (bound && growth > STRETCH_MARGIN) {
      bound.layout = layMarkers(
        bound.model.network,
        Math.min(this.mostStretch, bound.layout.stretch * growth * STRETCH_MARGIN),
      );
      this.spacing = 0;
    }
  }

  /** Takes in a tick's report. */
  public receive(summary: Summary, load: BodyLoad, tick: Tick, sent: SentSoft, substep: number): void {
    const { density, box, units } = this.medium;
    const vector = (values: Float32Array): Vector3 => Vector3.FromArray(values);
    const moved = box.origin.subtract(sent.origin);
    [this.low, this.high, this.centre] = [summary.low, summary.high, summary.centre].map((place) =>
      subtract(vector(place).asArray(), box.vectorToGrid(moved)),
    );
    this.unseen -= tick.duration;
    const travel = box.fromPlace(this.centre).subtractInPlace(this.home.fromPlace(this.restCentre));
    this.velocity = travel.subtract(this.travel).scaleInPlace(1 / tick.duration);
    this.travel = travel;
    const { speed } = summary;
    const isSurge = speed > RUNAWAY_GROWTH * this.nodeSpeed && speed * tick.duration > 1;
    this.surges = isSurge ? this.surges + 1 : Math.max(0, this.surges - 1 / 4);
    [this.nodeSpeed, this.displaced] = [speed, summary.displaced];
    this.spacing = sent.layout === this.bound?.layout ? summary.spacing : 0;
    this.bound?.stiffness.observe(summary.stabilityMargin, substep, sent.share);

    const centre = Vector3.FromArray(this.centre).scaleInPlace(units.length);
    const before = this.inner;
    if (this.settings.isSolid) {
      this.inner = wrenchAbout(
        units.toWrench(vector(summary.innerMomentum), vector(summary.innerSpin)),
        centre.negate(),
      );
    }
    const given = wrenchAbout(units.toWrench(vector(load.impulse), vector(load.angularImpulse)), moved);
    const lift = tick.gravity.scale(-density);
    const buoyancy = join(
      lift.scale(this.displacedVolume()),
      vector(summary.displacedMoment)
        .scaleInPlace(units.length * units.volume)
        .cross(lift),
    );
    this.meter.add(wrenchAbout(plus(plus(given, this.inner), before, -1), centre), buoyancy, tick.duration);
  }

  /** Stays where it is in the world, when the box has moved by so many grid units. */
  public shift(by: Triple): void {
    [this.low, this.high, this.centre] = [this.low, this.high, this.centre].map((place) =>
      subtract(place, by),
    );
    this.inner = wrenchAbout(this.inner, Vector3.FromArray(by).scaleInPlace(this.medium.box.grid.unit));
    this.version++;
  }

  /** Goes back to its shape at rest, this far from where it was added, in m. The GPU will start it there. */
  public restart(displacement: Vector3): void {
    this.displacement = this.travel = displacement;
    if (this.bound) {
      this.comeToRest(this.bound.model);
      this.bound.musculature?.reset();
      this.actuator?.reset();
    }
  }

  /** Goes back to how it was before its first step. */
  public reset(): void {
    const { bound } = this;
    this.restart(Vector3.Zero());
    this.surges = 0;
    this.meter.reset();
    this.anchors.forEach((anchor) => anchor.reset());
    bound?.stiffness.reset();
    if (bound && bound.layout.stretch !== 1) {
      bound.layout = layMarkers(bound.model.network, 1);
    }
  }

  /**
   * Readies it to be rebuilt with the very network that it would have if it had been added on this grid. `rebuild` alone
   * rescales its mesh, and that rounding is enough to give another.
   */
  public readOn(grid: Grid): void {
    this.home = new Box(grid, this.home.center);
    this.rest = placeRestMesh(this.rest, this.home);
  }

  /** Builds it again from its shape at rest, for the volume's new cells or fluid. */
  public rebuild(): void {
    const { rest, settings, medium } = this;
    const { grid } = medium.box;
    const factor = this.home.grid.unit / grid.unit;
    const rescaled = (values: Float64Array) => values.map((value) => factor * value);
    this.bound?.drawing.dispose();
    this.bound = this.work = undefined;
    this.home = new Box(grid, this.home.center);
    this.rest = {
      ...rest,
      soup: { ...rest.soup, positions: rescaled(rest.soup.positions) },
      toGrid: rescaled(rest.toGrid),
    };
    this.work = new MeshWork(rest.mesh, this.build(toGridMaterial(settings, this.home, medium)));
    this.actuator?.prepareAsync().catch((error: unknown) => this.onError?.(error));
  }

  /** Returns what the GPU holds of it, as that is or will be. */
  public keep(state: Keeper): KeptSoft | undefined {
    const { bound, rest, settings, targets } = this;
    keepIdentity(state, "the soft body", {
      description: `"${rest.mesh.name}", with ${settings.muscles.length} muscles${this.actuator ? ", with a tissue" : ""}`,
      soup: rest.soup,
      isSolid: settings.isSolid,
      area: bound?.model.area ?? 0,
    });
    if (!bound) {
      return undefined;
    }
    state.field("low", TRIPLE, this.low, (saved) => (this.low = saved));
    state.field("high", TRIPLE, this.high, (saved) => (this.high = saved));
    state.field("centre", TRIPLE, this.centre, (saved) => (this.centre = saved));
    state.field("travel", VECTOR, this.travel, (saved) => (this.travel = saved));
    state.field("displacement", VECTOR, this.displacement, (saved) => (this.displacement = saved));
    state.field("inner", VECTOR6, this.inner, (saved) => (this.inner = saved));
    state.field("nodeSpeed", NUMBER, this.nodeSpeed, (saved) => (this.nodeSpeed = saved));
    state.field("displaced", NUMBER, this.displaced, (saved) => (this.displaced = saved));
    state.field("spacing", NUMBER, this.spacing, (saved) => (this.spacing = saved));
    state.field("surges", NUMBER, this.surges, (saved) => (this.surges = saved));
    this.meter.keep(state.at("meter"));
    bound.stiffness.keep(state.at("stiffness"));
    const nodes = keepNetwork(state.at("network"), bound.model, rest.soup.positions);
    bound.musculature?.keep(state.at("muscles"), nodes.isSame);
    this.actuator?.keep(state.at("tissue"), nodes.isSame);
    state.each("anchors", "anchors of a soft body", this.anchors, (anchor, section) => anchor.keep(section));
    const stretch = state.value("stretch", within(1, MOST_STRETCH), bound.layout.stretch);
    const layout = stretch === bound.layout.stretch ? bound.layout : layMarkers(bound.model.network, stretch);
    state.onLoad(() => {
      bound.layout = layout;
      this.unseen = 0;
      this.version++;
    });
    const locate = (): Whereabouts => ({
      centre: this.centre,
      restCentre: this.restCentre,
      fromAnchor: (hold, place) => (targets[hold] instanceof Anchor ? targets[hold].locate(place) : place),
    });
    return {
      model: bound.model,
      layout,
      nodes,
      locate,
      ...keepShape(state, layout, rest.soup.positions, nodes.isSame),
    };
  }

  private comeToRest(model: Model): void {
    const material = model.nodes.filter(({ kind }) => kind === "material");
    const extreme = (sign: number): Triple =>
      triple(
        (axis) =>
          sign * material.reduce((most, { position }) => Math.max(most, sign * position[axis]), -Infinity),
      );
    this.restCentre = triple((axis) =>
      material.reduce((sum, node) => sum + (node.mass * node.position[axis]) / model.mass, 0),
    );
    [this.low, this.high, this.centre] = [extreme(-1), extreme(1), this.restCentre].map((place) =>
      addScaled(place, this.offset, 1),
    );
    this.displaced = model.mass / model.material.density;
    this.nodeSpeed = this.spacing = this.unseen = 0;
    this.velocity = Vector3.Zero();
    this.inner = ZERO_VECTOR;
    this.version++;
  }

  private *build(material: Material): Sliced {
    const [box, { units }] = [this.home, this.medium];
    const holds = this.settings.holds.map(({ isClamp, cordsFrom }, hold) => {
      const target = this.targets[hold];
      return {
        isClamp,
        toAnchor: target instanceof Anchor ? target.framing(box) : undefined,
        cordsFrom:
          cordsFrom &&
          box.toPlace(
            box.grid.dimensions === 2 ? new Vector3(cordsFrom.x, cordsFrom.y, box.center.z) : cordsFrom,
          ),
      };
    });
    const model = yield* buildModel(this.rest, this.settings, material, holds, box);
    const { owner } = this.settings;
    const muscles = this.settings.muscles.map(
      (muscle, index) =>
        new Muscle(owner, muscle, model.muscleSites[index], model, box, (error) => this.onError?.(error)),
    );
    const musculature = muscles.length > 0 ? new Musculature(muscles, model.activeCount) : undefined;
    for (const [hold, target] of this.targets.entries()) {
      if (target instanceof Anchor) {
        target.load = loadOf(model, hold, units);
        continue;
      }
      while (target.work) {
        target.bind(performance.now() + 1);
        yield;
      }
      if (target.bound) {
        yield* sew(
          model,
          hold,
          target.bound.model,
          box.vectorToGrid(box.center.subtract(target.home.center)),
        );
      }
    }
    const layout = layMarkers(model.network, 1);
    this.mostStretch = Math.min(
      MOST_STRETCH,
      (MAX_MARKERS / layout.markers.length) ** (1 / (box.grid.dimensions - 1)),
    );
    this.comeToRest(model);
    const drawing = yield* Drawing.Create(this.rest, model.network, this.medium.box, this);
    this.bound = { model, layout, drawing, musculature, stiffness: new Stiffness(model) };
  }
}
