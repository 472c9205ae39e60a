import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { ImmersedBody } from "../bodies/immersedBody.js";
import { MeshShape } from "../bodies/meshShape.js";
import { PortFlow } from "../bodies/portFlow.js";
import { Driver } from "../drivers/driver.js";
import { DRIVER_KINDS } from "../drivers/driverKinds.js";
import type { IFluidDriver } from "../drivers/driverOptions.js";
import { createContainer, type Container } from "../havok/container.js";
import { findHavokPlugin } from "../havok/havokInternals.js";
import { SurfaceGauge, type GaugeHost } from "../loads/surfaceGauge.js";
import { Swimming } from "../measure/swimming.js";
import { meshError } from "../mesh/meshSource.js";
import { softMeshes } from "../mesh/triangles.js";
import { invalidOption, invalidValue } from "../options/checks.js";
import { checkBodyOptions, checkPortOptions } from "../options/volumeSettings.js";
import type { Simulation } from "../simulation/simulation.js";
import { readRestMesh } from "../soft/drawing/restMesh.js";
import type { Part } from "../soft/part.js";
import { SoftPart } from "../soft/softPart.js";
import { checkSoftOptions, type HoldSettings } from "../soft/softSettings.js";
import type { FlowReader } from "../views/flowReader.js";
import { createViewSource, type ViewSource } from "../views/viewSource.js";
import { Advice } from "./advice.js";
import { FluidBody } from "./fluidBody.js";
import { FluidPort } from "./fluidPort.js";
import { Follower } from "./follower.js";
import { SoftBody } from "./softBody.js";
import type { Target } from "./track.js";

/** `addBody` binds for this long, in ms, so that a small mesh is ready, or refused, at once. */
const FIRST_BINDING = 40;
/** A soft body of up to this many triangles is built, or refused, at once. */
const SMALL_SOFT_MESH = 20_000;
/** Every cell is tested against every driver. */
const MOST_DRIVERS = 64;

/** What a volume owns in the scene: its bodies, drivers, views and colliders. */
export class Contents {
  public readonly follower: Follower;
  public readonly readers = new Set<FlowReader>();
  public readonly bodies = new Map<FluidBody, { parts: readonly Part[]; thinIndex?: number }>();
  private readonly surfaceGauge: SurfaceGauge;
  private advice: Advice;
  private container?: Container & { readonly kinds: string };

  public constructor(
    private readonly name: string,
    private readonly scene: Scene,
    private readonly simulation: Simulation,
    private readonly host: GaugeHost,
  ) {
    this.surfaceGauge = new SurfaceGauge(simulation, host);
    this.follower = new Follower(simulation, (target) => this.partsOf(target));
    simulation.onTick = () => this.follower.update();
    simulation.onMove = () => this.container?.move();
    simulation.onReset = () => this.follower.follow(this.follower.target);
    simulation.onKeep = (state) => this.follower.keep(state.at("follower"));
    this.advice = new Advice(simulation);
    simulation.onStep = () => {
      this.advice.review();
      if (!this.contain()) {
        const cure = "Call scene.enablePhysics with a HavokPlugin, or leave contain out.";
        const message = `${simulation.settings.owner}: contain does nothing in a scene without Havok. ${cure}`;
        simulation.notices.warn(this, "PHYSICS_NOT_COUPLED", message);
      }
    };
  }

  public get gpuBytes(): number {
    return [...this.readers].reduce(
      (sum, reader) => sum + reader.gpuBytes,
      this.surfaceGauge.gpuBytes + this.simulation.soft.gpuBytes,
    );
  }

