import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { FluidError } from "../../src/fluidError.js";
import { vectorAt } from "../../src/math/vectors.js";
import { motionStruct } from "../../src/structure/motion.js";
import { Cavity } from "../../src/tissue/cavity.js";
import { History, type IFluidHistory, type IFluidHistoryOptions } from "../measure/history.js";
import { checkPosition, isInBox } from "../medium/positions.js";
import { checkKeys, checkVector, invalidOption } from "../options/checks.js";
import { turnsClockBack, type Participant } from "../simulation/participant.js";
import type { SoftRegion } from "../soft/softOptions.js";
import type { BoundSoft } from "../soft/softPart.js";
import { checkRegion } from "../soft/softSettings.js";
import type { IFluidStep } from "../tick.js";
import type { FluidVolume } from "../volume/fluidVolume.js";
import type { SoftBody } from "../volume/softBody.js";
import { checkHost } from "./host.js";

/** Options of `RecordChamberAsync`. */
export interface IChamberOptions extends IFluidHistoryOptions {
  /** The part of the body's surface that faces the chamber: by default all, as in a shell. Its rim is closed by a flat lid. */
  readonly lining?: SoftRegion;
  /** The world position whose pressure counts as zero. By default it is just inside the box's lowest corner. */
  readonly outside?: Vector3;
}

/** A chamber at the end of one step. */
export interface IChamberSample {
  /** In m³. In 2D it is for the volume's depth. */
  readonly volume: number;
  /** At its centroid, above that outside, in Pa. */
  readonly pressure: number;
}

interface Sampled {
  readonly step: IFluidStep;
  readonly sample: IChamberSample;
  readonly chamber: { centre?: Vector3 };
  readonly centre: Vector3;
}

/** Records the volume and the pressure of a chamber in a soft body at every step. No frame waits for it. */
export async function RecordChamberAsync(
  volume: FluidVolume,
  body: SoftBody,
  options: IChamberOptions = {},
): Promise<IFluidHistory<IChamberSample>> {
  const owner = checkHost("Chamber", volume, body);
  const { simulation, instruments } = volume.internals;
  const { box, participants } = simulation;
  const { part } = body;
  const given = checkKeys(owner, options, ["lining", "outside", "capacity"]);
  const lining = checkRegion(owner, "lining", given.lining ?? (() => true));
  const outside = given.outside === undefined ? undefined : checkVector(owner, "outside", given.outside);
  if (outside) {
    checkPosition(owner, "outside", outside, box);
  }
  const history = new History<IChamberSample>(owner, { capacity: given.capacity }, () =>
    participants.delete(recorder),
  );

  // The centre is that of the last reading, in world space.
  let known: { bound: BoundSoft; cavity: Cavity; centre?: Vector3 } | undefined;
  function find(bound: BoundSoft): NonNullable<typeof known> {
    if (known?.bound !== bound) {
      known = {
        bound,
        cavity: new Cavity(bound.model.network, (place) => lining(part.home.fromPlace(place))),
      };
    }
    return known;
  }
  const recorder: Participant<unknown, Sampled> = {
    read({ endedStep }) {
      const { bound, firstNode } = part;
      if (body.isDisposed) {
        history.dispose();
      }
      if (!endedStep || !bound || !part.motions || firstNode === undefined || history.isDisposed) {
        return undefined;
      }
      const now = find(bound);
      const { positions, regions } = bound.model.network;
      const inside =
        now.centre ?? part.home.fromPlace(now.cavity.measure((node) => vectorAt(positions, node)).centre);
      const points = [inside, outside ?? box.fromPlace([1, 1, 1])];
      const [corner, { unit, unitVolume }] = [box.fromPlace([0, 0, 0]), box.grid];
      return Promise.all([
        part.motions.readAsync((firstNode + regions.length) * motionStruct.bytes),
        points.every((point) => isInBox(point, box)) ? instruments.sampleAsync(points) : undefined,
      ]).then(([motions, samples]) => {
        const { size, centre } = now.cavity.measure((node) =>
          vectorAt(motionStruct.read(motions, firstNode + node, "position"), 0),
        );
        return {
          step: endedStep,
          sample: {
            volume: size * unitVolume,
            pressure: samples ? samples[0].pressure - samples[1].pressure : NaN,
          },
          chamber: now,
          centre: Vector3.FromArray(centre).scaleInPlace(unit).addInPlace(corner),
        };
      });
    },
    record({ step, sample, chamber, centre }) {
      chamber.centre = centre;
      history.add(step, sample);
    },
    restart(cause) {
      known = undefined;
      if (turnsClockBack(cause)) {
        history.clear();
      }
    },
  };

  const bound = await part.whenBoundAsync();
  if (!bound || body.isDisposed) {
    throw new FluidError(
      "DISPOSED",
      `${owner}: the body has been disposed, or was refused. Add its mesh again.`,
    );
  }
  if (find(bound).cavity.isEmpty) {
    const cure = "It is given world positions, as the body was when it was added: allow it a margin.";
    throw invalidOption(owner, `lining takes in no face of the body. ${cure}`);
  }
  participants.add(recorder);
  return history;
}
