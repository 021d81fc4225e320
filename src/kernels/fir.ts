import { ComplexMatrix } from "./matrix.js";
import { Constant, finish, padded, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

type Response = (offset: number) => number;

/** The taps of four neighbouring outputs, in the order that the kernel takes them. */
function polyphaseBank(response: Response, length: number, step: number, width: number): Float32Array {
  const bank = new Float32Array(4 * width);
  for (let phase = 0; phase < 4; phase++) {
    for (let tap = 0; tap < width; tap++) {
      const offset = tap - phase * step;
      if (offset >= 0 && offset <= length - 1) bank[4 * (tap & ~3) + 4 * phase + (tap & 3)] = response(offset);
    }
  }
  return bank;
}

/** The taps up to the middle one, if those after it are their mirror image. */
function firstHalf(response: Response, length: number): Float32Array | undefined {
  const taps = Float32Array.from({ length }, (_, tap) => response(tap));
  const symmetric = length % 2 === 1 && taps.every((value, tap) => value === taps[length - 1 - tap]);
  return symmetric ? taps.slice(0, (length + 1) / 2) : undefined;
}

/** A FIR filter with real taps that also changes the rate: out[n] = Σₖ response(k − n·step)·input[k]. */
export class FirFilter {
  private readonly taps: Constant;
  /** It keeps the rate and is symmetric, so two inputs share each product. */
  private readonly folded: boolean;
  private readonly width: number;
  /** Inputs for every four outputs. */
  private readonly advance: number;

  /**
   * @param response The weight of an input that lies this many samples after the output's first one.
   * @param length The response is zero outside [0, length − 1].
   * @param step Inputs per output: any multiple of a quarter.
   */
  constructor(response: Response, length: number, step: number) {
    this.advance = 4 * step;
    this.width = padded(Math.floor(length + 3 * step));
    const half = step === 1 ? firstHalf(response, length) : undefined;
    this.folded = half !== undefined;
    this.taps = new Constant(half ?? polyphaseBank(response, length, step, this.width));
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
    const { rows, strideBytes: stride } = input.parts;
    const [from, taps, to] = [read(input.parts), this.taps.pointer, write(out.parts)];
    const outStride = out.parts.strideBytes;
    if (this.folded) wasm.foldedFir(from, rows, stride, taps, this.taps.values.length - 1, count, to, outStride);
    else wasm.fir(from, rows, stride, taps, this.width, this.advance, Math.ceil(count / 4), to, outStride);
    finish();
    return out;
  }
}

/** Columns 0, 2, 4 and so on, `count` of them. */
export function everyOther({ parts, rows }: ComplexMatrix, count: number): ComplexMatrix {
  if (parts.columns < 2 * count - 1) throw new RangeError(`${parts.columns} columns don't hold ${count} even ones`);
  const out = ComplexMatrix.blank(rows, count);
  wasm.everyOther(read(parts), parts.rows, parts.strideBytes, count, write(out.parts), out.parts.strideBytes);
  finish();
  return out;
}
