import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { BodyShape } from "../../src/immersed/shape/bodyShape.js";
import { checkDirection, checkKeys, checkNumber } from "../options/checks.js";

export interface IFluidAerodynamicsOptions {
  /** What the coefficients refer to, in m². By default the largest of the body's outlines along its own axes: a wing's planform. */
  area?: number;
  /** Lift is the part of the force toward this, at right angles to the stream. World space, +y by default. */
  up?: Vector3;
  /** The time constant over which the loads and the stream are averaged, in s. None by default. */
  smoothing?: number;
}

/** A body's force without buoyancy, in the axes of the stream that it meets. Each member is read anew, as of the last step. */
export interface IFluidAerodynamics {
  /** In N. */
  readonly lift: number;
  /** In N, downstream. */
  readonly drag: number;
  /** In N, along `Vector3.Cross(downstream, liftward)`. */
  readonly sideForce: number;
  /** Each force over ½·density·speed²·area, or 0 with no stream. */
  readonly liftCoefficient: number;
  readonly dragCoefficient: number;
  readonly sideForceCoefficient: number;
  /** Of the volume's `flow` relative to the body, in m/s. */
  readonly speed: number;
  /** In m². */
  readonly area: number;
}

/** In N and m/s. */
export interface Airflow {
  readonly force: Vector3;
  readonly stream: Vector3;
}

/** What the loads are read from. */
export interface Flier {
  readonly density: () => number;
  readonly area: () => number;
  readonly airflow: () => Airflow;
}

/** A body keeps the averages of this many time constants. */
const MOST_AVERAGES = 16;

const planforms = new WeakMap<object, number>();

/** The largest area that a shape shows along one of its axes, in cells: Σ |n·e| dA, of which a solid's back hides half. */
export function planformOf({ markers }: BodyShape): number {
  const shown = (axis: number): number =>
    markers.reduce(
      (sum, { area, normal, sheet }) => sum + (area * Math.abs(normal[axis])) / (sheet ? 1 : 2),
      0,
    );
  const planform = planforms.get(markers) ?? Math.max(shown(0), shown(1), shown(2));
  planforms.set(markers, planform);
  return planform;
}

function resolve({ force, stream }: Airflow, up: Vector3): Record<"lift" | "drag" | "side", number> {
  const downstream = stream.normalizeToNew();
  const across = (vector: Vector3): Vector3 => vector.subtract(downstream.scale(vector.dot(downstream)));
  // In a stream along `up`, all that is not drag is lift.
  const liftward = (across(up).length() > 1e-6 ? across(up) : across(force)).normalize();
  return {
    lift: force.dot(liftward),
    drag: force.dot(downstream),
    side: force.dot(downstream.cross(liftward)),
  };
}

/** One body's lift and drag. Readings with the same `smoothing` share an average, so a frame may ask again. */
export class Aerodynamics {
  private readonly averages = new Map<number, Airflow | undefined>();

  public constructor(private readonly flier: Flier) {}

  public read(owner: string, options: unknown = {}): IFluidAerodynamics {
    const { flier, averages } = this;
    const given = checkKeys(owner, options, ["area", "up", "smoothing"]);
    const area = given.area === undefined ? undefined : checkNumber(owner, "area", given.area, { above: 0 });
    const up = checkDirection(owner, "up", given.up ?? Vector3.UpReadOnly);
    const smoothing = checkNumber(owner, "smoothing", given.smoothing ?? 0, { min: 0 });
    if (smoothing > 0 && !averages.has(smoothing)) {
      averages.set(smoothing, undefined);
      [...averages.keys()].slice(0, -MOST_AVERAGES).forEach((oldest) => averages.delete(oldest));
    }
    const airflow = (): Airflow => averages.get(smoothing) ?? flier.airflow();
    const speed = (): number => airflow().stream.length();
    const force = (part: "lift" | "drag" | "side") => (): number => resolve(airflow(), up)[part];
    const coefficient = (part: "lift" | "drag" | "side") => (): number => {
      const reference = 0.5 * flier.density() * speed() ** 2 * (area ?? flier.area());
      return reference > 0 ? force(part)() / reference : 0;
    };
    const readers: Record<keyof IFluidAerodynamics, () => number> = {
      lift: force("lift"),
      drag: force("drag"),
      sideForce: force("side"),
      liftCoefficient: coefficient("lift"),
      dragCoefficient: coefficient("drag"),
      sideForceCoefficient: coefficient("side"),
      speed,
      area: () => area ?? flier.area(),
    };
    const getters = Object.entries(readers).map(([name, get]) => [name, { get, enumerable: true }] as const);
    return Object.defineProperties({}, Object.fromEntries(getters)) as IFluidAerodynamics;
  }

  /** Takes in the loads of a step of this length, in s. */
  public add(dt: number): void {
    for (const [smoothing, last] of this.averages) {
      const now = this.flier.airflow();
      const share = 1 - Math.exp(-dt / smoothing);
      const toward = (part: keyof Airflow): Vector3 => Vector3.Lerp((last ?? now)[part], now[part], share);
      this.averages.set(smoothing, { force: toward("force"), stream: toward("stream") });
    }
  }

  public clear(): void {
    this.averages.forEach((_, smoothing) => this.averages.set(smoothing, undefined));
  }
}
