// Complex linear algebra, by way of the real kernels.
import { cholesky, combine, dotRows, loadDiagonal, multiply, solve } from "./algebra.js";
import { ComplexMatrix, Matrix } from "./matrix.js";
import { finish, heap, RESULTS, RESULTS_POINTER, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** Each entry x + jy becomes the block [x −y; y x], so that realForm(A)·B.parts = (A·B).parts. */
export function realForm({ parts, rows, columns }: ComplexMatrix): Matrix {
  const out = Matrix.blank(2 * rows, 2 * columns);
  wasm.realForm(read(parts), rows, columns, parts.strideBytes, write(out), out.strideBytes);
  finish();
  return out;
}

/** A·Bᴴ, given the real products A.parts·B.partsᵀ. */
function complexProducts(products: Matrix): ComplexMatrix {
  const out = Matrix.blank(products.rows, products.columns / 2);
  wasm.foldProducts(read(products), out.rows / 2, out.columns, products.strideBytes, write(out), out.strideBytes);
  finish();
  return new ComplexMatrix(out);
}

/** scale·A·Bᴴ */
export function correlateRows(a: ComplexMatrix, b: ComplexMatrix, scale = 1): ComplexMatrix {
  return complexProducts(dotRows(a.parts, b.parts, scale));
}

/** Y·Yᴴ / T for the T snapshots in the columns of Y. */
export function covariance(snapshots: ComplexMatrix): ComplexMatrix {
  return correlateRows(snapshots, snapshots, 1 / snapshots.columns);
}

/** A·B */
export function product(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return new ComplexMatrix(multiply(realForm(a), b.parts));
}

/** A + scale·B */
export function addScaled(a: ComplexMatrix, b: ComplexMatrix, scale: number): ComplexMatrix {
  return new ComplexMatrix(combine(a.parts, 1, b.parts, scale));
}

export function times(a: ComplexMatrix, factor: number): ComplexMatrix {
  return new ComplexMatrix(combine(a.parts, factor, a.parts, 0));
}

/** scale·Aᴴ */
export function adjoint(a: ComplexMatrix, scale = 1): ComplexMatrix {
  const out = ComplexMatrix.blank(a.columns, a.rows);
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.columns; j++) out.set(j, i, scale * a.re(i, j), -scale * a.im(i, j));
  }
  return out;
}

/** (A + loading·I)⁻¹B for a Hermitian A. */
export function solveHermitian(a: ComplexMatrix, b: ComplexMatrix, loading = 0): ComplexMatrix {
  return new ComplexMatrix(solve(cholesky(loadDiagonal(realForm(a), loading)), b.parts));
}

/** The rows of several matrices, one under another. */
export function stacked(matrices: readonly ComplexMatrix[]): ComplexMatrix {
  const all = ComplexMatrix.blank(
    matrices.reduce((rows, matrix) => rows + matrix.rows, 0),
    matrices[0].columns,
  );
  let row = 0;
  for (const matrix of matrices) {
    all.band(row, matrix.rows).copyFrom(matrix);
    row += matrix.rows;
  }
  return all;
}

export function sideBySide(left: ComplexMatrix, right: ComplexMatrix): ComplexMatrix {
  const both = ComplexMatrix.blank(left.rows, left.columns + right.columns);
  both.slice(0, left.columns).copyFrom(left);
  both.slice(left.columns).copyFrom(right);
  return both;
}

export function meanDiagonal(a: ComplexMatrix): number {
  let sum = 0;
  for (let i = 0; i < a.rows; i++) sum += a.re(i, i);
  return sum / a.rows;
}

/** Σ a·b* along the first row of each. */
export function innerProduct(a: ComplexMatrix, b: ComplexMatrix): Complex {
  wasm.innerProduct(read(a.parts), a.parts.strideBytes, read(b.parts), b.parts.strideBytes, a.columns, RESULTS_POINTER);
  finish();
  return { re: heap[RESULTS], im: heap[RESULTS + 1] };
}

/** The sum of |entry|² over a matrix. */
export function energy(a: ComplexMatrix): number {
  let sum = 0;
  for (let row = 0; row < a.rows; row++) {
    const values = a.band(row);
    sum += innerProduct(values, values).re;
  }
  return sum;
}