  public addBody(mesh: TransformNode, options: unknown, pump?: PortFlow): FluidBody {
    const { simulation } = this;
    const given = mesh as Partial<TransformNode> | undefined;
    const settings = checkBodyOptions(String(given?.name), options);
    this.checkIsRigid(mesh);
    // Thin instances that Havok moves one by one are bodies of their own.
    const instances = settings.thinInstanceIndex === undefined ? (given?.physicsBody?.numInstances ?? 0) : 0;
    const indices =
      instances > 0 ? Array.from({ length: instances }, (_, index) => index) : [settings.thinInstanceIndex];
    const forms = indices.map(
      (thinInstanceIndex) =>
        new MeshShape(mesh, { ...settings, thinInstanceIndex }, simulation.box, pump !== undefined),
    );
    this.checkIsNew(mesh, settings.thinInstanceIndex);
    forms[0].bind(FIRST_BINDING);

    const parts = forms.map((form) => new ImmersedBody(form, simulation, pump));
    const body = new FluidBody(
      mesh,
      parts,
      (method) => this.surfaceGauge.readAsync(parts, method),
      () => {
        this.bodies.delete(body);
        parts.forEach((part) => simulation.bodies.delete(part));
      },
    );
    this.bodies.set(body, { parts, thinIndex: settings.thinInstanceIndex });
    parts.forEach((part) => simulation.bodies.add(part));
    return body;
  }

  public addSoftBody(mesh: unknown, options: unknown, isSolid: boolean): SoftBody {
    const { simulation } = this;
    const rest = readRestMesh(mesh, simulation.box);
    const settings = checkSoftOptions(rest.mesh, options, isSolid);
    this.checkIsRigid(rest.mesh);
    this.checkIsNew(rest.mesh, undefined);
    const targets = settings.holds.map((hold) => this.targetOf(settings.owner, hold));
    const part = new SoftPart(rest, settings, targets, simulation, () =>
      simulation.solver.prepareStructures(),
    );
    part.bind(
      performance.now() + (rest.soup.indices.length / 3 <= SMALL_SOFT_MESH ? Infinity : FIRST_BINDING),
    );

    const body = new SoftBody(
      part,
      (method) => this.surfaceGauge.readSoftAsync(part, method),
      () => {
        this.bodies.delete(body);
        softMeshes.delete(rest.mesh);
        simulation.soft.parts.delete(part);
        part.work = undefined;
        part.actuator?.dispose();
        part.bound?.drawing.dispose();
      },
    );
    this.bodies.set(body, { parts: [part] });
    softMeshes.add(rest.mesh);
    simulation.soft.add(part);
    return body;
  }

  public addPort(mesh: TransformNode, options: unknown): FluidPort {
    const { flowRate, direction } = checkPortOptions(
      String((mesh as Partial<TransformNode> | undefined)?.name),
      options,
    );
    const { iterations, tolerance } = this.simulation.settings.forcing;
    const pump = new PortFlow(flowRate, direction, iterations > 1 || tolerance !== undefined);
    return new FluidPort(this.addBody(mesh, { surface: "sheet" }, pump), pump);
  }

  public recordSwimming(swimmer: unknown, options: unknown): Swimming {
    const { owner } = this.simulation.settings;
    const bodies = [swimmer].flat() as FluidBody[];
    if (bodies.length === 0 || !bodies.every((body) => this.bodies.has(body))) {
      throw invalidValue(
        owner,
        "the swimmer",
        swimmer,
        "a body of this volume, from addBody or addSoftBody, or a list of them",
      );
    }
    const unique = [...new Set(bodies)];
    return new Swimming(
      this.simulation,
      () => unique.flatMap((body) => this.bodies.get(body)?.parts ?? []),
      options,
    );
  }

  public addDriver(kind: keyof typeof DRIVER_KINDS, options: unknown): IFluidDriver {
    const { simulation } = this;
    const owner = `${kind} of fluid volume "${this.name}"`;
    if (simulation.drivers.size >= MOST_DRIVERS) {
      throw invalidOption(
        owner,
        `a volume takes ${MOST_DRIVERS} jets, fans and stirrers. Dispose one first.`,
      );
    }
    const driver: Driver = new Driver(owner, DRIVER_KINDS[kind], options, this.scene, simulation, () => {
      simulation.drivers.delete(driver);
    });
    simulation.drivers.add(driver);
    return driver.handle;
  }

