/** A NACA four-digit section, in chords. */
export interface NacaSection {
  readonly camber: number;
  /** Where the camber is greatest, from the leading edge. */
  readonly camberPosition: number;
  readonly thickness: number;
}

/** Half the thickness at `x` from the leading edge, in chords. The last coefficient closes the trailing edge. */
export function halfThicknessAt(x: number, thickness: number): number {
  const shape = 0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4;
  return x < 1 ? 5 * thickness * shape : 0;
}

/** The point of the upper (1) or lower (−1) surface that belongs to the mean line's point at `x`. */
export function sectionPointAt(section: NacaSection, x: number, side: number): [number, number] {
  const { camber, camberPosition, thickness } = section;
  const reach = x < camberPosition ? camberPosition : 1 - camberPosition;
  const height = camber * (1 - ((x - camberPosition) / reach) ** 2);
  const angle = Math.atan((2 * camber * (camberPosition - x)) / reach ** 2);
  const half = side * halfThicknessAt(x, thickness);
  return [x - half * Math.sin(angle), height + half * Math.cos(angle)];
}
