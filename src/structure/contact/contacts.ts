import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, tuple, writes, type Bindings, type Kernel } from "../../gpu/kernel.js";
import { wgsl, type WgslModule } from "../../gpu/module.js";
import { Buckets } from "../../grid/buckets.js";
import { bodyStruct } from "../../immersed/bodyTable.js";
import type { Forcing } from "../../immersed/forcing.js";
import { forcedStruct, impulseStruct } from "../../immersed/forcingRecords.js";
import { pointStruct } from "../../immersed/points.js";
import type { Keeper, Run } from "../../state/keeper.js";
import { nodeStateStruct, softMarkerStruct, summaryStruct } from "../records.js";
import type { StructureContext } from "../structureContext.js";
import { pairWgsl } from "./detection.js";
import { contactPointStruct, contactStruct } from "./records.js";
import { BUCKET_CELLS, BUCKET_WORDS, listWgsl } from "./search.js";

// A rigid body's load is minus what its markers have given. They are summed in order, which keeps runs repeatable.
const reactWgsl = wgsl()`
fn firstAfter(head: u32, done: u32) -> u32 {
  var first = 0xffffffffu;
  for (var entry = head; entry != 0u; entry = contacts[entry - 1u].next) {
    first = select(first, min(first, entry), entry > done);
  }
  return first;
}

fn run(index: u32) {
  if (index >= min(settings.firstMarker, stage.markerCount) || contactLists[index] == 0u) {
    return;
  }
  var impulse = vec3f();
  for (var entry = firstAfter(contactLists[index], 0u); entry != 0xffffffffu; entry = firstAfter(contactLists[index], entry)) {
    impulse += contacts[entry - 1u].impulse;
  }
  contactLists[index] = 0u;
  impulses[index].momentum += impulse;
  impulses[index].angularMomentum += cross(contactPoints[index].home, impulse);
}
`;

/**
 * The contacts of soft bodies: with each other, with themselves and with rigid bodies. They are found on the fluid's
 * grid once in a stage, and act in every substep as a penalty spring, a damper and Coulomb friction, all as stiff as
 * the substep allows.
 */
export class Contacts {
  /** A `Contact` for each soft marker, for `pressWgsl`. */
  public readonly contacts: GpuBuffer;
  private readonly buckets: GpuBuffer;
  private readonly contactPoints: GpuBuffer;
  /** For each rigid marker, the head of the list of its contacts. */
  private readonly contactLists: GpuBuffer;
  private readonly kernels: Record<"list" | "pair" | "react", Kernel>;

  /** @param forcing - has placed the markers, and gives rigid bodies their share through its impulses */
  public constructor(
    private readonly context: StructureContext,
    forcing: Forcing,
  ) {
    const { gpu, table, bodies, fields } = context;
    const tiling = new Buckets(fields.grid, BUCKET_CELLS);
    const buckets = (this.buckets = gpu.buffer("contact buckets", 4 * BUCKET_WORDS * tiling.count));
    const contactPoints = (this.contactPoints = gpu.buffer("contact points", contactPointStruct.bytes));
    const contacts = (this.contacts = gpu.buffer("contacts", contactStruct.bytes));
    const contactLists = (this.contactLists = gpu.buffer("contact lists", 4));
    const kernel = (label: string, source: WgslModule, bindings: Bindings): Kernel =>
      context.kernel(label, { ...source, imports: [tiling.wgsl, ...(source.imports ?? [])] }, bindings);
    const softMarkers = reads(table.softMarkers, softMarkerStruct);
    this.kernels = {
      list: kernel("list contact points", listWgsl, {
        softMarkers,
        markers: reads(bodies.markers, pointStruct),
        bodies: reads(bodies.bodies, bodyStruct),
        forced: reads(forcing.forced, forcedStruct),
        contactPoints: writes(contactPoints, contactPointStruct),
        buckets: writes(buckets, tuple("atomic<u32>", BUCKET_WORDS)),
      }),
      pair: kernel("pair contact points", pairWgsl, {
        softMarkers,
        states: reads(table.states, nodeStateStruct),
        contactPoints: reads(contactPoints, contactPointStruct),
        buckets: reads(buckets, tuple("u32", BUCKET_WORDS)),
        summaries: reads(table.summaries, summaryStruct),
        contacts: writes(contacts, contactStruct),
        contactLists: writes(contactLists, "atomic<u32>"),
      }),
      react: kernel("react to contacts", reactWgsl, {
        contactPoints: reads(contactPoints, contactPointStruct),
        contacts: reads(contacts, contactStruct),
        contactLists: writes(contactLists, "u32"),
        impulses: writes(forcing.impulses, impulseStruct),
      }),
    };
  }

  /** Drops what the contacts remember, when the markers are no longer the same. */
  public forget(): void {
    this.contacts.clear();
  }

  /** Runs at the start of a stage, once the forcing has placed the markers. */
  public find(): void {
    const { table, bodies } = this.context;
    this.contactPoints.reserve(bodies.markerCount * contactPointStruct.bytes);
    this.contactLists.reserve(4 * bodies.markerCount);
    this.contacts.reserve(table.softMarkerCount * contactStruct.bytes);
    this.buckets.clear();
    this.kernels.list.dispatch(bodies.markerCount);
    this.kernels.pair.dispatch(table.softMarkerCount);
  }

  /** Runs at the end of the stage, and gives the rigid bodies their share. */
  public react(): void {
    const { table, bodies } = this.context;
    this.kernels.react.dispatch(bodies.markerCount - table.softMarkerCount);
  }

  /** The rest of a contact is found again in each stage. */
  public keep(state: Keeper, markers: readonly Run[]): void {
    state.records("contacts", this.contacts, contactStruct, markers, { lastOverlap: "overlap" });
  }
}
