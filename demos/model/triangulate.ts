import earcut from "earcut";

/** The triangles of a flat polygon, which need not be convex. They turn the way that it does. */
export function triangulate(positions: readonly number[], corners: number[]): number[] {
  if (corners.length === 3) {
    return corners;
  }
  const shadowOn = (axis: number): number[] =>
    corners.flatMap((corner) => [1, 2].map((step) => positions[3 * corner + ((axis + step) % 3)]));
  const areaOf = (flat: number[]): number =>
    corners.reduce(
      (sum, _, at) =>
        sum +
        flat[2 * at] * flat[(2 * at + 3) % flat.length] -
        flat[2 * at + 1] * flat[(2 * at + 2) % flat.length],
      0,
    );
  const [widest] = [0, 1, 2].map(shadowOn).sort((a, b) => Math.abs(areaOf(b)) - Math.abs(areaOf(a)));
  const triangles = earcut(widest).map((at) => corners[at]);
  return areaOf(widest) > 0 ? triangles : triangles.reverse();
}
