import type { WebGPUEngine } from "@babylonjs/core/Engines/webgpuEngine.js";
import type { Batch, Member } from "../../src/gpu/batch/batch.js";
import { THREADS_TO_FILL_GPU } from "../../src/gpu/gpuContext.js";
import type { Grid } from "../../src/grid/grid.js";
import { gridWgsl } from "../../src/grid/gridWgsl.js";
import { link } from "../../src/gpu/module.js";

/** A batch compiles each kernel a second time, which two volumes do not repay. */
const FEWEST_MEMBERS = 3;

/** The volumes of an engine that have one grid. */
interface Group {
  readonly volumes: Set<Batching>;
  readonly batches: Batch[];
}

const groupsOfEngines = new WeakMap<WebGPUEngine, Map<string, Group>>();

/** Puts a volume in a batch with the others of its grid, if it is too small to fill a GPU alone. They may be in any scene. */
export class Batching {
  private member?: Member;
  private leaveGroup?: () => void;
  private joining = Promise.resolve();

  public constructor(engine: WebGPUEngine, grid: Grid) {
    if (grid.quadCount <= THREADS_TO_FILL_GPU) {
      this.joinGroup(engine, link("grid", gridWgsl(grid)));
    }
  }

  /** Resolves when it is in its batch, or has none. */
  public get ready(): Promise<void> {
    return this.joining;
  }

  /** In a batch, the commands that `record` gives wait for those of the other members. */
  public record<Result>(record: () => Result): Result {
    return this.member ? this.member.record(record) : record();
  }

  public dispose(): void {
    this.member?.leave();
    this.leaveGroup?.();
    this.member = this.leaveGroup = undefined;
  }

  private joinGroup(engine: WebGPUEngine, key: string): void {
    const groups = groupsOfEngines.get(engine) ?? new Map<string, Group>();
    const group = groups.get(key) ?? { volumes: new Set(), batches: [] };
    groupsOfEngines.set(engine, groups.set(key, group));
    const { volumes, batches } = group;
    volumes.add(this);
    this.leaveGroup = () => volumes.delete(this) && volumes.size === 0 && groups.delete(key);
    if (volumes.size >= FEWEST_MEMBERS) {
      this.joining = import("../../src/gpu/batch/batch.js").then(
        ({ Batch }) => {
          for (const volume of [...volumes].filter(({ member }) => !member)) {
            if (!batches.some(({ hasRoom }) => hasRoom)) {
              batches.push(new Batch(engine));
            }
            volume.member = batches.find(({ hasRoom }) => hasRoom)?.join();
          }
        },
        // If the download fails, each volume steps alone, with the same results.
        () => undefined,
      );
    }
  }
}
