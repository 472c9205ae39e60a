import { chooseRadices } from "./transform.js";

/*
 * A non-uniform fast Fourier transform, for real data. A wave of any frequency, times a window
 * whose spectrum is narrow, is a sum of the few cosines of a padded transform that are nearest to it in frequency.
 */

/** The padded length over the count of cells, at least. With less, dividing by the window magnifies rounding errors. */
const OVERSAMPLING = 2;
/** β of the Kaiser–Bessel window. At twofold oversampling, its mirror image adds at most 10⁻⁷ of a wave to a cell. */
const WINDOW_SHAPE = 21;

/** The modified Bessel function I₀, by its series. */
function besselI0(x: number): number {
  let [sum, term] = [1, 1];
  for (let k = 1; term > Number.EPSILON * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

/** A length from `least` up, whose transform moves the least memory. */
function cheapestLength(least: number): number {
  const costOf = (length: number): number => length * chooseRadices(length).length || Infinity;
  const lengths = Array.from({ length: least }, (_, extra) => least + extra);
  return lengths.reduce((best, length) => (costOf(length) < costOf(best) ? length : best));
}

/** A run of equal cells, in the middle of a longer cosine transform (DCT-II). */
export class PaddedCosines {
  public readonly length: number;
  /** The rows of the transform before the first cell. */
  public readonly padding: number;
  /** Half the width of the window's spectrum, in radians a cell. */
  private readonly bandwidth: number;

  public constructor(private readonly cells: number) {
    this.length = cheapestLength(Math.ceil(OVERSAMPLING * cells));
    this.padding = Math.floor((this.length - cells) / 2);
    // The window ends where the mirror image of the cells begins.
    this.bandwidth = WINDOW_SHAPE / (2 * this.padding + cells / 2);
  }

  /** The window at a cell. It is 1 in the middle. */
  public window(cell: number): number {
    const shape = Math.sqrt(WINDOW_SHAPE ** 2 - (this.bandwidth * this.fromMiddle(cell)) ** 2);
    return Math.sinh(shape) / shape / (Math.sinh(WINDOW_SHAPE) / WINDOW_SHAPE);
  }

  /**
   * The amplitudes of the transform's cosines whose sum, at the cells, is the window times a wave. Most are zero.
   * @param wave - a sinusoid's value at each cell
   * @param frequency - the sinusoid's, in radians a cell, from 0 to π
   */
  public expand(wave: Float64Array, frequency: number): Float64Array {
    const { length, bandwidth } = this;
    const [even, odd] = [Math.cos, Math.sin].map((shape) => this.amplitudeOf(wave, frequency, shape));
    const middle = this.padding + this.cells / 2;
    const step = Math.PI / length;
    const scale = (step * WINDOW_SHAPE) / (bandwidth * Math.sinh(WINDOW_SHAPE));
    const amplitudes = new Float64Array(length);
    for (let k = Math.ceil((frequency - bandwidth) / step); k * step < frequency + bandwidth; k++) {
      const detuning = (k * step - frequency) / bandwidth;
      const spectrum = scale * besselI0(WINDOW_SHAPE * Math.sqrt(Math.max(0, 1 - detuning ** 2)));
      const amplitude = spectrum * (even * Math.cos(k * step * middle) - odd * Math.sin(k * step * middle));
      // Cosine −k is cosine k, cosine 2·length − k is minus it, and cosine `length` is zero at every cell.
      if (k < length) {
        amplitudes[Math.abs(k)] += amplitude;
      } else if (k > length) {
        amplitudes[2 * length - k] -= amplitude;
      }
    }
    return amplitudes;
  }

  private fromMiddle(cell: number): number {
    return cell + 0.5 - this.cells / 2;
  }

  /** The share in a wave of the cosine or the sine about the middle. The two are orthogonal. */
  private amplitudeOf(wave: Float64Array, frequency: number, shape: (angle: number) => number): number {
    let [product, square] = [0, 0];
    wave.forEach((value, cell) => {
      const unit = shape(frequency * this.fromMiddle(cell));
      product += value * unit;
      square += unit * unit;
    });
    return square > 0 ? product / square : 0;
  }
}
