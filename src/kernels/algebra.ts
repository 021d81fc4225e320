// Real linear algebra on the SIMD kernels. Each function returns a new matrix unless it is given one to fill.
import { Matrix } from "./matrix.js";
import { finish, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** scale·A·Bᵀ */
export function dotRows(a: Matrix, b: Matrix, scale = 1, out = Matrix.blank(a.rows, b.rows)): Matrix {
  const symmetric = a === b;
  const first = read(a);
  const second = symmetric ? first : read(b);
  wasm.dotRows(
    first,
    a.rows,
    a.strideBytes,
    second,
    b.rows,
    b.strideBytes,
    a.columns,
    scale,
    symmetric ? 1 : 0,
    write(out),
    out.strideBytes,
  );
  finish();
  return out;
}

/** scale·A·Aᵀ */
export function gram(a: Matrix, scale = 1): Matrix {
  return dotRows(a, a, scale);
}

/** A·B */
export function multiply(a: Matrix, b: Matrix, out = Matrix.blank(a.rows, b.columns)): Matrix {
  wasm.multiply(read(a), a.rows, a.strideBytes, read(b), b.rows, b.strideBytes, b.columns, write(out), out.strideBytes);
  finish();
  return out;
}

/** aScale·A + bScale·B */
export function combine(
  a: Matrix,
  aScale: number,
  b: Matrix,
  bScale: number,
  out = Matrix.blank(a.rows, a.columns),
): Matrix {
  const { rows, columns } = a;
  wasm.combine(
    read(a),
    a.strideBytes,
    aScale,
    read(b),
    b.strideBytes,
    bScale,
    rows,
    columns,
    write(out),
    out.strideBytes,
  );
  finish();
  return out;
}

export function scaled(a: Matrix, scale: number): Matrix {
  return combine(a, scale, a, 0);
}

/** A row with the sum of squares of each column. */
export function columnEnergies(a: Matrix): Matrix {
  const out = Matrix.blank(1, a.columns);
  wasm.columnEnergies(read(a), a.rows, a.strideBytes, a.columns, write(out));
  finish();
  return out;
}

/** The first column from `first` on at which a row is over `level`, or else at least the number of columns. */
export function firstAbove(a: Matrix, row: number, first: number, level: number): number {
  const found = wasm.firstAbove(read(a) + row * a.strideBytes + 4 * first, a.columns - first, level);
  finish();
  return first + found;
}

export function transpose(a: Matrix): Matrix {
  const out = Matrix.blank(a.columns, a.rows);
  for (let row = 0; row < a.rows; row++) {
    for (let column = 0; column < a.columns; column++) out.set(column, row, a.get(row, column));
  }
  return out;
}

export function trace(a: Matrix): number {
  let sum = 0;
  for (let i = 0; i < a.rows; i++) sum += a.get(i, i);
  return sum;
}

/** A + loading·I, in place. */
export function loadDiagonal(a: Matrix, loading: number): Matrix {
  for (let i = 0; i < a.rows; i++) a.set(i, i, a.get(i, i) + loading);
  return a;
}

/** The upper triangular U with UᵀU = A. A pivot that rounding has made zero or negative is raised. */
export function cholesky(a: Matrix): Matrix {
  const factor = Matrix.zeros(a.rows, a.rows);
  wasm.cholesky(read(a), a.rows, a.strideBytes, write(factor), factor.strideBytes);
  finish();
  return factor;
}

function substitute(factor: Matrix, b: Matrix, backward: 0 | 1): Matrix {
  const out = Matrix.blank(b.rows, b.columns);
  const { rows, strideBytes } = factor;
  wasm.substitute(
    read(factor),
    rows,
    strideBytes,
    read(b),
    b.columns,
    b.strideBytes,
    backward,
    write(out),
    out.strideBytes,
  );
  finish();
  return out;
}

/** U⁻ᵀB: columns with covariance UᵀU become white. */
export function whiten(factor: Matrix, b: Matrix): Matrix {
  return substitute(factor, b, 0);
}

/** (UᵀU)⁻¹B */
export function solve(factor: Matrix, b: Matrix): Matrix {
  return substitute(factor, whiten(factor, b), 1);
}
