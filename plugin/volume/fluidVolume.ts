import type { AbstractEngine } from "@babylonjs/core/Engines/abstractEngine.js";
import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import { Observable } from "@babylonjs/core/Misc/observable.js";
import type { IParticleSystem } from "@babylonjs/core/Particles/IParticleSystem.js";
import type { SolidParticleSystem } from "@babylonjs/core/Particles/solidParticleSystem.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { FluidError } from "../../src/fluidError.js";
import { isWebGpu } from "../../src/gpu/adapter.js";
import { contextsOf } from "../../src/models/flowModel.js";
import { FluidSystem } from "../clock/fluidSystem.js";
import type {
  IFluidFan,
  IFluidFanOptions,
  IFluidJet,
  IFluidJetOptions,
  IFluidStirrer,
  IFluidStirrerOptions,
} from "../drivers/driverOptions.js";
import type {
  IFluidDebris,
  IFluidDebrisOptions,
  IFluidVelocityTexture,
  IFluidVelocityTextureOptions,
} from "../effects/effectOptions.js";
import { canComputeAsync, requireComputeEngineAsync } from "../engine/computeEngine.js";
import type { IShearThinning } from "../fluids.js";
import type { IFluidAverage } from "../measure/average.js";
import type { IFluidHistory, IFluidHistoryOptions } from "../measure/history.js";
import type { IFluidDiagnostics, IFluidSample, Instruments, WholeFields } from "../measure/instruments.js";
import type { IFluidSection } from "../measure/section.js";
import type { IFluidSwimming, IFluidSwimmingOptions } from "../measure/swimming.js";
import type { Toolkit } from "../measure/toolkit.js";
import { Box } from "../medium/box.js";
import { checkBoolean, checkVector, invalidValue } from "../options/checks.js";
import type { IFluidBodyOptions, IFluidPortOptions } from "../options/publicOptions.js";
import { checkVolumeOptions, type VolumeSettings } from "../options/volumeSettings.js";
import { checkSceneInternals } from "../sceneInternals.js";
import type { Simulation } from "../simulation/simulation.js";
import type {
  FluidViewOptions,
  IDyeViewOptions,
  IFluidDyeView,
  IFluidEffect,
  IFluidPlaneView,
  IFluidStreamlinesView,
  IFluidView,
  IGridViewOptions,
  ISliceViewOptions,
  IStreamlinesViewOptions,
} from "../views/viewOptions.js";
import type { Contents } from "./contents.js";
import { watchDevice } from "./device.js";
import type { FluidBody } from "../measure/fluidBody.js";
import type { IFluidFreeSurface } from "./fluidFreeSurface.js";
import type { FluidPort } from "./fluidPort.js";
import type { ModelHooks } from "./nextModel.js";
import type { SoftBody } from "./softBody.js";
import type { ISoftBodyOptions, ISoftSolidOptions } from "./softBodyOptions.js";
import type { FluidFollowTarget, IFluidRestartOptions, IFluidVolumeOptions } from "./volumeOptions.js";
import type * as Runtime from "./runtime.js";

function disposedError({ owner }: VolumeSettings): FluidError {
  return new FluidError("DISPOSED", `${owner} has been disposed. Create a new one.`);
}

function checkScene(owner: string, scene: Scene, place: string): void {
  if (typeof (scene as Partial<Scene> | undefined)?.getEngine !== "function" || scene.isDisposed) {
    throw invalidValue(owner, "scene", scene, `a Scene that is not disposed, as the ${place} argument`);
  }
}

/** A box of incompressible fluid in a scene. SI units, world space. */
export class FluidVolume {
  public readonly name: string;
  /** The clock that it shares with the scene's other volumes, its physics and its animations. */
  public readonly system: FluidSystem;
  public readonly scene: Scene;
  /** Fires once, when it is disposed. */
  public readonly onDisposeObservable = new Observable<FluidVolume>();
  /** Reads and feeds the surface, if the volume has the option `freeSurface`. */
  public readonly freeSurface: IFluidFreeSurface = {
    getHeightsAsync: (points) =>
      this.measureAsync(() => this.contents.requireSurface().getHeightsAsync(points)),
    getVolumeAsync: () => this.measureAsync(() => this.contents.requireSurface().getVolumeAsync()),
    addSource: (options) => {
      this.checkAlive();
      return this.contents.addDriver("Source", options) as IFluidJet;
    },
  };
  private readonly simulation: Simulation;
  private readonly instruments: Instruments;
  private readonly toolkit: Toolkit;
  private readonly contents: Contents;
  private release?: () => void;

