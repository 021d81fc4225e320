import { KedgeError } from "../config/errors.js";
import { heap, padded, type Region, reserve } from "./memory.js";
import { wasm } from "./wasm.js";

/** Rows that lie a multiple of this many floats apart crowd into the same few sets of a core's cache. */
const CROWDED = 256;
const CACHE_LINE = 16;

/** A stride for long rows that are read side by side, as an array's samples are. */
export function strideOfSamples(columns: number): number {
  const stride = padded(columns);
  return stride > 0 && stride % CROWDED === 0 ? stride + CACHE_LINE : stride;
}

/**
 * A float32 matrix, row by row, or a view of part of one. Kernels write whole vectors, so the rows of a new matrix are
 * padded to a multiple of four; what the padding holds is undefined.
 */
export class Matrix implements Region {
  declare readonly rows: number;
  declare readonly columns: number;
  /** Floats from the start of one row to the start of the next. */
  declare readonly stride: number;
  declare readonly data: Float32Array;
  declare readonly offset: number;

  constructor(rows: number, columns: number, stride: number, data: Float32Array, offset: number) {
    // After one whole number that is held as a float, V8 would box that field in every matrix.
    this.rows = rows | 0;
    this.columns = columns | 0;
    this.stride = stride | 0;
    this.data = data;
    this.offset = offset | 0;
  }

  /** A matrix that the caller is about to fill completely. */
  static blank(rows: number, columns: number, stride = padded(columns)): Matrix {
    const offset = reserve(rows * stride);
    return offset < 0 ? Matrix.lasting(rows, columns) : new Matrix(rows, columns, stride, heap, offset);
  }

  static zeros(rows: number, columns: number): Matrix {
    const matrix = Matrix.blank(rows, columns);
    if (matrix.data === heap) wasm.clear(4 * matrix.offset, rows * matrix.stride);
    return matrix;
  }

  /** Zeros in ordinary memory, also inside `withScratch`. */
  static lasting(rows: number, columns: number): Matrix {
    const stride = padded(columns);
    return new Matrix(rows, columns, stride, new Float32Array(rows * stride), 0);
  }

  static from(rows: readonly ArrayLike<number>[]): Matrix {
    const matrix = Matrix.zeros(rows.length, rows[0].length);
    for (const [index, row] of rows.entries()) matrix.values(index).set(row);
    return matrix;
  }

  get span(): number {
    return Math.min(this.rows * this.stride - this.stride + padded(this.columns), this.data.length - this.offset);
  }

  get strideBytes(): number {
    return 4 * this.stride;
  }

  get(row: number, column: number): number {
    return this.data[this.offset + row * this.stride + column];
  }

  set(row: number, column: number, value: number): void {
    this.data[this.offset + row * this.stride + column] = value;
  }

  /** One row, as a view. */
  values(row = 0): Float32Array {
    const start = this.offset + row * this.stride;
    return this.data.subarray(start, start + this.columns);
  }

  /** A view of `count` columns from `first` on. */
  slice(first: number, count = this.columns - first): Matrix {
    return new Matrix(this.rows, count, this.stride, this.data, this.offset + first);
  }

  /** A view of `count` rows from `first` on. */
  band(first: number, count: number): Matrix {
    return new Matrix(count, this.columns, this.stride, this.data, this.offset + first * this.stride);
  }

  /** Fills this matrix from one of the same shape, and returns it. */
  copyFrom(source: Matrix): this {
    const { rows, columns } = source;
    if (this.data === heap && source.data === heap) {
      wasm.copyRows(4 * source.offset, rows, source.strideBytes, columns, 4 * this.offset, this.strideBytes);
    } else if (this.stride === columns && source.stride === columns) {
      this.data.set(source.data.subarray(source.offset, source.offset + rows * columns), this.offset);
    } else {
      for (let row = 0; row < rows; row++) this.data.set(source.values(row), this.offset + row * this.stride);
    }
    return this;
  }

  clone(): Matrix {
    return Matrix.blank(this.rows, this.columns).copyFrom(this);
  }

  /** A copy in ordinary memory, which outlives `withScratch`. */
  keep(): Matrix {
    return Matrix.lasting(this.rows, this.columns).copyFrom(this);
  }
}

