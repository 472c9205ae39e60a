import type { Bindable } from "../gpu/kernel.js";

/** What the transform along y or z makes of the second difference. */
export interface Spectrum {
  /** Of minus the second difference, one for each mode. */
  readonly eigenvalues: readonly number[];
  /** The factor by which a transform there and back scales a field. */
  readonly gain: number;
}

/** A pass reads the first buffer and writes the second, and then they swap places. */
export type BufferPair = [Bindable, Bindable];

/** The modes of the second difference along y or z, and the passes that go to them and back. */
export interface Basis extends Spectrum {
  /** The size of each of the two `padded` buffers, if its passes need them. */
  readonly paddedBytes?: number;
  /** The passes take the field in `fields[0]`, and leave their result in what is `fields[0]` on return. */
  createPasses(inverse: boolean, fields: BufferPair, padded: BufferPair): (() => void)[];
}
