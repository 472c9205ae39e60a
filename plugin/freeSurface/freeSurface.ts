import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { triple, type Triple } from "../../src/grid/grid.js";
import { sampleFraction } from "../../src/models/twoFluids/initialFraction.js";
import type { Mixture } from "../../src/models/twoFluids/mixture.js";
import { TwoFluidFlow, type TwoFluidSetting } from "../../src/models/twoFluids/twoFluidFlow.js";
import { wetAreaStruct } from "../../src/models/twoFluids/wetAreas.js";
import type { Keeper } from "../../src/state/keeper.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { Placement } from "../bodies/placement.js";
import type { SentBody } from "../bodies/sentBody.js";
import type { Drivers } from "../drivers/drivers.js";
import type { Surface, StillWater } from "../medium/medium.js";
import { checkPositions } from "../medium/positions.js";
import { checkNumber, checkVector } from "../options/checks.js";
import type { Arrival, Participant, RestartCause, TickInput } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Tick } from "../tick.js";
import { findBilge } from "./bilge.js";
import { checkWavesFit, seaOf, type Water } from "./sea.js";
import { checkFreeSurface, type SurfaceSettings } from "./surfaceSettings.js";
import { Waterline } from "./waterline.js";

interface SentFrame {
  readonly body: ImmersedBody;
  readonly sent: SentBody;
  readonly row: number;
}

/** The second fluid of a volume: it gives the flow its start, its waves and its taps, and the bodies their waterlines. */
export class FreeSurface implements Participant<SentFrame[]>, Surface, TwoFluidSetting {
  private model!: TwoFluidFlow;
  private settings!: SurfaceSettings;
  /** The world height of the still surface, in m. */
  private level = 0;
  private initialFraction?: Float32Array;
  private waterlines = new WeakMap<object, Waterline>();

  /** @throws `INVALID_OPTION` */
  public constructor(
    private readonly simulation: Simulation,
    private readonly drivers: Drivers,
  ) {
    this.adoptModel();
    checkWavesFit(simulation.settings.owner, this.water);
  }

  public mixture(): Mixture {
    const { box, density, kinematicViscosity, gravity } = this.simulation;
    const { above, tension, contactAngle } = this.settings;
    const { unit } = box.grid;
    const ratio = above.density / density;
    return {
      gravity: box.vectorToGrid(gravity),
      tension: tension / density / unit ** 3,
      densities: [1, ratio],
      viscosities: [kinematicViscosity / unit ** 2, (ratio * above.kinematicViscosity) / unit ** 2],
      stillPoint: box.toPlace(this.stillPoint),
      contactSlope: Math.tan(Math.PI / 2 - contactAngle),
    };
  }

  public fraction(isStart: boolean): Float32Array {
    const { grid } = this.simulation.box;
    const { depth } = this;
    return (
      (isStart ? this.initialFraction : undefined) ??
      Float32Array.from({ length: grid.cellCount }, (_, index) =>
        Math.min(
          1,
          Math.max(0, depth / grid.spacing[1] - (Math.floor(index / grid.cells[0]) % grid.cells[1])),
        ),
      )
    );
  }

  public wettingOf(frame: Placement): Waterline {
    const waterline = this.waterlines.get(frame) ?? new Waterline(() => this.stillWater);
    this.waterlines.set(frame, waterline);
    return waterline;
  }

  public stillPressure(position: Vector3): number {
    const potential = this.simulation.gravity.dot(position.subtract(this.stillPoint));
    return potential * (potential > 0 ? this.simulation.density : this.settings.above.density);
  }

  public async getHeightsAsync(points: unknown): Promise<number[]> {
    const { box, settings } = this.simulation;
    // Only x and z count, so a point may lie at any height.
    const lowered = Array.isArray(points)
      ? points.map((point: unknown, index) => {
          const { x, z } = checkVector(settings.owner, `points[${index}]`, point);
          return new Vector3(x, box.center.y, z);
        })
      : points;
    const positions = checkPositions(settings.owner, lowered, box);
    const floor = box.low[1];
    const values = positions.length > 0 ? await this.model.readings.heightsAsync(positions) : positions;
    return Array.from(
      { length: positions.length / 4 },
      (_, point) => floor + box.grid.unit * values[4 * point + 3],
    );
  }

  public async getVolumeAsync(): Promise<number> {
    return this.simulation.units.volume * (await this.model.readings.volumeAsync());
  }

  public send({ time }: Tick, { rows }: TickInput): SentFrame[] {
    const { rigid, stream, settings } = this.simulation;
    const frames = [...rigid.parts].flatMap((body) => {
      const [row, { sent }] = [rows.of(body), body];
      return row === undefined || !sent ? [] : { body, sent, row };
    });
    const isOpen = (face: number): boolean =>
      !this.settings.initial &&
      stream.faces[face].kind !== "wall" &&
      (settings.follows === true || stream.flow.length() > 0);
    this.model.relaxation.set(seaOf(this.water, isOpen, time, stream.flow));
    const emptied = frames.filter(({ sent }) => sent.isNew).flatMap((frame) => this.launch(frame));
    this.model.filling.set(new Map([...emptied.map((cell) => [cell, -1] as const), ...this.pouredCells()]));
    return frames;
  }

