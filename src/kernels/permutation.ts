import { Matrix } from "./matrix.js";
import { Constant, finish, padded, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** Reorders a row and scales each entry: out[i] = factors[i]·values[sources[i]]. */
export class Permutation {
  private readonly length: number;
  private readonly offsets: Constant;
  private readonly factors: Constant;

  constructor(sources: ArrayLike<number>, factors: ArrayLike<number>) {
    this.length = sources.length;
    this.offsets = new Constant(new Int32Array(padded(sources.length)));
    for (let i = 0; i < sources.length; i++) this.offsets.values[i] = 4 * sources[i];
    this.factors = new Constant(new Float32Array(padded(sources.length)));
    this.factors.values.set(factors);
  }

  apply(values: Matrix, out = Matrix.blank(1, this.length)): Matrix {
    wasm.permute(read(values), this.offsets.pointer, this.factors.pointer, this.length, write(out));
    finish();
    return out;
  }
}
