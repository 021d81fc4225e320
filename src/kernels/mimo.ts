// The kernels of the MIMO detectors. Each works on the cost xᵀQx − 2bᵀx, with a column of b and x for each symbol time.
// Matrices of one shape must have one stride, as new ones do.
import type { Batch } from "./batch.js";
import { Matrix } from "./matrix.js";
import { finish, padded, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

const LANES = 4;
const RANK = 4;
/** Turning by the golden angle never comes back to the same direction. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** The factor V of a semidefinite X = VVᵀ with unit diagonal, at each time: a unit row for each entry of x. */
export class UnitRows {
  /** The first entry of each row, times the size of an entry of x. */
  readonly outputs: Matrix;
  /** A bound above zero is the least that a first entry may be, and one below zero the most. */
  readonly bounds: Matrix;
  private readonly unit: number;
  private readonly factor: Matrix;

  /** The rows start undecided, spread over a sphere. @param unit The size of an entry of x. */
  constructor(size: number, times: number, unit: number) {
    this.outputs = Matrix.zeros(size, times);
    this.bounds = Matrix.zeros(size, times);
    this.unit = unit;
    this.factor = Matrix.blank(padded(times) / LANES, size * RANK * LANES);
    const start = this.factor.values();
    for (let row = 0; row < size; row++) {
      const height = (2 * row + 1) / size - 1;
      const radius = Math.sqrt(1 - height ** 2);
      const entries = [0, height, radius * Math.cos(row * GOLDEN_ANGLE), radius * Math.sin(row * GOLDEN_ANGLE)];
      for (let at = 0; at < RANK * LANES; at++) start[row * RANK * LANES + at] = entries[at >> 2];
    }
    for (let group = 1; group < this.factor.rows; group++) this.factor.values(group).set(start);
  }

  /** One row of V at one time. */
  row(row: number, time: number): number[] {
    return Array.from({ length: RANK }, (_, at) => this.factor.get(time >> 2, (row * RANK + at) * LANES + (time & 3)));
  }

  /** Moves each row in turn to where it lowers the relaxed cost, with pull·‖outputs‖² added to that. */
  sweep(gram: Batch, linear: Matrix, pull: number): Matrix {
    const { outputs } = this;
    wasm.sweepRows(
      read(gram.entries),
      gram.entries.strideBytes,
      gram.advance,
      read(linear),
      read(this.bounds),
      write(outputs),
      outputs.strideBytes,
      outputs.rows,
      outputs.columns,
      1 / this.unit,
      pull,
      write(this.factor),
    );
    finish();
    return outputs;
  }
}

/** ADMM's copies of some values, for the cost Σ|value − target| + (pull/2)·‖value − copy‖². */
export class AbsoluteCopies {
  /** After a step: what each copy asks of its value. */
  readonly wishes: Matrix;
  private readonly targets: Matrix;
  private readonly state: Matrix;
  private readonly pull: number;

  constructor(targets: Matrix, pull: number) {
    this.targets = targets.clone();
    this.wishes = targets.clone();
    this.state = Matrix.zeros(2, this.targets.span);
    this.pull = pull;
  }

  step(values: Matrix, relaxation: number): void {
    const { targets, state, wishes } = this;
    wasm.stepAbsolute(
      read(values),
      read(targets),
      targets.span,
      write(state),
      relaxation,
      1 / this.pull,
      write(wishes),
    );
    finish();
  }
}

/**
 * Tries every x whose entries are among the `levels`. Row entry·levels + level of `priors` is what that choice adds to
 * the cost, and the same row of the result is the least cost of any x that makes it.
 */
export function searchAll(gram: Batch, linear: Matrix, levels: readonly number[], priors: Matrix): Matrix {
  const least = Matrix.blank(priors.rows, priors.columns);
  const values = Matrix.from([levels]);
  const work = Matrix.blank(gram.rows ** 2, LANES);
  wasm.searchAll(
    read(gram.entries),
    gram.entries.strideBytes,
    gram.advance,
    read(linear),
    linear.strideBytes,
    gram.rows,
    linear.columns,
    read(values),
    levels.length,
    read(priors),
    write(least),
    least.strideBytes,
    read(work),
  );
  finish();
  return least;
}
