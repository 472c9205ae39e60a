/** Jacobi's method converges quadratically, so a 3×3 matrix is diagonal to rounding well within this. */
const SWEEPS = 6;

/** The eigenvalues of a symmetric matrix's leading 3×3 block, largest first, with unit eigenvectors. */
export function eigenpairs(matrix: readonly (readonly number[])[]): { value: number; vector: number[] }[] {
  const rows = [0, 1, 2].map((row) => matrix[row].slice(0, 3));
  const vectors = [0, 1, 2].map((row) => [0, 1, 2].map((column) => Number(row === column)));
  for (let turn = 0; turn < 3 * SWEEPS; turn++) {
    const [p, q] = [turn % 3, (turn + 1) % 3];
    const angle = rows[p][q] === 0 ? 0 : Math.atan((2 * rows[p][q]) / (rows[p][p] - rows[q][q])) / 2;
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const rotate = (a: number, b: number): [number, number] => [cosine * a + sine * b, cosine * b - sine * a];
    for (let other = 0; other < 3; other++) {
      [rows[p][other], rows[q][other]] = rotate(rows[p][other], rows[q][other]);
      [vectors[p][other], vectors[q][other]] = rotate(vectors[p][other], vectors[q][other]);
    }
    for (const row of rows) {
      [row[p], row[q]] = rotate(row[p], row[q]);
    }
  }
  return vectors
    .map((vector, axis) => ({ value: rows[axis][axis], vector }))
    .sort((a, b) => b.value - a.value);
}
