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

/** The eigenvalues of a symmetric matrix's leading 3×3 block, largest first, with unit eigenvectors. */
export function eigenpairs(matrix: readonly (readonly number[])[]): { value: number; vector: number[] }[] {
  const rows = [0, 1, 2].map((row) => matrix[row].slice(0, 3));
  const vectors = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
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
    rotate(vectors[p], vectors[q], cosine, sine);
    for (const row of rows) {
      const turned = cosine * row[p] + sine * row[q];
      row[q] = cosine * row[q] - sine * row[p];
      row[p] = turned;
    }
  }
  return vectors
    .map((vector, axis) => ({ value: rows[axis][axis], vector }))
    .sort((a, b) => b.value - a.value);
}
