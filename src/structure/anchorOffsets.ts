import { reads, writes, type Bindings, type Kernel } from "../gpu/kernel.js";
import { anchorStruct, mountStruct } from "./records.js";
import type { StructureContext } from "./structureContext.js";

/** What the anchors that swimmers carry do at the start of a tick, and before their reactions are reported. */
export interface AnchorOffsets {
  /** Moves each by its swimmer's offset. */
  readonly apply: () => void;
  /** Hands the swimmers the reactions. */
  readonly pull: () => void;
}

export function createAnchorOffsets({ gpu, fields, table }: StructureContext): AnchorOffsets | undefined {
  const { offsets } = fields;
  if (!offsets) {
    return undefined;
  }
  const kernel = (label: string, bindings: Bindings, code: string): Kernel =>
    gpu.kernel({ label, isRare: true, bindings: { ...offsets, ...bindings }, code });
  const apply = kernel(
    "apply offsets to anchors",
    { anchors: writes(table.anchors, anchorStruct) },
    /* wgsl */ `
fn run(index: u32) {
  if (index >= arrayLength(&anchors) || anchors[index].swimmer == 0u) {
    return;
  }
  var anchor = anchors[index];
  let frame = offsetFrame(anchor.swimmer - 1u, Frame(anchor.position, anchor.rotation, anchor.travel, anchor.turn, anchor.arm));
  anchor.position = frame.position;
  anchor.rotation = frame.rotation;
  anchor.travel = frame.travel;
  anchor.turn = frame.turn;
  anchors[index] = anchor;
}
`,
  );
  const pull = kernel(
    "add pulls to offsets",
    { anchors: reads(table.anchors, anchorStruct), mounts: reads(table.mounts, mountStruct) },
    /* wgsl */ `
// One invocation takes them all, since several may pull on one swimmer.
fn run(index: u32) {
  _ = swimmers[0].age;
  for (var at = 0u; at < select(0u, arrayLength(&anchors), index == 0u); at++) {
    if (anchors[at].swimmer > 0u) {
      let moment = mounts[at].angularImpulse + cross(anchors[at].arm + anchors[at].centre, mounts[at].impulse);
      addPull(anchors[at].swimmer - 1u, mounts[at].impulse, moment);
    }
  }
}
`,
  );
  return { apply: () => apply.dispatch(table.anchorCount), pull: () => pull.dispatch(1) };
}
