import { readsField, type Field } from "../gpu/field.js";
import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { GpuContext } from "../gpu/gpuContext.js";
import { reads, uniform, writes, type Binding, type Kernel } from "../gpu/kernel.js";
import type { WgslModule } from "../gpu/module.js";
import { Struct } from "../gpu/struct.js";
import type { Grid, Triple } from "../grid/grid.js";
import { gridWgsl, velocityAtWgsl } from "../grid/gridWgsl.js";
import { latticeOnGridWgsl, latticeWgsl } from "./lattice.js";

/** One substep, in grid units and seconds. `shift` is how far the box has moved, and `retention` the share left after decay. */
const Advection = new Struct("Advection", { shift: "vec3f", dt: "f32", retention: "f32" });

const advectionWgsl = /* wgsl */ `
// Fluid that comes through a face by less than this in a substep, in grid units, is rounding error on a wall.
const LEAST_ENTRY = 1e-3;

fn valueOfNode(node: vec3i) -> vec4f {
  return values[indexOfNode(insideNode(node))];
}

// Lagrange's weights for the nodes at −1, 0, 1 and 2.
fn cubicWeights(t: f32) -> vec4f {
  let d = t - vec4f(-1.0, 0.0, 1.0, 2.0);
  return vec4f(-d.y * d.z * d.w / 6.0, d.x * d.z * d.w / 2.0, -d.x * d.y * d.w / 2.0, d.x * d.y * d.z / 6.0);
}

fn valueAt(position: vec3f) -> vec4f {
  let coordinates = nodeCoordinates(position);
  let low = vec3i(floor(coordinates));
  var least = valueOfNode(low);
  var most = least;
  for (var corner = 1; corner < (1 << DIMENSIONS); corner++) {
    let value = valueOfNode(low + ((vec3i(corner) >> vec3u(0, 1, 2)) & vec3i(1)));
    least = min(least, value);
    most = max(most, value);
  }
  // Where the nearest nodes are equal, as in undyed fluid, the clamp gives the result, so the cubic is skipped.
  let rows = select(select(4, 16, IS_3D), 0, all(least == most));
  let t = coordinates - vec3f(low);
  let weights = mat3x4f(cubicWeights(t.x), cubicWeights(t.y), select(vec4f(1.0), cubicWeights(t.z), IS_3D));
  var sum = vec4f();
  for (var row = 0; row < rows; row++) {
    let node = low + vec3i(0, row % 4 - 1, row / 4 - 1);
    let along = mat4x4f(valueOfNode(node - X), valueOfNode(node), valueOfNode(node + X), valueOfNode(node + 2 * X));
    sum += weights[1][row % 4] * weights[2][row / 4] * (along * weights[0]);
  }
  return clamp(sum, least, most);
}

// Semi-Lagrangian advection: the value at the departure point, found by the midpoint rule. Inflow carries zero.
fn advectedTo(position: vec3f) -> vec4f {
  let travel = advection.dt * velocityAt(position - 0.5 * advection.dt * velocityAt(position));
  let departure = periodicImage(position - travel + advection.shift);
  let inside = clamp(departure, vec3f(), EXTENT);
  if (any(departure != inside)) {
    let entry = dot(advection.dt * velocityAt(inside) - advection.shift, sign(inside - departure));
    if (entry > LEAST_ENTRY) {
      return vec4f();
    }
  }
  return valueAt(inside);
}

fn run(index: u32) {
  if (index < NODE_COUNT) {
    let position = nodePosition(nodeOf(index));
    next[index] = withSources(advection.retention * advectedTo(position), index, position);
  }
}
`;

/** What adds to a scalar, or takes from it. */
export interface Sources {
  readonly bindings: Readonly<Record<string, Binding>>;
  /** Defines `withSources(value, index, position)`: a node's value after a substep, given the one carried there. */
  readonly wgsl: WgslModule;
}

/**
 * Four scalars that the fluid carries, on a lattice over the grid. The scheme is semi-Lagrangian: each node takes the value at its departure point, by cubic interpolation that is clamped to the nearest nodes (Bermejo and Staniforth's quasi-monotone
 * scheme). It makes no new extremum, and is stable for any step. It does not conserve the total exactly.
 */
export class Transport {
  /** A `vec4f` for each node. */
  public readonly values: GpuBuffer;
  private readonly next: GpuBuffer;
  private readonly parameters: GpuBuffer;
  private readonly kernel: Kernel;
  private readonly count: number;

  public constructor(
    private readonly gpu: GpuContext,
    { grid, velocity }: { grid: Grid; velocity: Field },
    nodes: Triple,
    sources: Sources,
  ) {
    this.count = nodes[0] * nodes[1] * nodes[2];
    this.values = gpu.buffer("carried scalars", 16 * this.count);
    this.next = gpu.buffer("next carried scalars", 16 * this.count);
    this.parameters = gpu.buffer("transport", Advection.bytes);
    this.kernel = gpu.kernel({
      label: "carry scalars",
      bindings: {
        advection: uniform(this.parameters, Advection),
        ...readsField("velocity", velocity, "f32"),
        values: reads(this.values, "vec4f"),
        next: writes(this.next, "vec4f"),
        ...sources.bindings,
      },
      imports: [gridWgsl(grid), velocityAtWgsl, latticeWgsl(nodes), latticeOnGridWgsl, sources.wgsl],
      code: advectionWgsl,
    });
  }

  /**
   * Carries the scalars through equal substeps in the present flow, and submits them.
   * @param retention - the share of each value that is left after all of them
   */
  public advance(duration: number, substeps: number, retention = 1): void {
    this.run({ dt: duration / substeps, retention: retention ** (1 / substeps), shift: [0, 0, 0] }, substeps);
  }

  /** Leaves them where they are in the world, when the box has moved by so many grid units. */
  public shift(shift: Triple): void {
    this.run({ dt: 0, retention: 1, shift }, 1);
  }

  private run(advection: { dt: number; retention: number; shift: Triple }, substeps: number): void {
    this.parameters.upload(Advection, [advection]);
    for (let substep = 0; substep < substeps; substep++) {
      this.kernel.dispatch(this.count);
      this.values.swap(this.next);
    }
    this.gpu.submit();
  }
}
