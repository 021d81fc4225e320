import { ComplexMatrix, Matrix } from "./matrix.js";
import { Constant, finish, padded, read, withScratch, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** Rows are transformed this many at a time, one in each SIMD lane. */
export const LANES = 4;
const POINT_BYTES = 32;

export function twiddlesFor(size: number): Constant {
  const twiddles = new Float32Array(3 * size);
  for (let k = 0; k < size / 2; k++) {
    for (let multiple = 1; multiple <= 3; multiple++) {
      const angle = (-2 * Math.PI * k * multiple) / size;
      twiddles[6 * k + 2 * multiple - 2] = Math.cos(angle);
      twiddles[6 * k + 2 * multiple - 1] = Math.sin(angle);
    }
  }
  return new Constant(twiddles);
}

/** Where the kernel leaves a bin: at its digits in reverse. */
function placeOf(bin: number, size: number): number {
  if (size === 1) return 0;
  const radix = Math.log2(size) % 2 === 1 ? 2 : 4;
  return (bin % radix) * (size / radix) + placeOf(Math.floor(bin / radix), size / radix);
}

/** With rows of zeros added, if they are needed to fill the lanes. */
export function inWholeLanes(rows: ComplexMatrix): ComplexMatrix {
  if (rows.rows % LANES === 0) return rows;
  const filled = ComplexMatrix.zeros(padded(rows.rows), rows.columns);
  filled.band(0, rows.rows).copyFrom(rows);
  return filled;
}

/** Chosen bins of the unitary DFT: out[i] = Σₙ x[n]·exp(−2πj·bins[i]·n/size)/√size. Negated bins give the inverse. */
export class Fft {
  private readonly size: number;
  private readonly count: number;
  private readonly twiddles: Constant;
  private readonly offsets: Constant;

  /** @param size A power of two, at least 16. */
  constructor(size: number, bins: readonly number[]) {
    this.size = size;
    this.count = bins.length;
    this.twiddles = twiddlesFor(size);
    this.offsets = new Constant(new Int32Array(padded(bins.length)));
    this.offsets.values.set(bins.map((bin) => POINT_BYTES * placeOf(bin & (size - 1), size)));
  }

  /** Transforms the first `size` columns of each row. */
  apply(rows: ComplexMatrix): ComplexMatrix {
    const { size, count } = this;
    const out = ComplexMatrix.blank(padded(rows.rows), count);
    withScratch(() => {
      const { parts } = inWholeLanes(rows.slice(0, size));
      const work = Matrix.blank(1, 2 * LANES * size);
      const [from, spectrum, to] = [read(parts), read(work), write(out.parts)];
      const [twiddles, offsets] = [this.twiddles.pointer, this.offsets.pointer];
      const [stride, outStride] = [parts.strideBytes, out.parts.strideBytes];
      for (let row = 0; row < parts.rows; row += 2 * LANES) {
        wasm.transformBeams(from + row * stride, stride, 1, size, size, twiddles, spectrum);
        wasm.takeBins(spectrum, offsets, count, 1 / Math.sqrt(size), to + row * outStride, outStride);
      }
      finish();
    });
    return out.band(0, rows.rows);
  }
}
