import type { GpuBuffer } from "../gpu/gpuBuffer.js";
import type { Stage } from "../flow/stage.js";
import { triple, type Grid, type Triple } from "../grid/grid.js";
import { FACE_KINDS, type FaceKind, type FaceLayout } from "./faceLayout.js";

/** A face of the box. Positions and velocities are in grid units. */
export interface Face {
  readonly kind: FaceKind;
  readonly velocity?: Triple | ((position: Triple, time: number) => Triple);
}

/** A step may change a velocity function by this share of its peak, since the change is taken as linear. */
const CHANGE_PER_STEP = 0.1;
/** A function may start from rest, which tells nothing of its pace. Its first step is this long, in s. */
const FIRST_STEP = 1e-4;

/** The velocities that the faces must reach by the end of a step, worked out on the CPU. */
export class FaceTargets {
  /** The largest sum of a face velocity's components. */
  public speed = 0;
  /** The longest step that follows the velocity functions, in s. */
  public longestStep = Infinity;
  private faces: readonly Face[] = [];
  private outflowSpeed = 0;
  private peak = 0;
  private isStale = true;
  private readonly values: Float32Array;

  public constructor(
    private readonly grid: Grid,
    private readonly layout: FaceLayout,
    private readonly buffer: GpuBuffer,
  ) {
    this.values = new Float32Array(4 * layout.count);
  }

  public get hasOutflow(): boolean {
    return this.faces.some(({ kind }) => kind === "outflow");
  }

  /** What the kernels need to know of the faces. */
  public get stageValues(): Pick<Stage, "lowKinds" | "highKinds" | "outflowSpeed"> {
    const kinds = (side: number): Triple => triple((axis) => FACE_KINDS[this.faces[2 * axis + side].kind]);
    return { lowKinds: kinds(0), highKinds: kinds(1), outflowSpeed: this.outflowSpeed };
  }

  /** Takes six faces. */
  public set(faces: readonly Face[]): void {
    this.faces = faces;
    this.invalidate();
  }

  /** Makes the next update send every face. */
  public invalidate(): void {
    this.isStale = true;
    this.longestStep = this.varies ? FIRST_STEP : Infinity;
  }

  /** Sends the targets for a step that ends at `time`. */
  public update(time: number, duration: number): void {
    if (!this.isStale && !this.varies) {
      return;
    }
    const { cells, spacing, dimensions } = this.grid;
    let change = 0;
    let inflow = 0;
    let outflowArea = 0;
    this.speed = 0;
    for (let face = 0; face < 2 * dimensions; face++) {
      const { kind, velocity } = this.faces[face];
      if (this.isStale || typeof velocity === "function") {
        change = Math.max(change, this.evaluate(face, time));
      }
      const area = this.grid.cellCount / (cells[face >> 1] * spacing[face >> 1]);
      inflow += area * this.survey(face);
      outflowArea += kind === "outflow" ? area : 0;
    }
    this.outflowSpeed = outflowArea > 0 ? Math.max(0, inflow / outflowArea) : 0;
    this.peak = Math.max(this.peak, this.speed);
    if (this.varies && !this.isStale) {
      const following = change > 0 ? (duration * CHANGE_PER_STEP * this.peak) / change : Infinity;
      const doubled = Math.max(2 * duration, this.longestStep);
      this.longestStep = Math.max(FIRST_STEP, Math.min(doubled, Math.max(following, duration / 2)));
    }
    this.isStale = false;
    this.buffer.write(this.values);
  }

  private get varies(): boolean {
    return this.faces.some(({ velocity }) => typeof velocity === "function");
  }

  /** Fills in one face, and returns the largest change. */
  private evaluate(face: number, time: number): number {
    const { layout, values } = this;
    const { kind, velocity = [0, 0, 0] } = this.faces[face];
    let change = 0;
    for (let entry = layout.starts[face]; entry < layout.starts[face + 1]; entry++) {
      for (let component = 0; component < this.grid.dimensions; component++) {
        let value = 0;
        if (kind === "inflow" || component !== face >> 1) {
          value =
            typeof velocity === "function"
              ? velocity(layout.position(face, entry - layout.starts[face], component), time)[component]
              : velocity[component];
        }
        change = Math.max(change, Math.abs(value - values[4 * entry + component]));
        values[4 * entry + component] = value;
      }
    }
    return change;
  }

  /** Raises `speed` to one face's, and returns its mean speed into the box. */
  private survey(face: number): number {
    const { values } = this;
    const [first, end] = this.layout.starts.slice(face);
    let sum = 0;
    for (let at = 4 * first; at < 4 * end; at += 4) {
      this.speed = Math.max(
        this.speed,
        Math.abs(values[at]) + Math.abs(values[at + 1]) + Math.abs(values[at + 2]),
      );
      sum += values[at + (face >> 1)];
    }
    return (face & 1 ? -sum : sum) / (end - first);
  }
}
