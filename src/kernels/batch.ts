import { Matrix } from "./matrix.js";
import { finish, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

const LANES = 4;
const VECTOR_BYTES = 16;

/** A small real matrix for each symbol time, or one that they all share. The kernels take four times at once. */
export class Batch {
  readonly rows: number;
  readonly columns: number;
  /** Row i·columns + j is entry (i, j) along time. A shared matrix is held four times. */
  readonly entries: Matrix;
  readonly shared: boolean;

  /** By default, the columns of `entries` are one vector for each time. */
  constructor(entries: Matrix, columns = 1, shared = false) {
    this.rows = entries.rows / columns;
    this.columns = columns;
    this.entries = entries;
    this.shared = shared;
  }

  /** From a matrix for each time, or just one. */
  static from(matrices: readonly Matrix[]): Batch {
    const [{ rows, columns }] = matrices;
    const shared = matrices.length === 1;
    const entries = Matrix.zeros(rows * columns, shared ? LANES : matrices.length);
    for (let time = 0; time < entries.columns; time++) {
      const matrix = matrices[shared ? 0 : time];
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++)
          entries.set(row * columns + column, time, matrix.get(row, column));
      }
    }
    return new Batch(entries, columns, shared);
  }

  /** The shared vector whose every entry is this. */
  static constant(rows: number, value: number): Batch {
    const entries = Matrix.blank(rows, LANES);
    entries.data.fill(value, entries.offset, entries.offset + entries.span);
    return new Batch(entries, 1, true);
  }

  /** The bytes from one vector of times to the next. */
  get advance(): number {
    return this.shared ? 0 : VECTOR_BYTES;
  }

  get(row: number, column: number, time: number): number {
    return this.entries.get(row * this.columns + column, this.shared ? 0 : time);
  }

  /** A view of `count` times from `first` on. */
  slice(first: number, count: number): Batch {
    return this.shared ? this : new Batch(this.entries.slice(first, count), this.columns);
  }

  /** A·x for the vector x in each column. */
  apply(vectors: Matrix, out = Matrix.blank(this.rows, vectors.columns)): Matrix {
    return this.multiply(false, new Batch(vectors), out);
  }

  /** Aᵀ·x for the vector x in each column. */
  applyTransposed(vectors: Matrix, out = Matrix.blank(this.columns, vectors.columns)): Matrix {
    return this.multiply(true, new Batch(vectors), out);
  }

  /** Aᵀ·A */
  gram(): Batch {
    const entries = this.multiply(true, this, Matrix.blank(this.columns ** 2, this.entries.columns));
    return new Batch(entries, this.columns, this.shared);
  }

  /** (A + diag(loading))⁻¹, which must be positive definite. */
  inverse(loading: Batch): Batch {
    const { rows, entries } = this;
    const out = Matrix.blank(rows * rows, (this.shared ? loading : this).entries.columns);
    const work = Matrix.blank(rows * rows, LANES);
    wasm.invertEach(
      read(entries),
      entries.strideBytes,
      this.advance,
      read(loading.entries),
      loading.entries.strideBytes,
      loading.advance,
      rows,
      out.columns,
      read(work),
      write(out),
      out.strideBytes,
    );
    finish();
    return new Batch(out, rows, this.shared && loading.shared);
  }

  private multiply(transposed: boolean, other: Batch, out: Matrix): Matrix {
    const { entries, columns } = this;
    const down = columns * entries.strideBytes;
    wasm.multiplyEach(
      read(entries),
      transposed ? entries.strideBytes : down,
      transposed ? down : entries.strideBytes,
      this.advance,
      read(other.entries),
      other.entries.strideBytes,
      other.advance,
      transposed ? columns : this.rows,
      other.rows,
      other.columns,
      out.columns,
      write(out),
      out.strideBytes,
    );
    finish();
    return out;
  }
}