  /** Whether an engine can run a fluid by itself: it must be a `WebGPUEngine` that has finished `initAsync`. */
  public static IsSupported(engine: AbstractEngine): boolean {
    return isWebGpu(engine);
  }

  /** Whether a scene on this engine can have a fluid: on WebGL 2 too, if the browser has a WebGPU adapter. */
  public static IsSupportedAsync(engine: AbstractEngine): Promise<boolean> {
    return canComputeAsync(engine);
  }

  /**
   * Checks the options, compiles the kernels and starts the flow.
   * @throws a `FluidError` that names the cause and the cure
   */
  public static async CreateAsync(
    name: string,
    options: IFluidVolumeOptions,
    scene: Scene,
  ): Promise<FluidVolume> {
    const settings = checkVolumeOptions(name, options);
    checkScene(settings.owner, scene, "third");
    const engine = await requireComputeEngineAsync(scene.getEngine(), settings.owner);
    checkSceneInternals(scene);
    const runtime = await import("./runtime.js");
    const [grid] = await Promise.all([
      runtime.gridForAsync(settings, engine),
      runtime.loadModelAsync(settings),
    ]);
    if ((scene as { isDisposed: boolean }).isDisposed) {
      throw disposedError(settings);
    }
    const follow = runtime.checkFollow(settings.owner, options.follow ?? null, scene);
    const system = FluidSystem.Of(scene, runtime);
    const simulation = new runtime.Simulation(
      runtime.createModel(engine, grid, settings),
      settings,
      new Box(grid, settings.center),
      system.notices,
      system,
    );
    const volume = new FluidVolume(
      name,
      scene,
      engine,
      system,
      simulation,
      runtime,
      runtime.copyOptions(options) as IFluidVolumeOptions,
    );
    try {
      volume.contents.addSurface();
      await simulation.model.gpu.compileAsync();
      volume.checkAlive();
      await simulation.startAsync(system.time);
      volume.checkAlive();
      volume.contents.containment.update();
      volume.contents.follower.follow(follow);
      system.join(simulation, runtime.createRegridder(simulation, volume.modelHooks));
    } catch (error) {
      volume.checkAlive();
      volume.dispose();
      throw error;
    }
    return volume;
  }

  /**
   * Makes a volume of unbounded fluid that fits a mesh with its children and follows it, and adds the mesh as `bodies[0]`.
   * @param options - each overrides what would be chosen. With a `flow`, the box is longer downstream.
   * @throws a `FluidError` that names the cause and the cure
   */
  public static async CreateAroundAsync(
    mesh: TransformNode,
    options: Partial<IFluidVolumeOptions> = {},
  ): Promise<FluidVolume> {
    const runtime = await import("./runtime.js");
    const chosen = await runtime.chooseOptionsAroundAsync(mesh, options);
    const volume = await FluidVolume.CreateAsync(mesh.name, chosen, mesh.getScene());
    try {
      volume.addBody(mesh);
    } catch (error) {
      volume.dispose();
      throw error;
    }
    return volume;
  }

  /**
   * Makes a volume from what `serialize` returned, in a scene that has the same meshes.
   * @param functions - those of the options that were functions, by their paths, such as `"options.initialVelocity"`
   * @throws a `FluidError` that names the cause and the cure, and then nothing is left of the volume
   */
  public static async ParseAsync(
    data: unknown,
    scene: Scene,
    functions?: Record<string, unknown>,
  ): Promise<FluidVolume> {
    checkScene("Fluid volume", scene, "second");
    const { parseSetUpAsync } = await import("./setUp/parse.js");
    return parseSetUpAsync(data, { scene, functions }, (name, options) =>
      FluidVolume.CreateAsync(name, options, scene),
    );
  }

