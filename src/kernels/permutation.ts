import { Matrix } from "./matrix.js";
import { finish, padded, read, readConstant, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** Reorders a row and scales each entry: out[i] = factors[i]·values[sources[i]]. */
export class Permutation {
  private readonly offsets: Int32Array;
  private readonly factors: Matrix;

  constructor(sources: ArrayLike<number>, factors: ArrayLike<number>) {
    this.offsets = new Int32Array(padded(sources.length));
    for (let i = 0; i < sources.length; i++) this.offsets[i] = 4 * sources[i];
    this.factors = Matrix.lasting(1, sources.length);
    this.factors.values().set(factors);
  }

  apply(values: Matrix, out = Matrix.blank(1, this.factors.columns)): Matrix {
    wasm.permute(
      read(values),
      readConstant(this.offsets),
      readConstant(this.factors.data),
      this.factors.columns,
      write(out),
    );
    finish();
    return out;
  }
}
