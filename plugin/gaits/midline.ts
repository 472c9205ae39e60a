/** A section of the bent body. */
export interface Section {
  /** From the resting nose towards the tail, in m. */
  readonly along: number;
  /** Sideways, in m. */
  readonly offset: number;
  /** Of the midline, from the resting one towards the side, in radians. */
  readonly angle: number;
}

/** A line that keeps its length cannot move sideways faster than along itself: steeper slopes are eased to 1. */
const STEEPEST_EXACT = 0.9;

function limitSlope(slope: number): number {
  const excess = Math.abs(slope) - STEEPEST_EXACT;
  const room = 1 - STEEPEST_EXACT;
  return excess > 0 ? Math.sign(slope) * (STEEPEST_EXACT + room * Math.tanh(excess / room)) : slope;
}

/** Linear between the two nearest values, and beyond the ends. */
function interpolate(values: Float64Array, at: number): number {
  const first = Math.min(values.length - 2, Math.max(0, Math.floor(at)));
  return values[first] + (at - first) * (values[first + 1] - values[first]);
}

/** The midline of a body at one time, as short straight links. Beyond its ends it runs straight on. */
export class Midline {
  private readonly spacing: number;
  private readonly alongs: Float64Array;
  private readonly offsets: Float64Array;
  /** One for each link. */
  private readonly angles: Float64Array;

  /**
   * @param wave - the offsets asked for at evenly spaced distances, from the nose to the tail
   * @param turn - a curvature to add, in 1/m
   * @param isSheared - whether points move sideways alone, so that the line stretches
   */
  constructor(
    readonly length: number,
    wave: readonly number[],
    turn: number,
    readonly isSheared: boolean,
  ) {
    const links = wave.length - 1;
    this.spacing = length / links;
    this.alongs = new Float64Array(links + 1);
    this.offsets = Float64Array.from(wave);
    this.angles = new Float64Array(links);
    for (let link = 0; link < links; link++) {
      const slope = (wave[link + 1] - wave[link]) / this.spacing;
      const bias = turn * (link + 0.5) * this.spacing;
      const angle = isSheared ? Math.atan(slope + bias) : Math.asin(limitSlope(slope)) + bias;
      const linkLength = isSheared ? this.spacing / Math.cos(angle) : this.spacing;
      this.angles[link] = angle;
      this.alongs[link + 1] = this.alongs[link] + linkLength * Math.cos(angle);
      this.offsets[link + 1] = this.offsets[link] + linkLength * Math.sin(angle);
    }
  }

  /** @param distance - from the nose of the resting body, in m */
  sectionAt(distance: number): Section {
    const at = distance / this.spacing;
    return {
      along: interpolate(this.alongs, at),
      offset: interpolate(this.offsets, at),
      angle: interpolate(this.angles, Math.min(this.angles.length, Math.max(0, at)) - 0.5),
    };
  }

  /** In 1/m, positive where the line curves towards the side. */
  curvatureAt(distance: number): number {
    if (distance < 0 || distance > this.length) return 0;
    const middle = Math.min(this.length - this.spacing, Math.max(this.spacing, distance));
    const [before, after] = [-0.5, 0.5].map((shift) => this.sectionAt(middle + shift * this.spacing));
    return (
      (after.angle - before.angle) / Math.hypot(after.along - before.along, after.offset - before.offset)
    );
  }
}