  private constructor(
    name: string,
    scene: Scene,
    engine: WebGPUEngine,
    system: FluidSystem,
    simulation: Simulation,
    private readonly runtime: typeof Runtime,
    /** As they were given, with the changes of every restart. */
    private options: IFluidVolumeOptions,
  ) {
    this.name = name;
    this.scene = scene;
    this.system = system;
    this.simulation = simulation;
    this.contents = new runtime.Contents(name, scene, simulation, {
      zeroPressureAsync: () => this.instruments.zeroPressureAsync(),
      measureAsync: (measure) => this.measureAsync(measure),
    });
    this.instruments = new runtime.Instruments(
      simulation,
      this.contents.soft,
      runtime.createFieldReader(simulation.model.fields),
    );
    this.toolkit = new runtime.Toolkit({
      simulation,
      instruments: this.instruments,
      measureAsync: (measure) => this.measureAsync(measure),
    });
    const observer = scene.onDisposeObservable.add(() => this.dispose());
    const stopWatching = watchDevice(engine, simulation, async () => {
      for (const gpu of contextsOf(simulation.model)) {
        await gpu.restoreAsync();
      }
      if (!this.isDisposed) {
        simulation.recover(system.time);
        await Promise.all([this.contents.restoreAsync(), this.toolkit.restoreAsync()]);
      }
    });
    this.release = () => {
      observer.remove(true);
      stopWatching();
      system.leave(simulation);
    };
  }

  /** A copy of the box's sides, in m. */
  public get size(): Vector3 {
    return this.simulation.settings.size.clone();
  }

  /** Its density, in kg/m³, and its kinematic viscosity, in m²/s, which is the least if it thins. */
  public get fluid(): { density: number; kinematicViscosity: number; shearThinning?: IShearThinning } {
    const { density, kinematicViscosity, shearThinning } = this.simulation.settings;
    return { density, kinematicViscosity, ...(shearThinning && { shearThinning: { ...shearThinning } }) };
  }

  /** A new array of its bodies, rigid and soft, in the order in which they were added. */
  public get bodies(): FluidBody[] {
    return [...this.contents.bodies.all.keys()];
  }

  /** A new array of its views, in the order in which they were added. */
  public get views(): IFluidView[] {
    return [...this.contents.readers].filter((reader) => reader instanceof this.runtime.View);
  }

  /** The number of cells along each axis. In 2D, `z` is 1. */
  public get cells(): { x: number; y: number; z: number } {
    const [x, y, z] = this.simulation.box.grid.cells;
    return { x, y, z };
  }

  /** The sides of the finest cell, in m. In 2D, `z` is the depth. */
  public get cellSize(): Vector3 {
    return Vector3.FromArray(this.simulation.box.cellSides);
  }

  /**
   * A copy of the box's centre, in m. Assign to it to move the box at once, by whole cells of the finest size,
   * while the fluid stays where it is in the world. In 2D its z stays.
   */
  public get center(): Vector3 {
    return this.simulation.box.center.clone();
  }

  public set center(center: Vector3) {
    this.checkAlive();
    const { box, settings } = this.simulation;
    const checked = checkVector(settings.owner, "center", center);
    if (!box.canReach(checked)) {
      throw invalidValue(settings.owner, "center", center, "a position within a billion cells of the first");
    }
    this.simulation.moveBox(box.offsetNear(checked));
  }

  /** What the box moves with, at the offset that it has when this is set. `null` leaves it where it is. */
  public get follow(): FluidFollowTarget {
    return this.contents.follower.target;
  }

  public set follow(target: FluidFollowTarget) {
    this.checkAlive();
    this.contents.follower.follow(
      this.runtime.checkFollow(this.simulation.settings.owner, target, this.scene),
    );
  }

  /** A copy of the wind tunnel's velocity, in m/s. Assign to it to change the stream at the next step. */
  public get flow(): Vector3 {
    return this.simulation.stream.flow.clone();
  }

  public set flow(flow: Vector3) {
    this.checkAlive();
    this.simulation.stream.setFlow(checkVector(this.simulation.settings.owner, "flow", flow));
    this.contents.containment.update();
  }

  /** While it is not, from the next step on, the flow stands still at no cost, its views are hidden, and rigid bodies go on without it. */
  public get isEnabled(): boolean {
    return this.simulation.isEnabled;
  }

  public set isEnabled(isEnabled: boolean) {
    this.simulation.isEnabled = checkBoolean(this.simulation.settings.owner, "isEnabled", isEnabled);
  }

  public get isDisposed(): boolean {
    return this.release === undefined;
  }

