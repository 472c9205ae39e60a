import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Keeper } from "../../src/state/keeper.js";
import { BodyOffsets } from "../../src/terms/offsets/bodyOffsets.js";
import { MOST_LATE_TICKS, offsetStruct, type SwimmerRecord } from "../../src/terms/offsets/records.js";
import type { ImmersedBody } from "../bodies/immersedBody.js";
import type { OffsetRequest } from "../bodies/offset.js";
import { spuriousMomentum, type SentBody } from "../bodies/sentBody.js";
import { SAFE_BAND_SHARE } from "../bodies/shapeProperties.js";
import {
  ALL_MOTIONS,
  plus,
  plusMatrix,
  scaled,
  solve,
  times,
  vector6,
  ZERO_VECTOR,
  type Matrix6,
  type Vector6,
} from "../math/spatial.js";
import type { Arrival, Participant, TickInput } from "../simulation/participant.js";
import type { Simulation } from "../simulation/simulation.js";
import type { Tick } from "../tick.js";

/** Havok's body makes up its distance from the fluid's over this many latencies, each with the ticks that its prediction lags by. */
const RESTORING_LATENCIES = 6;
const LAGGING_TICKS = 4;
/** A locked axis has an inertia that single precision cannot carry. It counts as this many times the least. */
const MOST_INERTIA = 1000;

const UNIT_TWISTS = ALL_MOTIONS.map((index) => vector6((other) => Number(index === other)));

const inverse = (matrix: Matrix6, free: readonly number[]): Matrix6 =>
  UNIT_TWISTS.map((unit) => solve(matrix, unit, free));

function unlockedInertia(mobility: Matrix6, free: readonly number[]): Matrix6 {
  const least = Math.max(mobility[3][3], mobility[4][4], mobility[5][5]) / MOST_INERTIA;
  return inverse(
    mobility.map((row, index) => plus(row, UNIT_TWISTS[index], index < 3 ? 0 : least)),
    free,
  );
}

/** With factors on its linear and its angular part. */
const scaledParts = (vector: Vector6, linear: number, angular: number): Vector6 =>
  vector6((index) => (index < 3 ? linear : angular) * vector[index]);

/** A `mat2x3f` has a word of padding after each column. */
const toMat2x3 = ([x, y, z, a, b, c]: Vector6): number[] => [x, y, z, 0, a, b, c, 0];
const fromMat2x3 = ([x, y, z, , a, b, c]: Float32Array): Vector6 => [x, y, z, a, b, c];

/** A swimmer in the last tick. */
interface Served {
  readonly owner: object;
  readonly age: number;
  readonly centre: Vector3;
}

/** Hands the GPU the swimmers whose loads come back late, and takes back the offsets that it has given them. */
export class Offsets implements Participant<readonly OffsetRequest[]> {
  private served: readonly Served[] = [];

  public constructor(private readonly simulation: Simulation) {}

  public send({ duration }: Tick, { rows }: TickInput): readonly OffsetRequest[] {
    const { rigid, model } = this.simulation;
    const swimmers = new Map<OffsetRequest, { part: ImmersedBody; sent: SentBody; row: number }[]>();
    for (const part of rigid.parts) {
      const [{ offsetRequest: request, sent }, row] = [part, rows.of(part)];
      part.offsetRequest = undefined;
      if (request && sent && row !== undefined) {
        swimmers.set(request, [...(swimmers.get(request) ?? []), { part, sent, row }]);
      }
    }
    const term = model.terms.find((one) => one instanceof BodyOffsets);
    const last = term?.reserve(swimmers.size) ? this.served : [];
    const requests = [...swimmers.keys()];
    const known = requests.map(({ owner }, index) =>
      last.at(index)?.owner === owner ? last[index] : undefined,
    );
    this.served = requests.map(({ owner, centre }, index) => ({
      owner,
      centre,
      age: (known[index]?.age ?? -1) + 1,
    }));
    term?.set(
      [...swimmers].map(([request, parts], index) => {
        const mutual = request.mutual?.();
        request.index = index;
        return {
          ...this.swimmerRecord(request, duration, this.served[index].age, known[index]?.centre),
          parts: parts.map(({ part, sent, row }) =>
            this.partRecord(sent, row, request.centre, mutual?.get(part)),
          ),
        };
      }),
    );
    return term ? requests : [];
  }

