import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../../../src/fluidError.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { triple, type Triple } from "../../../src/grid/grid.js";
import type { TriangleSoup } from "../../../src/immersed/shape/bodyShape.js";
import type { Sliced } from "../../../src/immersed/shape/slices.js";
import type { Network } from "../../../src/structure/network/network.js";
import { computeEngineOf } from "../../engine/computeEngine.js";
import { createPresenter, type Presenter } from "../../engine/presenter.js";
import type { Box } from "../../medium/box.js";
import { createAffine, type Affine } from "../../mesh/affine.js";
import { readWorldToRef } from "../../mesh/bodyFrame.js";
import { boundsOf, gridToWorld, mapBounds, mapPoints, toSpaceOf, type Bounds } from "./placement.js";
import { ProxyGeometry } from "./proxyGeometry.js";
import type { RestMesh } from "./restMesh.js";
import { subdivide, type DrawnMesh } from "./subdivide.js";
import { buildTables, type Tables } from "./tables.js";
import { VertexFiller, type NodeRange } from "./vertexFiller.js";

/** The bounds contain the vertices that lie outside the network, as long as their offsets stretch by no more than this factor. */
const MOST_STRETCH = 2;

/** A body's nodes as they move. */
export interface NodeSource extends NodeRange {
  /** Changes whenever the nodes have moved. */
  readonly version: number;
  /** The bounds of the nodes, in grid units, a few ticks late. */
  readonly low: Triple;
  readonly high: Triple;
  /** How far a node may have moved since then, in grid units. */
  readonly speed: number;
  /** From the network's positions to those in the grid, while the body is not on the GPU. */
  readonly offset: Triple;
}

/** All that a drawing keeps on the CPU. */
interface Plan extends DrawnMesh {
  readonly tables: Tables;
  /** At rest, in grid units. */
  readonly nodeBounds: Bounds;
  readonly vertexBounds: Bounds;
}

/** A drawing on one device. */
interface Instance {
  readonly filler: VertexFiller;
  readonly presenter: Presenter;
  isCompiled?: boolean;
  /** Set once the first vertices can be drawn. */
  proxy?: ProxyGeometry;
  /** The numbers that the vertices and bounds were last made from. */
  state?: readonly (number | undefined)[];
  /** From grid units to the space that the vertices are in. */
  placement?: Affine;
}

const world = createAffine();

/** Draws the user's mesh from a soft body's nodes. It ends with its mesh. */
export class Drawing {
  /** Resolves once the mesh follows the nodes. Until then it is drawn as it was. */
  public readonly ready: Promise<void>;
  private readonly engine: WebGPUEngine;
  private readonly observers: { remove(defer: boolean): void }[];
  private instance?: Instance;
  private starting: Promise<void>;
  private isDisposed = false;

  private constructor(
    private readonly rest: RestMesh,
    private readonly plan: Plan,
    private readonly box: Box,
    private readonly source: NodeSource,
  ) {
    const { mesh } = rest;
    this.engine = computeEngineOf(mesh.getEngine()) as unknown as WebGPUEngine;
    this.observers = [
      // After the user's `onBeforeRenderObservable`, which may move the mesh, and before every pass.
      mesh.getScene().onBeforeRenderTargetsRenderObservable.add(() => this.update()),
      mesh.onDisposeObservable.add(() => this.dispose()),
      this.engine.onContextLostObservable.add(() => this.release()),
    ];
    if (this.engine !== mesh.getEngine()) {
      // The kernels' device has outlived WebGL's context, and nobody waits for the mesh.
      const restore = (): void => void this.restoreAsync().catch(() => undefined);
      this.observers.push(mesh.getEngine().onContextRestoredObservable.add(restore));
    }
    if (mesh.isDisposed()) this.dispose();
    this.ready = this.starting = this.startAsync();
  }

  /** It touches neither the mesh nor the GPU before its last slice. */
  public static *Create(rest: RestMesh, network: Network, box: Box, source: NodeSource): Sliced<Drawing> {
    const drawn = yield* subdivide(rest, network);
    const tables = yield* buildTables(drawn, rest.toGrid, network);
    const bounds = { nodeBounds: boundsOf(network.positions), vertexBounds: boundsOf(drawn.soup.positions) };
    return new Drawing(rest, { ...drawn, tables, ...bounds }, box, source);
  }

  /** GPU memory held in storage buffers, in bytes. */
  public get gpuBytes(): number {
    return this.instance?.filler.gpu.bytes ?? 0;
  }

