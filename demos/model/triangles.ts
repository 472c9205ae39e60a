/** Three coordinates for each point, and three points for each triangle, with y up. */
export interface Triangles {
  readonly positions: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
}

/** The most that a body takes. */
const MOST_TRIANGLES = 2_000_000;

export function checkCount(triangles: number): void {
  if (triangles > MOST_TRIANGLES) {
    throw new Error("It has over 2,000,000 triangles. Decimate it: the grid cannot see such detail.");
  }
  if (triangles === 0) {
    throw new Error("It has no faces. Export a surface, rather than points or lines.");
  }
}

export function checkLength(longest: number): number {
  if (!(longest > 0 && longest < Infinity)) {
    throw new Error(
      `Its points ${longest === 0 ? "all coincide" : "are missing or not finite"}. Export it again.`,
    );
  }
  return longest;
}

/** The same shape about the origin, with a longest side of 1. Points that no triangle uses do not count. */
export function fitToUnit({ positions, indices }: Triangles): {
  positions: Float32Array;
  indices: Uint32Array;
} {
  checkCount(indices.length / 3);
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound, bound]);
  const numbers = new Map<number, number>();
  const corners = Uint32Array.from(
    indices,
    (point) => numbers.get(point) ?? numbers.set(point, numbers.size).size - 1,
  );
  const kept = new Float64Array(3 * numbers.size);
  for (const [point, number] of numbers) {
    for (let axis = 0; axis < 3; axis++) {
      const value = (kept[3 * number + axis] = positions[3 * point + axis]);
      [low[axis], high[axis]] = [Math.min(low[axis], value), Math.max(high[axis], value)];
    }
  }
  const longest = checkLength(Math.max(...high.map((value, axis) => value - low[axis])));
  return {
    positions: Float32Array.from(
      kept,
      (value, index) => (value - (low[index % 3] + high[index % 3]) / 2) / longest,
    ),
    indices: corners,
  };
}