  public receive(requests: readonly OffsetRequest[], { report }: Arrival): void {
    const { length, impulse } = this.simulation.units;
    requests.forEach((request, index) => {
      const { twist, given } = report.read(offsetStruct, index);
      request.result = {
        twist: scaledParts(fromMat2x3(twist), length, 1),
        given: scaledParts(fromMat2x3(given), impulse, impulse * length),
      };
    });
  }

  public restart(): void {
    this.served = [];
  }

  public keep(state: Keeper): void {
    state.onSaveOrLoad(() => this.restart());
  }

  private swimmerRecord(
    request: OffsetRequest,
    dt: number,
    age: number,
    lastCentre = request.centre,
  ): Omit<SwimmerRecord, "parts"> {
    const { total, free, addedMass, drag, twist, change, residualShare, forceShare } = request;
    const impulse = plus(request.impulse, request.pull ?? ZERO_VECTOR);
    const { units, box } = this.simulation;
    const { length, mass } = units;
    // The matrices are symmetric, so their rows serve as columns.
    const inertia = (matrix: Matrix6): number[] =>
      matrix.flatMap((row, index) => this.wrench(row, index < 3 ? length : 1));
    const lateTicks = Math.min(request.lateTicks, age, MOST_LATE_TICKS - 1);
    const mobility = inverse(total, free);
    const rate = 1 / (RESTORING_LATENCIES * (request.lateTicks + LAGGING_TICKS) * dt);
    return {
      mobility: mobility.flatMap((row, index) =>
        toMat2x3(scaledParts(scaled(row, index < 3 ? mass : mass * length), 1, length)),
      ),
      resistance: inertia(plusMatrix(addedMass, drag, dt)),
      restoring: inertia(plusMatrix(drag, unlockedInertia(mobility, free), rate)),
      predicted: this.wrench(impulse),
      predictedRest: this.wrench(plus(plus(impulse, times(addedMass, change)), times(drag, twist), dt)),
      residual: this.wrench(plus(request.residual, request.pullResidual ?? ZERO_VECTOR)),
      travel: box.vectorToGrid(request.centre.subtract(lastCentre)),
      age,
      lateTicks,
      isDisturbed: Number(request.isDisturbed || age === 0),
      residualShare,
      forceShare,
    };
  }

  private partRecord(
    sent: SentBody,
    row: number,
    centre: Vector3,
    mutual: readonly Vector6[] = [],
  ): SwimmerRecord["parts"][number] {
    const { units, box } = this.simulation;
    const { pose, shape } = sent;
    const { centroid, addedMassLength } = shape.properties;
    return {
      row,
      arm: box.vectorToGrid(pose.position.subtract(centre)),
      centroid: box.vectorToGrid(centroid.applyRotationQuaternion(pose.rotation)),
      bandFactors: UNIT_TWISTS.slice(0, 3).flatMap((axis) => [...spuriousMomentum(axis, sent).asArray(), 0]),
      angularBandShare: SAFE_BAND_SHARE,
      addedMassLength: addedMassLength / units.length,
      mutual:
        mutual.length > 0 ? mutual.flatMap((one) => this.wrench(one, units.mass)) : new Float32Array(24),
    };
  }

  /** In grid units. */
  private wrench(wrench: Vector6, factor = 1): number[] {
    const { impulse, length } = this.simulation.units;
    return toMat2x3(scaledParts(wrench, factor / impulse, factor / (impulse * length)));
  }
}