  /** The triangles that are drawn, at rest, in grid units. */
  public get soup(): TriangleSoup {
    return this.plan.soup;
  }

  /** The soup's vertices as this frame draws them, in the mesh's space. Nothing while they are not drawn. */
  public currentVertices(): GpuBuffer | undefined {
    this.update();
    return this.instance?.placement && this.rest.mesh.isEnabled() ? this.instance.filler.vertices : undefined;
  }

  /** The world positions of the mesh's own vertices, in m, not wrapped on periodic axes. */
  public async getPositionsAsync(): Promise<Float32Array> {
    if (!this.instance?.proxy) await this.starting;
    const { instance, rest } = this;
    if (!instance?.proxy) {
      throw this.isDisposed
        ? new FluidError("DISPOSED", `Soft body "${rest.mesh.name}" has been disposed. Add it again.`)
        : new FluidError("DEVICE_LOST", `Soft body "${rest.mesh.name}": the GPU device was lost. Try again.`);
    }
    const reading = instance.filler.readPointsAsync(rest.soup.positions.length / 3);
    // A frame may be under way, with passes still to draw.
    if (instance.placement) instance.filler.fill(instance.placement);
    // The box may move before the points come back.
    const toWorld = this.toWorld();
    return new Float32Array(mapPoints(toWorld, await reading));
  }

  /** Makes everything again on a new device. */
  public async restoreAsync(): Promise<void> {
    await (this.starting = this.startAsync());
  }

  /** Gives the mesh its own geometry back. */
  public dispose(): void {
    this.isDisposed = true;
    // Removed at once, an observer that is being notified would make Babylon skip the next.
    for (const observer of this.observers.splice(0)) observer.remove(true);
    this.release();
  }

  private async startAsync(): Promise<void> {
    this.release();
    if (this.isDisposed) return;
    const instance: Instance = {
      filler: new VertexFiller(this.engine, this.plan.tables, this.source),
      presenter: createPresenter(this.rest.mesh.getEngine(), this.engine),
    };
    this.instance = instance;
    try {
      await instance.filler.gpu.compileAsync();
    } catch (error) {
      if (instance === this.instance) throw error;
    }
    if (instance !== this.instance) return;
    const { filler, presenter } = instance;
    const vertices = presenter.vertices(filler.vertices, filler.vertices.bytes);
    instance.isCompiled = true;
    this.update();
    await presenter.shown;
    if (instance !== this.instance) return;
    instance.proxy = new ProxyGeometry(this.rest.mesh, this.plan.data, vertices);
    instance.state = undefined;
    this.update();
  }

  private update(): void {
    const { instance, source, rest } = this;
    if (!instance?.isCompiled || !rest.mesh.isEnabled()) return;
    const { version, firstNode } = source;
    const nodes = firstNode === undefined ? this.plan.nodeBounds : source;
    const travel = firstNode === undefined ? 0 : source.speed;
    readWorldToRef(rest.mesh, undefined, world);
    const state = [version, firstNode, travel, ...nodes.low, ...nodes.high];
    for (let at = 0; at < world.length; at++) state.push(world[at]);
    if (instance.state?.every((value, at) => value === state[at])) return;
    instance.state = state;
    const placement = toSpaceOf(world, this.toWorld(nodes));
    if (!placement.every(Number.isFinite)) return;
    instance.proxy?.setBounds(mapBounds(placement, this.widen(nodes, travel)));
    instance.filler.fill(placement);
    instance.presenter.present();
    instance.placement = placement;
  }

  private toWorld(bounds?: Bounds): Affine {
    return gridToWorld(
      this.box,
      bounds,
      this.source.firstNode === undefined ? this.source.offset : undefined,
    );
  }

  /** The bounds of the vertices, given those of nodes that may since have moved by `travel`. */
  private widen({ low, high }: Bounds, travel: number): Bounds {
    const { tables, vertexBounds } = this.plan;
    const margin = travel + MOST_STRETCH * tables.reach;
    return {
      low: triple((axis) => (axis < tables.dimensions ? low[axis] - margin : vertexBounds.low[axis])),
      high: triple((axis) => (axis < tables.dimensions ? high[axis] + margin : vertexBounds.high[axis])),
    };
  }

  private release(): void {
    const { instance } = this;
    this.instance = undefined;
    instance?.proxy?.dispose();
    instance?.presenter.dispose();
    instance?.filler.gpu.dispose();
  }
}