/** Complex float32 in planar form. As samples, it has a row for each antenna or stream, and a column for each instant. */
export class ComplexMatrix {
  /**
   * @internal Row 2i holds the real parts of row i and row 2i + 1 its imaginary parts, so it is also the matrix's real
   * form as a set of column vectors.
   */
  declare readonly parts: Matrix;

  /** @internal */
  constructor(parts: Matrix) {
    this.parts = parts;
  }

  /** @internal */
  static blank(rows: number, columns: number): ComplexMatrix {
    return new ComplexMatrix(Matrix.blank(2 * rows, columns, strideOfSamples(columns)));
  }

  static zeros(rows: number, columns: number): ComplexMatrix {
    return new ComplexMatrix(Matrix.zeros(2 * rows, columns));
  }

  /** @internal */
  static lasting(rows: number, columns: number): ComplexMatrix {
    return new ComplexMatrix(Matrix.lasting(2 * rows, columns));
  }

  /** Copies an array of real parts and one of imaginary parts for each row. */
  static from(real: readonly ArrayLike<number>[], imaginary: readonly ArrayLike<number>[]): ComplexMatrix {
    const columns = real[0]?.length;
    const fits = (row: ArrayLike<number>) => row.length === columns;
    if (columns === undefined || imaginary.length !== real.length || !real.every(fits) || !imaginary.every(fits))
      throw new KedgeError("Each row needs an array of real parts and one of imaginary parts, all of one length.");
    return new ComplexMatrix(Matrix.from(real.flatMap((row, index) => [row, imaginary[index]])));
  }

  /** Copies I and Q of each row in turn, instant after instant, as a `cf32` file has them. */
  static fromInterleaved(values: ArrayLike<number>, rows = 1): ComplexMatrix {
    const step = 2 * rows;
    if (!Number.isInteger(rows) || rows < 1 || values.length % step !== 0)
      throw new KedgeError(`${values.length} values are not a whole number of I and Q pairs for each of ${rows} rows.`);
    const matrix = ComplexMatrix.zeros(rows, values.length / step);
    for (let part = 0; part < step; part++) {
      const row = matrix.parts.values(part);
      for (let t = 0; t < row.length; t++) row[t] = values[t * step + part];
    }
    return matrix;
  }

  /** A copy in the order that `fromInterleaved` takes. */
  toInterleaved(): Float32Array {
    const { parts } = this;
    const values = new Float32Array(parts.rows * parts.columns);
    for (let part = 0; part < parts.rows; part++) {
      const row = parts.values(part);
      for (let t = 0; t < row.length; t++) values[t * parts.rows + part] = row[t];
    }
    return values;
  }

  get rows(): number {
    return this.parts.rows >> 1;
  }

  get columns(): number {
    return this.parts.columns;
  }

  re(row: number, column: number): number {
    return this.parts.get(2 * row, column);
  }

  im(row: number, column: number): number {
    return this.parts.get(2 * row + 1, column);
  }

  set(row: number, column: number, re: number, im: number): void {
    this.parts.set(2 * row, column, re);
    this.parts.set(2 * row + 1, column, im);
  }

  /** The real parts of one row, as a view. */
  real(row = 0): Float32Array {
    return this.parts.values(2 * row);
  }

  imaginary(row = 0): Float32Array {
    return this.parts.values(2 * row + 1);
  }

  /** A view of `count` columns from `first` on. */
  slice(first: number, count = this.columns - first): ComplexMatrix {
    return new ComplexMatrix(this.parts.slice(first, count));
  }

  /** A view of `count` rows from `first` on. */
  band(first: number, count = 1): ComplexMatrix {
    return new ComplexMatrix(this.parts.band(2 * first, 2 * count));
  }

  /** @internal */
  copyFrom(source: ComplexMatrix): this {
    this.parts.copyFrom(source.parts);
    return this;
  }

  clone(): ComplexMatrix {
    return new ComplexMatrix(this.parts.clone());
  }

  /** @internal */
  keep(): ComplexMatrix {
    return new ComplexMatrix(this.parts.keep());
  }

  /**
   * Itself if the kernels can read it where it is, and otherwise a copy that they can.
   * @internal
   */
  nearby(): ComplexMatrix {
    return this.parts.data === heap ? this : this.clone();
  }
}
