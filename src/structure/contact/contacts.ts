import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import { reads, writes, type Binding, type Kernel } from "../../gpu/kernel.js";
import { float } from "../../gpu/wgsl.js";
import { Buckets } from "../../grid/buckets.js";
import { impulseStruct } from "../../immersed/forcingRecords.js";
import type { Keeper } from "../../state/keeper.js";
import type { Workshop } from "../workshop.js";
import { BUCKET_CELLS, BUCKET_WORDS, listWgsl, pairWgsl } from "./detection.js";
import { contactRecordsWgsl, contactStruct, FRICTION, PRESS_SCALE, touchStruct } from "./records.js";

/** Surfaces that are too close part at this share of the fastest speed about. */
const EASING = 0.1;
/** They part by at most this many cells in the contact time, so that the speed which they gain cannot feed itself. */
const MOST_EASED = 0.02;

const pressWgsl = /* wgsl */ `
// How far a marker has moved in this stage, and its velocity.
fn moveOf(tie: u32) -> mat2x3f {
  var sum = mat2x3f();
  for (var corner = 0; corner < DIMENSIONS; corner++) {
    let node = ties[tie].nodes[corner];
    sum += ties[tie].weights[corner] * mat2x3f(states[node].offset, states[node].velocity);
  }
  return sum;
}

fn press(tie: u32, force: vec3f) {
  for (var corner = 0; corner < DIMENSIONS; corner++) {
    let node = ties[tie].nodes[corner];
    let travel = ties[tie].weights[corner] * settings.longestSubstep / max(states[node].heft, 1e-30) * settings.longestSubstep * force;
    let amount = vec3i(round(${PRESS_SCALE} * clamp(travel, vec3f(-1.0), vec3f(1.0))));
    atomicAdd(&presses[4u * node], amount.x);
    atomicAdd(&presses[4u * node + 1u], amount.y);
    atomicAdd(&presses[4u * node + 2u], amount.z);
    atomicStore(&presses[4u * node + 3u], 1);
  }
}

fn run(tie: u32) {
  if (settings.firstMarker + tie >= stage.markerCount || contacts[tie].partner == 0u) {
    return;
  }
  var contact = contacts[tie];
  let isSoft = contact.partner > settings.firstMarker;
  var relative = moveOf(tie) - mat2x3f(contact.travel * contact.normal, contact.velocity);
  if (isSoft) {
    relative -= moveOf(contact.partner - 1u - settings.firstMarker);
  }
  contact.lastOverlap = max(0.0, contact.overlap - dot(relative[0], contact.normal));
  if (contact.lastOverlap > 0.0) {
    let parting = dot(relative[1], contact.normal);
    let push = max(0.0, contact.stiffness * contact.lastOverlap - contact.damping * parting);
    let sliding = relative[1] - parting * contact.normal;
    let force = push * contact.normal - min(${float(FRICTION)} * push, contact.damping * length(sliding)) * direction(sliding);
    contact.impulse += stage.subcycle * force;
    press(tie, force);
    if (isSoft) {
      press(contact.partner - 1u - settings.firstMarker, -force);
    }
  }
  contact.travel += stage.subcycle * dot(contact.velocity, contact.normal);
  let easing = min(${float(EASING)} * stage.crossingRate, ${float(MOST_EASED)} / settings.contactTime);
  contact.overlap = min(contact.fullOverlap, contact.overlap + stage.subcycle * easing);
  contacts[tie] = contact;
}
`;

// A rigid body's load is minus what its markers have given. They are summed in order, which keeps runs repeatable.
const reactWgsl = /* wgsl */ `
fn firstAfter(head: u32, done: u32) -> u32 {
  var first = 0xffffffffu;
  for (var entry = head; entry != 0u; entry = contacts[entry - 1u].next) {
    first = select(first, min(first, entry), entry > done);
  }
  return first;
}

fn run(index: u32) {
  if (index >= min(settings.firstMarker, stage.markerCount) || pressers[index] == 0u) {
    return;
  }
  var impulse = vec3f();
  for (var entry = firstAfter(pressers[index], 0u); entry != 0xffffffffu; entry = firstAfter(pressers[index], entry)) {
    impulse += contacts[entry - 1u].impulse;
  }
  pressers[index] = 0u;
  impulses[index].byComponent[0] += vec4f(cross(touches[index].home, impulse), impulse.x);
  impulses[index].byComponent[1].w += impulse.y;
  impulses[index].byComponent[2].w += impulse.z;
}
`;

