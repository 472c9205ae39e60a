import type { Scene } from "@babylonjs/core/scene.js";
import type { DRIVER_KINDS } from "../drivers/driverKinds.js";
import type { IFluidDriver } from "../drivers/driverOptions.js";
import { Drivers } from "../drivers/drivers.js";
import type { FreeSurface } from "../freeSurface/freeSurface.js";
import { SurfaceGauge, type GaugeHost } from "../loads/surfaceGauge.js";
import type { FluidBody } from "../measure/fluidBody.js";
import { Offsets } from "../offsets/offsets.js";
import { invalidOption } from "../options/checks.js";
import type { Simulation } from "../simulation/simulation.js";
import { SoftBodies } from "../soft/softBodies.js";
import type { FlowReader } from "../views/flowReader.js";
import { createViewSource, type ViewSource } from "../views/viewSource.js";
import { Advice } from "./advice.js";
import { Bodies } from "./bodies.js";
import { Containment } from "./containment.js";
import { CourantLimit } from "./courantLimit.js";
import { twoFluidsFor } from "./createModel.js";
import { Follower } from "./follower.js";
import { LayerAdvice } from "./layerAdvice.js";

/** All that a volume has round its flow. Those that take part in its ticks join them here, in their order. */
export class Contents {
  public readonly soft: SoftBodies;
  public readonly drivers: Drivers;
  public readonly bodies: Bodies;
  public readonly follower: Follower;
  public readonly containment: Containment;
  /** Views and effects. */
  public readonly readers = new Set<FlowReader>();
  private freeSurface?: FreeSurface;
  private readonly surfaceGauge: SurfaceGauge;

  public constructor(
    private readonly name: string,
    private readonly scene: Scene,
    private readonly simulation: Simulation,
    private readonly host: GaugeHost,
  ) {
    this.soft = new SoftBodies(simulation);
    this.drivers = new Drivers(simulation);
    this.surfaceGauge = new SurfaceGauge(simulation, host);
    this.bodies = new Bodies(scene, simulation, this.soft, this.surfaceGauge);
    this.follower = new Follower(simulation, (target) => this.bodies.partsOf(target));
    this.containment = new Containment(name, scene, simulation);
    for (const participant of [
      new Offsets(simulation),
      this.soft,
      this.drivers,
      this.follower,
      new Advice(simulation),
      ...(simulation.settings.freeSurface === undefined ? [new LayerAdvice(simulation)] : []),
      this.containment,
    ]) {
      simulation.participants.add(participant);
    }
    const { courant } = simulation.settings;
    if (courant !== undefined) {
      simulation.participants.add(new CourantLimit(simulation, courant));
    }
  }

  public get gpuBytes(): number {
    return [...this.readers, this.surfaceGauge, this.soft].reduce((sum, { gpuBytes }) => sum + gpuBytes, 0);
  }

  /** @throws `INVALID_OPTION` if the volume has none */
  public requireSurface(): FreeSurface {
    if (!this.freeSurface) {
      throw invalidOption(
        this.simulation.settings.owner,
        "it has no free surface. Create it with freeSurface: true.",
      );
    }
    return this.freeSurface;
  }

  /** Adds the free surface, if the options ask for one. It must come before the flow starts. */
  public addSurface(): void {
    const { simulation } = this;
    const parts = twoFluidsFor(simulation.settings);
    if (parts) {
      simulation.surface = this.freeSurface = new parts.FreeSurface(simulation, this.drivers);
      simulation.participants.add(this.freeSurface);
    }
  }

  public addDriver(kind: keyof typeof DRIVER_KINDS, options: unknown): IFluidDriver {
    if (kind === "Source") {
      this.requireSurface();
    }
    return this.drivers.add(`${kind} of fluid volume "${this.name}"`, kind, options, this.scene);
  }

  /** Keeps a view or an effect until it is disposed. */
  public addReader<Reader extends FlowReader>(create: (source: ViewSource) => Reader): Reader {
    const { name, scene, simulation, soft, drivers, host } = this;
    const reader = create(
      createViewSource(
        name,
        scene,
        { simulation, soft, drivers },
        (body) => this.bodies.all.get(body as FluidBody)?.parts,
        host,
      ),
    );
    this.readers.add(reader);
    reader.onDisposeObservable.add(() => this.readers.delete(reader));
    return reader;
  }

  /** Makes again what belonged to the old flow model. */
  public regrid(): void {
    this.surfaceGauge.release();
    this.readers.forEach((reader) => reader.rebuild());
  }

  /** Makes again what belonged to a lost device. */
  public async restoreAsync(): Promise<void> {
    this.surfaceGauge.release();
    await this.soft.restoreAsync();
    this.readers.forEach((reader) => reader.rebuild());
    await Promise.all([...this.readers].map((reader) => reader.whenReadyAsync()));
  }

  public dispose(): void {
    for (const item of [...this.bodies.all.keys(), ...this.readers]) {
      item.dispose();
    }
    this.surfaceGauge.release();
    this.drivers.all.clear();
    this.containment.dispose();
    this.follower.follow(null);
  }
}
