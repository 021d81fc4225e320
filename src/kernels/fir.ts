import { ComplexMatrix, Matrix } from "./matrix.js";
import { finish, padded, read, readConstant, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** A FIR filter with real taps that also changes the rate: out[n] = Σₖ response(k − n·step)·input[k]. */
export class FirFilter {
  private readonly bank: Matrix;
  private readonly width: number;
  /** Inputs for every four outputs. */
  private readonly advance: number;

  /**
   * @param response The weight of an input that lies this many samples after the output's first one.
   * @param length The response is zero outside [0, length − 1].
   * @param step Inputs per output: any multiple of a quarter.
   */
  constructor(response: (offset: number) => number, length: number, step: number) {
    this.advance = 4 * step;
    this.width = padded(Math.floor(length + 3 * step));
    this.bank = Matrix.lasting(1, 4 * this.width);
    for (let phase = 0; phase < 4; phase++) {
      for (let tap = 0; tap < this.width; tap++) {
        const offset = tap - phase * step;
        if (offset >= 0 && offset <= length - 1)
          this.bank.set(0, 4 * (tap & ~3) + 4 * phase + (tap & 3), response(offset));
      }
    }
  }

  /** The inputs that `count` outputs read. */
  inputsFor(count: number): number {
    return (Math.ceil(count / 4) - 1) * this.advance + this.width;
  }

  /** The outputs, a multiple of four, that `count` inputs give. */
  outputsFrom(count: number): number {
    return Math.max(0, 4 * (Math.floor((count - this.width) / this.advance) + 1));
  }

  /** Filters every row. */
  apply(input: ComplexMatrix, count: number, out = ComplexMatrix.blank(input.rows, count)): ComplexMatrix {
    if (input.columns < this.inputsFor(count)) {
      throw new RangeError(`${count} outputs need ${this.inputsFor(count)} inputs, not ${input.columns}`);
    }
    const { parts } = input;
    wasm.fir(
      read(parts),
      parts.rows,
      parts.strideBytes,
      readConstant(this.bank.data),
      this.width,
      this.advance,
      Math.ceil(count / 4),
      write(out.parts),
      out.parts.strideBytes,
    );
    finish();
    return out;
  }
}
