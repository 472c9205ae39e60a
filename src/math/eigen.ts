/** Jacobi's method converges quadratically, so a 3×3 matrix is diagonal to rounding well within this. */
const SWEEPS = 6;

/** Turns two rows into each other. */
function rotate(a: number[], b: number[], cosine: number, sine: number): void {
  for (let index = 0; index < 3; index++) {
    const turned = cosine * a[index] + sine * b[index];
    b[index] = cosine * b[index] - sine * a[index];
    a[index] = turned;
  }
}

const identity = (): number[][] => [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const rows = identity();

/** Leaves the eigenvalues on the diagonal of `rows`, and turns `vectors` with it. */
function diagonalise(matrix: readonly (readonly number[])[], vectors?: number[][]): void {
  for (let row = 0; row < 3; row++) {
    for (let column = 0; column < 3; column++) rows[row][column] = matrix[row][column];
  }
  for (let turn = 0; turn < 3 * SWEEPS; turn++) {
    const p = turn % 3;
    const q = (turn + 1) % 3;
    if (Math.abs(rows[p][q]) <= Number.EPSILON * (Math.abs(rows[p][p]) + Math.abs(rows[q][q]))) {
      continue;
    }
    const angle = Math.atan((2 * rows[p][q]) / (rows[p][p] - rows[q][q])) / 2;
    const cosine = Math.cos(angle);
    const sine = Math.sin(angle);
    rotate(rows[p], rows[q], cosine, sine);
    if (vectors) rotate(vectors[p], vectors[q], cosine, sine);
    for (const row of rows) {
      const turned = cosine * row[p] + sine * row[q];
      row[q] = cosine * row[q] - sine * row[p];
      row[p] = turned;
    }
  }
}

/** The eigenvalues of a symmetric matrix's leading 3×3 block, largest first, with unit eigenvectors. */
export function eigenpairs(matrix: readonly (readonly number[])[]): { value: number; vector: number[] }[] {
  const vectors = identity();
  diagonalise(matrix, vectors);
  return vectors
    .map((vector, axis) => ({ value: rows[axis][axis], vector }))
    .sort((a, b) => b.value - a.value);
}

/** The least and the largest of those eigenvalues. */
export function eigenvalueRange(matrix: readonly (readonly number[])[]): { least: number; largest: number } {
  diagonalise(matrix);
  return {
    least: Math.min(rows[0][0], rows[1][1], rows[2][2]),
    largest: Math.max(rows[0][0], rows[1][1], rows[2][2]),
  };
}
