import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import { FluidError } from "../fluidError.js";
import type { Range } from "./memory.js";
import { link, type WgslModule } from "./module.js";
import { queue } from "./queue.js";
import { GROUPS_PER_ROW, Shader } from "./shader.js";
import { WORKGROUP_SIZE } from "./wgsl.js";

/** Whatever has memory to bind. A kernel looks at each dispatch for the memory that it has then. */
export interface Bindable {
  readonly memory: Range;
  /** Runs when a kernel that binds it is dispatched. */
  use?(kernel: string, isWritten: boolean): void;
}

/** Binds whichever buffer `choose` returns at each dispatch. */
export function chosen(choose: () => Bindable): Bindable {
  return {
    get memory() {
      return choose().memory;
    },
  };
}

export interface Binding {
  readonly buffer: Bindable;
  readonly addressSpace: "storage, read" | "storage, read_write" | "uniform";
  readonly type: string;
  /** The size of an array's element, and 0 for a uniform. */
  readonly elementBytes: number;
  /** The WGSL that goes with the variable: its type's declaration, or the functions that reach it. */
  readonly imports: readonly WgslModule[];
}

export type Bindings = Readonly<Record<string, Binding>>;

/** The bytes of each built-in type that an array may hold. */
const ELEMENT_BYTES = {
  f32: 4,
  i32: 4,
  u32: 4,
  "atomic<i32>": 4,
  "atomic<u32>": 4,
  vec2f: 8,
  vec2u: 8,
  vec4f: 16,
  vec4i: 16,
  vec4u: 16,
  mat2x3f: 32,
  mat3x3f: 48,
};

/** A type with its declaration, if it needs one, such as a `Struct`. */
type SizedType = WgslModule & { readonly name: string; readonly bytes: number };

type ElementType = keyof typeof ELEMENT_BYTES | SizedType;

/** A fixed count of a built-in type, as one element. */
export function tuple(type: keyof typeof ELEMENT_BYTES, count: number): SizedType {
  return { name: `array<${type}, ${count}>`, bytes: count * ELEMENT_BYTES[type], code: "" };
}

const describe = (type: string | SizedType): Pick<Binding, "type" | "imports"> =>
  typeof type === "string" ? { type, imports: [] } : { type: type.name, imports: [type] };

function arrayOf(element: ElementType): Pick<Binding, "type" | "elementBytes" | "imports"> {
  const { type, imports } = describe(element);
  const elementBytes = typeof element === "string" ? ELEMENT_BYTES[element] : element.bytes;
  return { type: `array<${type}>`, elementBytes, imports };
}

/** Binds an array of `element` for reading. */
export function reads(buffer: Bindable, element: ElementType): Binding {
  return { buffer, addressSpace: "storage, read", ...arrayOf(element) };
}

/** Binds an array of `element` for reading and writing. */
export function writes(buffer: Bindable, element: ElementType): Binding {
  return { buffer, addressSpace: "storage, read_write", ...arrayOf(element) };
}

/** Binds one small record. */
export function uniform(buffer: Bindable, type: string | SizedType): Binding {
  return { buffer, addressSpace: "uniform", elementBytes: 0, ...describe(type) };
}

/** Its code, or a module that it imports, defines `fn run(index: u32)`, which guards against an index past the end. */
export interface KernelSource extends Partial<WgslModule> {
  readonly label: string;
  /** The shader's variables, by name. The code must use each one. */
  readonly bindings: Bindings;
  /** Set to define `fn run(group: u32, lane: u32)` instead, run by a whole workgroup for each item. */
  readonly cooperative?: boolean;
  /** Set if most scenes never run it. The driver then builds it when it first runs. */
  readonly isRare?: boolean;
}

const ENTRY_POINT = /* wgsl */ `
const WORKGROUP_SIZE = ${WORKGROUP_SIZE}u;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  start(id.x + id.y * ${GROUPS_PER_ROW}u, lane);
}
`;
const START_INDEPENDENT = "fn start(group: u32, lane: u32) { run(group * WORKGROUP_SIZE + lane); }";
const START_COOPERATIVE = "fn start(group: u32, lane: u32) { run(group, lane); }";

/** A compute shader with its buffers. */
export class Kernel {
  private shader?: Shader;
  private isCompiled = false;
  private readonly ranges: Range[] = [];
  private readonly bindings: readonly (Binding & { readonly name: string })[];
  private readonly computeSource: string;

  public constructor(
    private readonly engine: WebGPUEngine,
    private readonly source: KernelSource,
  ) {
    this.bindings = Object.entries(source.bindings).map(([name, binding]) => ({ ...binding, name }));
    const { label, code = "", imports = [], needs, provides, cooperative } = source;
    const variables = this.bindings.map(
      ({ name, addressSpace, type }, slot) =>
        `@group(0) @binding(${slot}) var<${addressSpace}> ${name}: ${type};`,
    );
    const main = {
      code,
      needs,
      provides,
      imports: [...this.bindings.flatMap((binding) => binding.imports), ...imports],
    };
    const linked = link(label, main, Object.keys(source.bindings));
    const start = cooperative ? START_COOPERATIVE : START_INDEPENDENT;
    // Debuggers and the benchmark know a kernel by its first line.
    this.computeSource = [`// ${label}`, ...variables, linked, start, ENTRY_POINT].join("\n");
  }

  /** Must finish before `dispatch`. */
  public async compileAsync(): Promise<void> {
    const { label, isRare } = this.source;
    this.dispose();
    const elementBytes = this.bindings.map((binding) => binding.elementBytes);
    const shader = (this.shader = new Shader(this.engine, label, this.computeSource, elementBytes));
    try {
      await shader.checkAsync();
      if (!isRare) {
        await shader.buildAsync();
      }
    } catch (error) {
      throw new FluidError(
        "SHADER_FAILED",
        `The kernel "${label}" did not compile. ` +
          `Update the browser and the graphics driver, and report this if it stays.\n${(error as Error).message}`,
      );
    }
    this.isCompiled = true;
  }

  /** Records a run over `count` items, with the memory that the buffers have now. */
  public dispatch(count: number): void {
    const { shader, bindings, ranges } = this;
    const { label, cooperative } = this.source;
    if (!shader || !this.isCompiled) {
      throw new FluidError("SHADER_FAILED", `The kernel "${label}" ran before it was compiled.`);
    }
    if (count > 0) {
      for (let slot = 0; slot < bindings.length; slot++) {
        const { buffer, addressSpace } = bindings[slot];
        buffer.use?.(label, addressSpace === "storage, read_write");
        ranges[slot] = buffer.memory;
      }
      queue.dispatch(shader, ranges, cooperative ? count : Math.ceil(count / WORKGROUP_SIZE));
    }
  }

  public dispose(): void {
    this.shader?.dispose();
    this.shader = undefined;
    this.isCompiled = false;
  }
}