/**
 * The contacts of soft bodies: with each other, with themselves and with rigid bodies. They are found on the fluid's
 * grid once in a stage, and act in every substep, as a spring, a damper and friction that are as firm as that allows.
 */
export class Contacts {
  private readonly buckets: GpuBuffer;
  private readonly touches: GpuBuffer;
  private readonly contacts: GpuBuffer;
  /** For each rigid marker, the head of the list of its contacts. */
  private readonly pressers: GpuBuffer;
  private readonly kernels: Record<"list" | "pair" | "press" | "react", Kernel>;

  /** @param impulses - the forcing's, through which rigid bodies get their share */
  public constructor(
    private readonly workshop: Workshop,
    impulses: GpuBuffer,
  ) {
    const { gpu, table, bodies, fields } = workshop;
    const tiling = new Buckets(fields.grid, BUCKET_CELLS);
    const buckets = (this.buckets = gpu.buffer("contact buckets", 4 * BUCKET_WORDS * tiling.count));
    const touches = (this.touches = gpu.buffer("touches", touchStruct.bytes));
    const contacts = (this.contacts = gpu.buffer("contacts", contactStruct.bytes));
    const pressers = (this.pressers = gpu.buffer("pressers", 4));
    const kernel = (label: string, code: string, bindings: Record<string, Binding>): Kernel =>
      workshop.kernel(label, tiling.wgsl + contactRecordsWgsl + code, bindings);
    const ties = reads(table.ties, "Tie");
    const states = reads(table.states, "State");
    this.kernels = {
      list: kernel("list touches", listWgsl, {
        ties,
        markers: reads(bodies.markers, "Point"),
        bodies: reads(bodies.bodies, "Body"),
        touches: writes(touches, "Touch"),
        buckets: writes(buckets, "atomic<u32>"),
      }),
      pair: kernel("pair touches", pairWgsl, {
        ties,
        states,
        touches: reads(touches, "Touch"),
        buckets: reads(buckets, "u32"),
        summaries: reads(table.summaries, "Summary"),
        contacts: writes(contacts, "Contact"),
        pressers: writes(pressers, "atomic<u32>"),
      }),
      press: kernel("press contacts", pressWgsl, {
        ties,
        states,
        contacts: writes(contacts, "Contact"),
        presses: writes(table.presses, "atomic<i32>"),
      }),
      react: kernel("react to contacts", reactWgsl, {
        touches: reads(touches, "Touch"),
        contacts: reads(contacts, "Contact"),
        pressers: writes(pressers, "u32"),
        impulses: writes(impulses, impulseStruct),
      }),
    };
  }

  /** Drops what the contacts remember, when the markers are no longer the same. */
  public forget(): void {
    this.contacts.clear();
  }

  /** Runs at the start of a stage. */
  public find(): void {
    const { table, bodies } = this.workshop;
    this.touches.reserve(bodies.markerCount * touchStruct.bytes);
    this.pressers.reserve(4 * bodies.markerCount);
    this.contacts.reserve(table.tieCount * contactStruct.bytes);
    this.buckets.clear();
    this.kernels.list.dispatch(bodies.markerCount);
    this.kernels.pair.dispatch(table.tieCount);
  }

  /** Runs in each substep, and fills the table's `presses`. */
  public press(): void {
    this.kernels.press.dispatch(this.workshop.table.tieCount);
  }

  /** Runs at the end of the stage, and gives the rigid bodies their share. */
  public react(): void {
    const { table, bodies } = this.workshop;
    this.kernels.react.dispatch(bodies.markerCount - table.tieCount);
  }

  public keep(state: Keeper, ties: number): void {
    state.memory("contacts", this.contacts, ties * contactStruct.bytes);
  }
}
