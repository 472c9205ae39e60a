import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { ImmersedBody } from "../bodies/immersedBody.js";
import { MeshShape } from "../bodies/meshShape.js";
import { PortFlow } from "../bodies/portFlow.js";
import type { SurfaceGauge } from "../loads/surfaceGauge.js";
import { Swimming } from "../measure/swimming.js";
import { meshError } from "../mesh/meshSource.js";
import { softMeshes } from "../mesh/triangles.js";
import { invalidValue } from "../options/checks.js";
import { checkCombination } from "../options/combinations.js";
import { checkBodyOptions, checkPortOptions } from "../options/volumeSettings.js";
import type { Simulation } from "../simulation/simulation.js";
import { readRestMesh } from "../soft/drawing/restMesh.js";
import type { Part } from "../soft/part.js";
import type { SoftBodies } from "../soft/softBodies.js";
import { SoftPart } from "../soft/softPart.js";
import { checkSoftOptions, type HoldSettings } from "../soft/softSettings.js";
import { FluidBody } from "../measure/fluidBody.js";
import { FluidPort } from "./fluidPort.js";
import { copyOptions } from "./setUp/values.js";
import { SoftBody } from "./softBody.js";
import type { Target } from "./track.js";

/** `addBody` binds for this long, in ms, so that a small mesh is ready, or refused, at once. */
const FIRST_BINDING = 40;
/** A soft body of up to this many triangles is built, or refused, at once. */
const SMALL_SOFT_MESH = 20_000;

interface Entry {
  readonly parts: readonly Part[];
  readonly thinIndex?: number;
  /** How it would be added again. */
  describe: () => { kind: "body" | "port" | "softBody" | "softSolid"; options: unknown };
}

/** A volume's bodies and ports: checks what is added, and knows each public body's parts. */
export class Bodies {
  public readonly all = new Map<FluidBody, Entry>();

  public constructor(
    private readonly scene: Scene,
    private readonly simulation: Simulation,
    private readonly soft: SoftBodies,
    private readonly surfaceGauge: SurfaceGauge,
  ) {}

  public addBody(mesh: TransformNode, options: unknown, port?: PortFlow): FluidBody {
    const { simulation } = this;
    const given = mesh as Partial<TransformNode> | undefined;
    const settings = checkBodyOptions(String(given?.name), options);
    this.checkIsRigid(mesh);
    // Thin instances that Havok moves one by one are bodies of their own.
    const instances = settings.thinInstanceIndex === undefined ? (given?.physicsBody?.numInstances ?? 0) : 0;
    const indices =
      instances > 0 ? Array.from({ length: instances }, (_, index) => index) : [settings.thinInstanceIndex];
    const shapes = indices.map(
      (thinInstanceIndex) =>
        new MeshShape(mesh, { ...settings, thinInstanceIndex }, simulation.box, port !== undefined),
    );
    this.checkIsNew(mesh, settings.thinInstanceIndex);
    shapes[0].bind(FIRST_BINDING);

    const parts = shapes.map((shape) => new ImmersedBody(shape, simulation, port));
    const body = new FluidBody(
      mesh,
      parts,
      (method) => this.surfaceGauge.readAsync(parts, method),
      () => {
        this.all.delete(body);
        parts.forEach((part) => simulation.rigid.parts.delete(part));
      },
    );
    const copy = copyOptions(options);
    const describe: Entry["describe"] = () =>
      port
        ? { kind: "port", options: { flowRate: port.flowRate, direction: port.direction } }
        : { kind: "body", options: copy };
    this.all.set(body, { parts, thinIndex: settings.thinInstanceIndex, describe });
    parts.forEach((part) => simulation.rigid.parts.add(part));
    return body;
  }

  public addSoftBody(mesh: unknown, options: unknown, isSolid: boolean): SoftBody {
    const { simulation } = this;
    const rest = readRestMesh(mesh, simulation.box);
    const settings = checkSoftOptions(rest.mesh, options, isSolid);
    this.checkIsRigid(rest.mesh);
    this.checkIsNew(rest.mesh, undefined);
    const targets = settings.holds.map((hold) => this.targetOf(settings.owner, hold));
    const part = new SoftPart(rest, settings, targets, simulation, this.soft);
    part.bind(
      performance.now() + (rest.soup.indices.length / 3 <= SMALL_SOFT_MESH ? Infinity : FIRST_BINDING),
    );

    const body = new SoftBody(
      part,
      (method) => this.surfaceGauge.readSoftAsync(part, method),
      () => {
        this.all.delete(body);
        softMeshes.delete(rest.mesh);
        this.soft.parts.delete(part);
        part.work = undefined;
        part.actuator?.dispose();
        part.bound?.drawing.dispose();
      },
    );
    const copy = copyOptions(options);
    this.all.set(body, {
      parts: [part],
      describe: () => ({ kind: isSolid ? "softSolid" : "softBody", options: copy }),
    });
    softMeshes.add(rest.mesh);
    this.soft.add(part);
    return body;
  }

  public addPort(mesh: TransformNode, options: unknown): FluidPort {
    const { flowRate, direction } = checkPortOptions(
      String((mesh as Partial<TransformNode> | undefined)?.name),
      options,
    );
    const { iterations, tolerance } = this.simulation.settings.forcing;
    const port = new PortFlow(flowRate, direction, {
      repeatedForcing: iterations > 1 || tolerance !== undefined,
      freeSurface: this.simulation.surface !== undefined,
    });
    return new FluidPort(this.addBody(mesh, { surface: "sheet" }, port), port);
  }

  public recordSwimming(swimmer: unknown, options: unknown): Swimming {
    const { owner } = this.simulation.settings;
    const bodies = [swimmer].flat() as FluidBody[];
    if (bodies.length === 0 || !bodies.every((body) => this.all.has(body))) {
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
      () => unique.flatMap((body) => this.all.get(body)?.parts ?? []),
      options,
    );
  }

  public partsOf(target: Target): Part[] {
    const holds = (body: FluidBody): boolean =>
      target instanceof FluidBody
        ? body === target
        : body.mesh === target || body.mesh.isDescendantOf(target);
    const own = [...this.all].flatMap(([body, { parts }]) => (holds(body) ? parts : []));
    return own.length === 0 && target instanceof SoftBody ? [target.part] : own;
  }

  private targetOf(owner: string, { name, to, isClamp, cordsFrom }: HoldSettings): TransformNode | SoftPart {
    if (to instanceof SoftBody && this.all.has(to)) {
      checkCombination(owner, { seam: true, clamp: isClamp, cords: cordsFrom }, name);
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
    for (const [{ mesh: other }, { thinIndex: otherIndex }] of this.all) {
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
