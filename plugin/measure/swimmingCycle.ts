import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { eigenpairs } from "../../src/math/eigen.js";

/** A swimmer's figures, averaged over one cycle of its gait. SI units, world space, without buoyancy. */
export interface IFluidSwimmingCycle {
  /** The system's time at the end of the cycle, in s. */
  readonly time: number;
  /** Of its centre of mass through the fluid, in m/s. Held in a stream, it swims at the stream's speed. */
  readonly velocity: Vector3;
  readonly speed: number;
  /** The fluid's whole force along the way that it swims, in N. It is zero once a free swimmer cruises. */
  readonly netThrust: number;
  /** The two parts of that, in N: the pressure's push forward, and the skin friction's pull back. */
  readonly thrust: number;
  readonly drag: number;
  /** The root mean square of the force across the way that it swims, in N. */
  readonly sideForce: number;
  /** Put into the fluid, in W. */
  readonly power: number;
  /** The sideways travel of its tail, from peak to peak, in m. */
  readonly amplitude: number;
  /** frequency·amplitude/speed. */
  readonly strouhalNumber: number;
  /** thrust·speed/power, as is usual for a free swimmer, and netThrust·speed/power, as for a held one. */
  readonly efficiency: number;
  readonly netEfficiency: number;
  /** power/(mass·speed), in J/(kg·m). */
  readonly costOfTransport: number;
}

/** What happened to a swimmer in a stretch of time. */
export interface Stroke {
  /** When it ended, and how long it was. */
  readonly time: number;
  readonly dt: number;
  /** Of its centre through the fluid. */
  readonly travel: Vector3;
  /** The fluid's on it, and the part of that along its skin. */
  readonly impulse: Vector3;
  readonly friction: Vector3;
  readonly work: number;
  /** Where its tail ended, if that is known. */
  readonly tail?: Vector3;
}

/** A swimmer hovers if it goes under this share of its tail's travel in a cycle. Its forces are then taken along `forward`. */
const HOVERING = 0.02;
/** A body is passive if its power is under this share of that of its thrust or drag. */
const PASSIVE = 0.01;

/** The range of some points along the direction in which they spread most. */
function widthOf(points: readonly Vector3[]): number {
  const mean = points.reduce((sum, point) => point.scaleAndAddToRef(1 / points.length, sum), Vector3.Zero());
  const offsets = points.map((point) => point.subtract(mean).asArray());
  const spread = [0, 1, 2].map((row) =>
    [0, 1, 2].map((column) => offsets.reduce((sum, offset) => sum + offset[row] * offset[column], 0)),
  );
  const direction = Vector3.FromArray(eigenpairs(spread)[0].vector);
  const along = points.map((point) => point.dot(direction));
  return points.length > 0 ? Math.max(...along) - Math.min(...along) : 0;
}

/** A ratio that is zero where there is nothing to divide. */
function ratio(top: number, bottom: number): number {
  return top === 0 ? 0 : top / bottom;
}

/** Zero for a body that is only carried or held, whose power is the grid's noise. */
function efficiencyOf(useful: number, power: number): number {
  return power > PASSIVE * Math.abs(useful) ? useful / power : 0;
}

/** Averages over the last `period` of some strokes, which must reach back that far. */
export function averageCycle(
  strokes: readonly Stroke[],
  period: number,
  forward: Vector3,
  mass: number,
): IFluidSwimmingCycle {
  const { time } = strokes[strokes.length - 1];
  const within = strokes.flatMap((stroke) => {
    const share = Math.min(1, (stroke.time - time + period) / stroke.dt);
    return share > 0 ? [{ stroke, weight: share / period }] : [];
  });
  const rate = (valueOf: (stroke: Stroke) => number): number =>
    within.reduce((sum, { stroke, weight }) => sum + weight * valueOf(stroke), 0);
  const velocity = within.reduce(
    (sum, { stroke, weight }) => stroke.travel.scaleAndAddToRef(weight, sum),
    Vector3.Zero(),
  );
  const speed = velocity.length();
  const tails = within.flatMap(({ stroke }) => stroke.tail ?? []);
  const heading = speed * period > HOVERING * widthOf(tails) ? velocity.scale(1 / speed) : forward;
  const across = (vector: Vector3): Vector3 => vector.subtract(heading.scale(vector.dot(heading)));

  const netThrust = rate(({ impulse }) => impulse.dot(heading));
  const drag = -rate(({ friction }) => friction.dot(heading));
  const power = rate(({ work }) => work);
  const amplitude = widthOf(tails.map(across));
  return {
    time,
    velocity,
    speed,
    netThrust,
    thrust: netThrust + drag,
    drag,
    sideForce: Math.sqrt(rate(({ impulse, dt }) => across(impulse).lengthSquared() / dt)),
    power,
    amplitude,
    strouhalNumber: ratio(amplitude, period * speed),
    efficiency: efficiencyOf((netThrust + drag) * speed, power),
    netEfficiency: efficiencyOf(netThrust * speed, power),
    costOfTransport: ratio(power, mass * speed),
  };
}
