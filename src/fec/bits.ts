// Bits are most significant first everywhere.
import { Matrix } from "../kernels/matrix.js";
import { heap, heapWords } from "../kernels/memory.js";

/** The first `count` bits of some bytes, one in each byte of the result, with zeros past their end. */
export function unpackBits(bytes: Uint8Array, count = 8 * bytes.length): Uint8Array {
  const bits = new Uint8Array(count);
  for (let i = 0; i < Math.min(count, 8 * bytes.length); i++) bits[i] = (bytes[i >> 3] >> (7 - (i & 7))) & 1;
  return bits;
}

/** The hard decisions on the LLRs at some positions, packed. */
export function packDecisions({ data, offset }: Matrix, positions: readonly number[]): Uint8Array {
  const bytes = new Uint8Array((positions.length + 7) >> 3);
  // A float's sign bit, with no branch to mispredict.
  const words = data === heap ? heapWords : new Int32Array(data.buffer, data.byteOffset);
  for (let first = 0; first < positions.length; first += 8) {
    const count = Math.min(8, positions.length - first);
    let byte = 0;
    for (let bit = 0; bit < count; bit++) byte |= (words[offset + positions[first + bit]] >>> 31) << (7 - bit);
    bytes[first >> 3] = byte;
  }
  return bytes;
}

/** The bits at some positions, packed. */
export function packBits(bits: Uint8Array, positions: readonly number[]): Uint8Array {
  const bytes = new Uint8Array((positions.length + 7) >> 3);
  for (let i = 0; i < positions.length; i++) bytes[i >> 3] |= bits[positions[i]] << (7 - (i & 7));
  return bytes;
}

/** A decided bit stays this sure even where the channel said nothing, so that its sign shows. */
const LEAST_BELIEF = 1e-3;

/** The LLRs' sizes with a codeword's signs. */
export function beliefsIn(codeword: Uint8Array, { data, offset, columns }: Matrix): Matrix {
  const beliefs = Matrix.blank(1, columns);
  for (let i = 0; i < columns; i++) {
    beliefs.set(0, i, (1 - 2 * codeword[i]) * (Math.abs(data[offset + i]) + LEAST_BELIEF));
  }
  return beliefs;
}

export function countOnes(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function bitDistance(a: Uint8Array, b: Uint8Array): number {
  let distance = 0;
  for (let i = 0; i < a.length; i++) distance += countOnes(a[i] ^ b[i]);
  return distance;
}
