import type { GpuBuffer } from "../../gpu/gpuBuffer.js";
import type { GpuContext } from "../../gpu/gpuContext.js";
import { reads, uniform, writes, type Kernel } from "../../gpu/kernel.js";
import type { Keeper } from "../../state/keeper.js";
import { NUMBER } from "../../state/kinds.js";
import { pointStruct } from "../points.js";
import { movePointsWgsl, placeVerticesWgsl } from "./deformWgsl.js";
import {
  attachmentStruct,
  influenceStruct,
  morphStruct,
  rigStruct,
  totalsStruct,
  vertexStruct,
} from "./records.js";
import type { Rig, RigTables } from "./rig.js";

/** A body that deforms, and where its points are in the shared buffers. */
export interface RiggedBody {
  readonly rig: Rig;
  readonly firstMarker: number;
  readonly firstInnerPoint: number;
}

const FLOAT_BYTES = Float32Array.BYTES_PER_ELEMENT;
/** A placed vertex is a `vec4f`. */
const PLACE_BYTES = 4 * FLOAT_BYTES;

/** Moves the markers and inner points of all deforming bodies, in two dispatches. */
export class Deformer {
  private readonly tables: Record<keyof RigTables | "rigs" | "state" | "places" | "totals", GpuBuffer>;
  private readonly placeVertices: Kernel;
  private readonly movePoints: Kernel;
  private bodies: readonly RiggedBody[] = [];
  private records = rigStruct.allocate(0);
  private lastDuration = 0;
  /** Where each body's state starts, in floats. */
  private firstStates: readonly number[] = [];
  private totals = { rigs: 0, vertices: 0, attachments: 0 };

  /** The kernels are ready after the next `gpu.compileAsync()`. Both buffers hold `pointStruct` records. */
  public constructor(
    private readonly gpu: GpuContext,
    dimensions: 2 | 3,
    markers: GpuBuffer,
    innerPoints: GpuBuffer,
  ) {
    const tables = (this.tables = {
      totals: gpu.buffer("rig totals", totalsStruct.bytes),
      rigs: gpu.buffer("rigs", rigStruct.bytes),
      vertices: gpu.buffer("rig vertices", vertexStruct.bytes),
      influences: gpu.buffer("rig influences", influenceStruct.bytes),
      morphs: gpu.buffer("rig morphs", morphStruct.bytes),
      attachments: gpu.buffer("rig attachments", attachmentStruct.bytes),
      state: gpu.buffer("rig states", FLOAT_BYTES),
      places: gpu.buffer("placed vertices", PLACE_BYTES),
    });
    const shared = {
      totals: uniform(tables.totals, totalsStruct),
      rigs: reads(tables.rigs, rigStruct),
    };
    this.placeVertices = gpu.kernel({
      label: "place vertices",
      isRare: true,
      bindings: {
        ...shared,
        vertices: reads(tables.vertices, vertexStruct),
        influences: reads(tables.influences, influenceStruct),
        morphs: reads(tables.morphs, morphStruct),
        state: reads(tables.state, "f32"),
        places: writes(tables.places, "vec4f"),
      },
      imports: [placeVerticesWgsl],
    });
    this.movePoints = gpu.kernel({
      label: "move points",
      isRare: true,
      bindings: {
        ...shared,
        attachments: reads(tables.attachments, attachmentStruct),
        places: reads(tables.places, "vec4f"),
        markers: writes(markers, pointStruct),
        innerPoints: writes(innerPoints, pointStruct),
      },
      imports: [movePointsWgsl(dimensions)],
    });
  }

  /**
   * Call after every rewrite of the points, and after a lost device. Puts each body's points in its rig's
   * applied shape, with no shift. Submits the recorded work, unless no body deforms.
   */
  public setBodies(bodies: readonly RiggedBody[]): void {
    this.bodies = [...bodies];
    if (bodies.length === 0) return;
    this.gpu.submit();
    this.writeTables();
    this.writeTotals(0);
    this.dispatch();
    this.gpu.submit();
  }