  /** Keeps a view or an effect until it is disposed. */
  public addReader<Reader extends FlowReader>(create: (source: ViewSource) => Reader): Reader {
    const reader = create(createViewSource(this.name, this.scene, this.simulation, this.host));
    this.readers.add(reader);
    reader.onDisposeObservable.add(() => this.readers.delete(reader));
    return reader;
  }

  /** Makes again what belonged to the old solver. */
  public regrid(): void {
    this.advice = new Advice(this.simulation);
    this.surfaceGauge.release();
    this.readers.forEach((reader) => reader.rebuild());
  }

  /** Keeps a collider behind each wall, if they were asked for. Returns false if the scene cannot have them. */
  public contain(): boolean {
    const { settings, stream, box } = this.simulation;
    if (!settings.contain || !findHavokPlugin(this.scene)) {
      return !settings.contain;
    }
    const kinds = stream.faces.map(({ kind }) => kind === "wall").join();
    if (kinds !== this.container?.kinds) {
      this.container?.remove();
      this.container = { kinds, ...createContainer(this.name, this.scene, box, stream.faces) };
    }
    return true;
  }

  public async restoreAsync(): Promise<void> {
    this.surfaceGauge.release();
    await Promise.all(
      [...this.simulation.soft.parts].flatMap(({ bound, actuator }) =>
        [bound?.drawing.restoreAsync() ?? [], actuator?.prepareAsync() ?? []].flat(),
      ),
    );
    this.readers.forEach((reader) => reader.rebuild());
    await Promise.all([...this.readers].map((reader) => reader.whenReadyAsync()));
  }

  public dispose(): void {
    for (const item of [...this.bodies.keys(), ...this.readers]) {
      item.dispose();
    }
    this.surfaceGauge.release();
    this.simulation.drivers.clear();
    this.container?.remove();
    this.container = undefined;
    this.follower.follow(null);
  }

  private partsOf(target: Target): Part[] {
    const holds = (body: FluidBody): boolean =>
      target instanceof FluidBody
        ? body === target
        : body.mesh === target || body.mesh.isDescendantOf(target);
    const own = [...this.bodies].flatMap(([body, { parts }]) => (holds(body) ? parts : []));
    return own.length === 0 && target instanceof SoftBody ? [target.part] : own;
  }

  private targetOf(owner: string, { name, to, isClamp, cordsFrom }: HoldSettings): TransformNode | SoftPart {
    if (to instanceof SoftBody && this.bodies.has(to)) {
      if (isClamp || cordsFrom) {
        throw invalidOption(
          owner,
          `${name} joins a soft body, and clamp and cordsFrom need a node. Leave them out.`,
        );
      }
      return to.part;
    }
    const node = to as Partial<TransformNode> | undefined;
    if (
      typeof node?.getAbsolutePosition !== "function" ||
      node.getScene?.() !== this.scene ||
      node.isDisposed?.()
    ) {
      throw invalidValue(
        owner,
        `${name}.to`,
        to,
        "a mesh or node of this scene, or a soft body of this volume",
      );
    }
    return to as TransformNode;
  }

  private checkIsRigid(mesh: TransformNode): void {
    if (softMeshes.has(mesh)) {
      throw meshError(
        "INVALID_MESH",
        mesh,
        "it is a soft body already. Use the body that you have, or dispose it first.",
      );
    }
  }

  /** A mesh that is in twice would get twice the buoyancy. */
  private checkIsNew(mesh: TransformNode, thinIndex: number | undefined): void {
    if (mesh.getScene() !== this.scene) {
      throw meshError(
        "INVALID_MESH",
        mesh,
        "it belongs to another scene. Add it to a volume of its own scene.",
      );
    }
    for (const [{ mesh: other }, { thinIndex: otherIndex }] of this.bodies) {
      if (other === mesh && (otherIndex ?? thinIndex) === (thinIndex ?? otherIndex)) {
        throw meshError(
          "INVALID_MESH",
          mesh,
          "it is in this volume already. Use the body that you have, or dispose it first.",
        );
      }
    }
  }
}