  /**
   * Puts a mesh, with its children, in the fluid. If it or an ancestor has a dynamic `PhysicsBody`, now or
   * later, the fluid pushes back. Any other mesh pushes the fluid as its transform moves.
   */
  public addBody(mesh: TransformNode, options?: IFluidBodyOptions): FluidBody {
    this.checkAlive();
    return this.contents.bodies.addBody(mesh, options);
  }

  /** Makes a mesh a thin elastic shell, such as a flag, a leaflet or a capsule. Its present shape is its shape at rest. */
  public addSoftBody(mesh: Mesh, options: ISoftBodyOptions): SoftBody {
    this.checkAlive();
    return this.contents.bodies.addSoftBody(mesh, options, false);
  }

  /** Makes a closed mesh an elastic solid. Its present shape is its shape at rest. */
  public addSoftSolid(mesh: Mesh, options: ISoftSolidOptions): SoftBody {
    this.checkAlive();
    return this.contents.bodies.addSoftBody(mesh, options, true);
  }

  /**
   * Makes a flat mesh, such as a disc across the end of a pipe, an inlet or outlet of set flow rate. The fluid
   * goes through it with a parabolic profile, from the volume behind it.
   */
  public addPort(mesh: TransformNode, options: IFluidPortOptions): FluidPort {
    this.checkAlive();
    return this.contents.bodies.addPort(mesh, options);
  }

  /** Holds the fluid in a ball at a velocity. */
  public addJet(options: IFluidJetOptions): IFluidJet {
    this.checkAlive();
    return this.contents.addDriver("Jet", options) as IFluidJet;
  }

  /** Pushes the fluid through a disc with a given force. */
  public addFan(options: IFluidFanOptions): IFluidFan {
    this.checkAlive();
    return this.contents.addDriver("Fan", options) as IFluidFan;
  }

  /** Drags the fluid along with a ball that moves or spins. */
  public addStirrer(options: IFluidStirrerOptions): IFluidStirrer {
    this.checkAlive();
    return this.contents.addDriver("Stirrer", options) as IFluidStirrer;
  }

  /** Draws the flow. The type alone gives a good picture. */
  public addView(options: ISliceViewOptions | IGridViewOptions): IFluidPlaneView;
  public addView(options: IStreamlinesViewOptions): IFluidStreamlinesView;
  public addView(options: IDyeViewOptions): IFluidDyeView;
  public addView(options: FluidViewOptions): IFluidView;
  public addView(options: FluidViewOptions): IFluidView {
    this.checkAlive();
    return this.contents.addReader((source) => this.runtime.createView(source, options));
  }

  /** The velocity as a 3D texture for your own shaders, brought up to date before each frame. */
  public createVelocityTexture(options?: IFluidVelocityTextureOptions): IFluidVelocityTexture {
    this.checkAlive();
    return this.contents.addReader((source) => new this.runtime.VelocityTexture(source, options));
  }

  /** Carries the particles of a `ParticleSystem` or a `GPUParticleSystem` with the flow, on top of their own motion. */
  public carryParticles(particles: IParticleSystem): IFluidEffect {
    this.checkAlive();
    return this.contents.addReader((source) => this.runtime.carryParticles(source, particles));
  }

  /** Has drag, weight and buoyancy move many small pieces: a mesh's thin instances, solid particles or particles. They do not push back. */
  public addDebris(
    source: Mesh | SolidParticleSystem | IParticleSystem,
    options: IFluidDebrisOptions,
  ): IFluidDebris {
    this.checkAlive();
    return this.contents.addReader((view) => this.runtime.addDebris(view, source, options));
  }

  /** Its set-up as JSON, for `ParseAsync`: its options, bodies, ports, drivers and views. `system.saveStateAsync` keeps the flow. */
  public serialize(): Record<string, unknown> {
    this.checkAlive();
    const { options, center, flow, follow } = this;
    // A target, even a list of none, chooses the default faces. The true one is set once the bodies are back.
    const now = {
      center,
      flow: options.flow || flow.length() > 0 ? flow : undefined,
      follow: options.follow && [],
    };
    return this.runtime.serializeSetUp(
      { name: this.name, scene: this.scene, isEnabled: this.isEnabled, follow },
      { ...options, ...now },
      this.contents,
    );
  }

