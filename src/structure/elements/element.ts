import type { ReadonlyVector } from "../../math/vectors.js";
import type { ELEMENT_KINDS } from "../records.js";

/** Stands for a node that an element lacks. */
export const NO_NODE = -Infinity;

export interface Corner {
  readonly node: number;
  readonly data: ReadonlyVector;
}

/** A finite element or a link: an energy that depends on the positions of some nodes of one body. */
export interface Element {
  readonly kind: keyof typeof ELEMENT_KINDS;
  readonly corners: readonly Corner[];
  readonly size?: number;
  readonly stiffness?: number;
  readonly hasFibers?: number;
  readonly hasAnchor?: number;
  /** Its index among the elements of the body that muscles act on. */
  activation?: number;
}
