import { ComplexMatrix, Matrix } from "./matrix.js";
import { finish, padded, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** A filter that changes the rate by any ratio: out[n] = Σₖ response(k − n·step)·input[k]. */
export class PolyphaseFilter {
  private readonly bank: Matrix;
  private readonly reach: number;
  private readonly phaseBits: number;
  /** Phases from one output to the next. */
  private readonly increment: number;

  /**
   * @param reach The response is zero from this many whole samples either side.
   * @param step Inputs per output.
   * @param phaseBits Each output's place is rounded to 2^−phaseBits of a sample.
   */
  constructor(response: (offset: number) => number, reach: number, step: number, phaseBits: number) {
    const phases = 2 ** phaseBits;
    this.reach = reach;
    this.phaseBits = phaseBits;
    this.increment = step * phases;
    this.bank = Matrix.lasting(phases, padded(2 * reach));
    for (let phase = 0; phase < phases; phase++) {
      for (let tap = 0; tap < 2 * reach; tap++) this.bank.set(phase, tap, response(tap + 1 - reach - phase / phases));
    }
  }

  /** The index of the first input that an output reads. */
  firstInput(output: number): number {
    return Math.floor(Math.floor(output * this.increment + 0.5) / 2 ** this.phaseBits) + 1 - this.reach;
  }

  /** The index after the last input that an output reads. */
  endInput(output: number): number {
    return this.firstInput(output) + this.bank.columns;
  }

  /** Outputs `first` to `first + count − 1` of every row, from an input that starts at `firstInput(first)`. */
  apply(input: ComplexMatrix, first: number, count: number): ComplexMatrix {
    const needed = this.endInput(first + count - 1) - this.firstInput(first);
    if (input.columns < needed) throw new RangeError(`${count} outputs need ${needed} inputs, not ${input.columns}`);
    const { parts } = input;
    const out = ComplexMatrix.blank(input.rows, count);
    wasm.resample(
      read(parts),
      parts.rows,
      parts.strideBytes,
      read(this.bank),
      this.bank.columns,
      this.phaseBits,
      first,
      this.increment,
      (this.firstInput(first) + this.reach - 1) * 2 ** this.phaseBits,
      count,
      write(out.parts),
      out.parts.strideBytes,
    );
    finish();
    return out;
  }
}