  public receive(frames: SentFrame[], { report }: Arrival): void {
    for (const { body, sent, row } of frames) {
      this.wettingOf(body.placement).observe(
        sent.shape.shape,
        sent.pose,
        report.read(wetAreaStruct, row).shares,
      );
    }
  }

  public restart(cause: RestartCause): void {
    if (cause === "regrid") {
      this.adoptModel();
    }
    if (cause !== "load") {
      this.waterlines = new WeakMap();
    }
  }

  public keep(volume: Keeper): void {
    const state = volume.at("freeSurface");
    const { above, tension } = this.settings;
    const figures = [above.density, above.kinematicViscosity, tension].map((value) =>
      Number(value.toPrecision(6)),
    );
    state.same(
      "above",
      "the upper fluid of a volume",
      `${figures[0]} kg/m³ and ${figures[1]} m²/s, under ${figures[2]} N/m`,
    );
    state.near(
      "depth",
      "the still depth of a volume",
      this.level - this.simulation.settings.center.y + this.simulation.settings.size.y / 2,
      0.01,
    );
    state.each("waterlines", "rigid bodies", [...this.simulation.rigid.parts], ({ placement }, section) =>
      this.wettingOf(placement).keep(section),
    );
  }

  /** Of the still water, in grid units. */
  private get depth(): number {
    const { box } = this.simulation;
    return (this.level - box.low[1]) / box.grid.unit;
  }

  /** If gravity tilts, the still surface turns about this point. */
  private get stillPoint(): Vector3 {
    const { x, z } = this.simulation.box.center;
    return new Vector3(x, this.level, z);
  }

  private get water(): Water {
    const { box, gravity } = this.simulation;
    return { box, level: this.level, gravity: gravity.length(), waves: this.settings.waves };
  }

  private get stillWater(): StillWater {
    const { box, gravity, density } = this.simulation;
    const down = Vector3.FromArray(box.vectorToGrid(gravity));
    const up = down.length() > 0 ? down.normalize().negateInPlace() : Vector3.Up();
    return { box, up, height: up.dot(this.stillPoint), densities: [density, this.settings.above.density] };
  }

  private adoptModel(): void {
    const { box, settings, model } = this.simulation;
    if (!(model instanceof TwoFluidFlow)) {
      throw new TypeError("A free surface needs the model of two fluids.");
    }
    const { grid } = box;
    const { initial, level } = (this.settings = checkFreeSurface(settings));
    const distance = (position: Triple): number =>
      checkNumber(settings.owner, "the result of freeSurface.initial", initial?.(box.toWorld(position))) /
      grid.unit;
    this.initialFraction = initial && sampleFraction(grid, distance);
    const filled = this.initialFraction?.reduce((sum, share) => sum + share, 0) ?? grid.cellCount / 2;
    this.level = level ?? settings.center.y + (filled / grid.cellCount - 0.5) * grid.size[1];
    this.model = model;
    model.setting = this;
  }

  /** Returns the cells that a body which has just appeared keeps dry. */
  private launch({ body, sent }: SentFrame): number[] {
    const { grid } = this.simulation.box;
    const bilge = this.settings.initial ? [] : findBilge(sent.shape.shape, sent.motion, grid, this.depth);
    this.wettingOf(body.placement).restart(bilge.length > 0);
    return bilge;
  }

  /** Each cell that a tap covers, and by how much. */
  private *pouredCells(): Generator<[number, number]> {
    const { box } = this.simulation;
    const { cells, spacing, dimensions, unit } = box.grid;
    for (const { kindName, position, radius, speed } of this.drivers.all) {
      if (kindName !== "Source" || !position || speed === 0) {
        continue;
      }
      const [centre, reach] = [box.toGrid(position), radius / unit + 0.5];
      const [low, high] = [-1, 1].map((side) =>
        triple((axis) =>
          Math.min(cells[axis] - 1, Math.max(0, Math.floor((centre[axis] + side * reach) / spacing[axis]))),
        ),
      );
      for (let z = low[2]; z <= high[2]; z++) {
        for (let y = low[1]; y <= high[1]; y++) {
          for (let x = low[0]; x <= high[0]; x++) {
            const gap = Math.hypot(
              ...[x, y, z].slice(0, dimensions).map((at, axis) => (at + 0.5) * spacing[axis] - centre[axis]),
            );
            if (gap < reach) {
              yield [x + cells[0] * (y + cells[1] * z), Math.min(1, reach - gap)];
            }
          }
        }
      }
    }
  }
}
