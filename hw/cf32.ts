// Interleaved little-endian complex floats, which is what radios, GNU Radio and Kedge's own recordings use.
import type { ComplexMatrix } from "../src/kernels/matrix.js";
import { unpack } from "../src/kernels/samples.js";

export const CF32_BYTES = 8;

/** Splits interleaved samples into the rows of `out`. */
export function fromCf32({ buffer, byteOffset, byteLength }: ArrayBufferView, out: ComplexMatrix): ComplexMatrix {
  return unpack(new Uint8Array(buffer, byteOffset, byteLength), { bits: 32, unsigned: false }, out);
}

/**
 * The rows' samples, interleaved.
 * @param spare An earlier result that is no longer needed. Its memory is used again if there is enough of it.
 */
export function toCf32(samples: ComplexMatrix, spare?: Uint8Array): Uint8Array {
  const { rows, columns } = samples;
  const length = CF32_BYTES * rows * columns;
  const buffer = spare && spare.buffer.byteLength >= length ? spare.buffer : new ArrayBuffer(length);
  const floats = new Float32Array(buffer);
  for (let row = 0; row < rows; row++) {
    const real = samples.real(row);
    const imaginary = samples.imaginary(row);
    for (let t = 0, at = 2 * row; t < columns; t++, at += 2 * rows) {
      floats[at] = real[t];
      floats[at + 1] = imaginary[t];
    }
  }
  return new Uint8Array(buffer, 0, length);
}
