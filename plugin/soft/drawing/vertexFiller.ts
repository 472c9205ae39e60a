import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { GpuBuffer } from "../../../src/gpu/gpuBuffer.js";
import { GpuContext } from "../../../src/gpu/gpuContext.js";
import { chosen, reads, uniform, writes, type Kernel } from "../../../src/gpu/kernel.js";
import { motionStruct } from "../../../src/structure/motion.js";
import { createAffine, type Affine } from "../../mesh/affine.js";
import {
  embeddingStruct,
  cellStruct,
  drawStruct,
  GRADIENT_BYTES,
  gradientsWgsl,
  starStruct,
  vertexStruct,
  verticesWgsl,
} from "./kernels.js";
import type { Tables } from "./tables.js";

/** Where a body's nodes are on the GPU. Both may change between frames. */
export interface NodeRange {
  /** Every body's `Motion` records. */
  readonly motions: GpuBuffer | undefined;
  /** None while the body is not on the GPU, and so at rest. */
  readonly firstNode: number | undefined;
}

/** Computes a body's drawn vertices from its nodes, on one device. */
export class VertexFiller {
  public readonly gpu: GpuContext;
  public readonly vertices: GpuBuffer;
  private readonly draw: GpuBuffer;
  private readonly findGradients: Kernel;
  private readonly placeVertices: Kernel;
  private readonly record = drawStruct.allocate(1);

  public constructor(
    engine: WebGPUEngine,
    private readonly tables: Tables,
    private readonly source: NodeRange,
  ) {
    const gpu = (this.gpu = new GpuContext(engine));
    const constant = (label: string, content: ArrayBufferView): GpuBuffer =>
      gpu.buffer(`drawing ${label}`, content.byteLength, () => content);
    this.draw = gpu.buffer("drawing parameters", drawStruct.bytes);
    this.vertices = gpu.buffer("drawing vertices", tables.vertexCount * vertexStruct.bytes);
    const gradients = gpu.buffer("drawing gradients", tables.nodeCount * GRADIENT_BYTES);
    const atRest = constant("nodes at rest", tables.restMotions);
    const nodes = chosen(() => (source.firstNode === undefined ? undefined : source.motions) ?? atRest);
    const shared = {
      draw: uniform(this.draw, drawStruct),
      motions: reads(nodes, motionStruct),
    };
    this.findGradients = gpu.kernel({
      label: "drawing gradients",
      bindings: {
        ...shared,
        cells: reads(constant("cells", tables.cells), cellStruct),
        stars: reads(constant("stars", tables.stars), starStruct),
        nodeCells: reads(constant("cells of nodes", tables.nodeCells), "u32"),
        gradients: writes(gradients, "mat3x3f"),
      },
      imports: [gradientsWgsl],
    });
    this.placeVertices = gpu.kernel({
      label: "drawing vertices",
      bindings: {
        ...shared,
        embeddings: reads(constant("embeddings", tables.embeddings), embeddingStruct),
        gradients: reads(gradients, "mat3x3f"),
        vertices: writes(this.vertices, vertexStruct),
      },
      imports: [verticesWgsl],
    });
  }

  /** Records the dispatches that fill `vertices`, in the space to which `placement` takes grid units. */
  public fill(placement: Affine): void {
    const { nodeCount, vertexCount, dimensions, cellSize } = this.tables;
    const [x, y, z, origin] = [0, 3, 6, 9].map((start) => placement.subarray(start));
    const firstNode = this.source.firstNode ?? 0;
    const values = { x, y, z, origin, firstNode, nodeCount, vertexCount, dimensions, cellSize };
    drawStruct.write(this.record, 0, values);
    this.draw.write(this.record);
    this.findGradients.dispatch(nodeCount);
    this.placeVertices.dispatch(vertexCount);
  }

  /** The positions of the first vertices, in grid units. It overwrites `vertices` before it returns. */
  public async readPointsAsync(count: number): Promise<Float32Array> {
    // A frame that is not yet submitted would otherwise be drawn with these parameters.
    this.gpu.submit();
    this.fill(createAffine());
    const records = await this.vertices.readAsync(count * vertexStruct.bytes);
    const points = new Float32Array(3 * count);
    for (let vertex = 0; vertex < count; vertex++) {
      points.set(vertexStruct.read(records, vertex, "position"), 3 * vertex);
    }
    return points;
  }
}