  /**
   * Starts a tick: each point's position becomes where the last tick ended, and its shift covers this share
   * of the remaining way to its rig's captured state. Submit between two calls.
   */
  public advance(share = 1, duration = 0, simulatedShare = 1): void {
    if (this.bodies.length === 0) return;
    this.bodies.forEach(({ rig }, body) => {
      rig.apply(share);
      this.tables.state.write(rig.changing, FLOAT_BYTES * this.firstStates[body]);
      rigStruct.write(this.records, body, { smoothness: rig.acceleration.smoothness });
    });
    this.tables.rigs.write(this.records);
    this.writeTotals(simulatedShare, this.lastDuration > 0 ? duration / this.lastDuration : 0);
    this.lastDuration = duration;
    this.dispatch();
  }

  /** @param hasSamePoints - whether the points are those of the state, and so have their shifts of the last tick */
  public keep(state: Keeper, hasSamePoints: boolean): void {
    state.field("lastDuration", NUMBER, this.lastDuration, (saved) => (this.lastDuration = saved));
    if (!hasSamePoints) {
      state.onLoad(() => this.repeatLastTick());
    }
  }

  /** Gives the points the shifts of the last tick, from which the next one takes their acceleration. */
  private repeatLastTick(): void {
    for (const seconds of this.bodies.length > 0 ? [this.lastDuration, 0] : []) {
      this.bodies.forEach(({ rig }, body) =>
        this.tables.state.write(
          rig.acceleration.before(rig.changing, seconds),
          FLOAT_BYTES * this.firstStates[body],
        ),
      );
      this.writeTotals(Number(seconds === 0));
      this.dispatch();
      this.gpu.submit();
    }
  }

  private dispatch(): void {
    this.placeVertices.dispatch(this.totals.vertices);
    this.movePoints.dispatch(this.totals.attachments);
  }

  private writeTables(): void {
    const { bodies, tables } = this;
    const join = (table: keyof RigTables, recordBytes: number): number[] =>
      writeJoined(
        tables[table],
        bodies.map(({ rig }) => rig.layout.tables[table]),
        recordBytes,
      );
    const vertices = join("vertices", vertexStruct.bytes);
    const influences = join("influences", influenceStruct.bytes);
    const morphs = join("morphs", morphStruct.bytes);
    const attachments = join("attachments", attachmentStruct.bytes);
    const states = bodies.map(({ rig }) => rig.applied);
    this.firstStates = writeJoined(tables.state, states, FLOAT_BYTES);
    const count = bodies.length;
    this.totals = { rigs: count, vertices: vertices[count], attachments: attachments[count] };
    tables.places.reserve(PLACE_BYTES * this.totals.vertices);

    const records = (this.records = rigStruct.allocate(count));
    this.lastDuration = 0;
    bodies.forEach(({ rig: { layout }, firstMarker, firstInnerPoint }, body) => {
      rigStruct.write(records, body, {
        firstVertex: vertices[body],
        firstInfluence: influences[body],
        firstMorph: morphs[body],
        firstAttachment: attachments[body],
        firstState: this.firstStates[body],
        positionsAt: layout.positionsAt,
        markerCount: layout.markerCount,
        firstMarker,
        firstInnerPoint,
      });
    });
    writeJoined(tables.rigs, [records], rigStruct.bytes);
  }

  private writeTotals(simulatedShare: number, durationRatio = 0): void {
    const record = totalsStruct.allocate(1);
    totalsStruct.write(record, 0, { ...this.totals, simulatedShare, durationRatio });
    this.tables.totals.write(record);
  }
}

/** Writes parts end to end. Returns the record at which each starts, followed by the total. */
function writeJoined(buffer: GpuBuffer, parts: readonly ArrayBufferView[], recordBytes: number): number[] {
  const starts = [0];
  for (const [index, part] of parts.entries()) starts.push(starts[index] + part.byteLength / recordBytes);
  buffer.reserve(recordBytes * starts[parts.length]);
  for (const [index, part] of parts.entries()) buffer.write(part, recordBytes * starts[index]);
  return starts;
}