  /**
   * Changes the fluid or the grid, and resets the system as `system.resetAsync` does. Bodies, drivers, views and
   * recordings stay; averages are disposed. If it is refused, nothing has changed.
   */
  public async restartAsync(options: IFluidRestartOptions): Promise<void> {
    this.checkAlive();
    await this.runtime.restartAsync(this.simulation, this.system, options, this.modelHooks);
    const {
      fluid = this.options.fluid,
      cellSize,
      resolution,
    } = this.runtime.copyOptions(options) as IFluidRestartOptions;
    this.options = {
      ...this.options,
      fluid,
      ...((cellSize ?? resolution) !== undefined && { cellSize, resolution }),
    };
  }

  /** The flow at world positions inside the volume. */
  public sampleAsync(points: readonly Vector3[]): Promise<IFluidSample[]> {
    return this.measureAsync(() => this.instruments.sampleAsync(points));
  }

  /** Records the flow at a world position at the end of every step. No frame waits for it. */
  public recordPoint(point: Vector3, options?: IFluidHistoryOptions): IFluidHistory<IFluidSample> {
    this.checkAlive();
    return this.toolkit.points.add(point, options);
  }

  /** Measures a swimmer of one body or several, cycle by cycle: its speed, thrust, power and efficiency. */
  public recordSwimming(
    swimmer: FluidBody | readonly FluidBody[],
    options: IFluidSwimmingOptions,
  ): IFluidSwimming {
    this.checkAlive();
    return this.contents.bodies.recordSwimming(swimmer, options);
  }

  /** The flow through a disc, a rectangle or a whole plane, along its normal, in m³/s. */
  public getFlowRateAsync(section: IFluidSection): Promise<number> {
    return this.measureAsync(() => this.toolkit.getFlowRateAsync(section));
  }

  /** Starts to average the velocity and the pressure over time, in every cell. */
  public startAverageAsync(): Promise<IFluidAverage> {
    return this.measureAsync(() => this.toolkit.startAverageAsync());
  }

  public getDiagnosticsAsync(): Promise<IFluidDiagnostics> {
    return this.measureAsync(() =>
      this.instruments.getDiagnosticsAsync(this.contents.gpuBytes + this.toolkit.gpuBytes),
    );
  }

  /**
   * What the package's other entry points build on.
   * @internal
   */
  public get internals(): { simulation: Simulation; contents: Contents; instruments: Instruments } {
    return { simulation: this.simulation, contents: this.contents, instruments: this.instruments };
  }

  /** @internal */
  public readFieldsAsync(): Promise<WholeFields> {
    return this.measureAsync(() => this.instruments.readFieldsAsync());
  }

  /** Frees the volume with its bodies and views. Meshes and physics bodies stay, with their own settings. */
  public dispose(): void {
    const { release } = this;
    if (release) {
      this.release = undefined;
      this.contents.dispose();
      this.toolkit.dispose();
      release();
      this.simulation.dispose();
      this.onDisposeObservable.notifyObservers(this);
      this.onDisposeObservable.clear();
    }
  }

  /** @internal */
  public async measureAsync<Result>(measure: () => Promise<Result>): Promise<Result> {
    if (this.simulation.outage) {
      await this.simulation.outage;
    }
    this.checkAlive();
    const { model } = this.simulation;
    try {
      return await measure();
    } catch (error) {
      this.checkAlive();
      if (model !== this.simulation.model) {
        // A restart took the old model's memory in the middle of the reading.
        return this.measureAsync(measure);
      }
      if (error instanceof FluidError) {
        throw error;
      }
      throw new FluidError(
        "DEVICE_LOST",
        `${this.simulation.settings.owner} could not be read: ${String(error)}. Try again.`,
      );
    }
  }

  private get modelHooks(): ModelHooks {
    return {
      checkAlive: () => this.checkAlive(),
      release: (reader, grid, cause) => {
        if (cause === "load") {
          this.contents.soft.parts.forEach((part) => part.readOn(grid));
        } else {
          this.toolkit.release();
        }
        this.instruments.reader = reader;
      },
      rebuild: () => {
        this.toolkit.regrid();
        this.contents.regrid();
      },
    };
  }

  private checkAlive(): void {
    if (this.isDisposed) {
      throw disposedError(this.simulation.settings);
    }
  }
}

/** @internal */
export function checkVolume(owner: string, volume: unknown): FluidVolume {
  if (!(volume instanceof FluidVolume) || volume.isDisposed) {
    throw invalidValue(
      owner,
      "volume",
      volume,
      "a FluidVolume that is not disposed. Await CreateAsync first",
    );
  }
  return volume;
}
