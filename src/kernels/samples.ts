import type { ComplexMatrix } from "./matrix.js";
import { finish, heap, RESULTS, RESULTS_POINTER, read, readBytes, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** How each of I and Q is stored, little-endian: a 32-bit float, or an integer of 8 or 16 bits. */
export interface Packing {
  readonly bits: 8 | 16 | 32;
  readonly unsigned: boolean;
}

/** Splits interleaved samples into one row for each channel. Integers are scaled to ±1, about their middle. */
export function unpack(bytes: Uint8Array, { bits, unsigned }: Packing, out: ComplexMatrix): ComplexMatrix {
  const scale = 2 ** (1 - bits);
  const signBits = unsigned ? (1 << (bits - 1)) | (1 << (2 * bits - 1)) : 0;
  const offset = unsigned ? scale / 2 : 0;
  wasm.unpack(
    readBytes(bytes),
    out.rows,
    out.columns,
    bits,
    signBits,
    scale,
    offset,
    write(out.parts),
    out.parts.strideBytes,
  );
  finish();
  return out;
}

type Moments = [number, number, number, number, number];

/** In one pass over one row: its moments, and its largest |I| or |Q|. */
export function survey({ parts }: ComplexMatrix): { sums: Moments; peak: number } {
  wasm.moments(read(parts), parts.strideBytes, parts.columns, RESULTS_POINTER);
  finish();
  const sums: Moments = [heap[RESULTS], heap[RESULTS + 1], heap[RESULTS + 2], heap[RESULTS + 3], heap[RESULTS + 4]];
  return { sums, peak: heap[RESULTS + 5] };
}

/** ΣI, ΣQ, ΣI², ΣQ² and ΣIQ of one row. */
export function moments(row: ComplexMatrix): Moments {
  return survey(row).sums;
}

/** In place on one row: I ← I − dcI, and Q ← gain·(Q − dcQ) + leak·I. */
export function correct({ parts }: ComplexMatrix, dcI: number, dcQ: number, gain: number, leak: number): void {
  wasm.correct(write(parts), parts.strideBytes, parts.columns, dcI, dcQ, gain, leak);
  finish();
}

/** How many of one row's |I| and |Q| reach `level`. */
export function countReaching({ parts }: ComplexMatrix, level: number): number {
  const count = wasm.countReaching(read(parts), parts.strideBytes, parts.columns, level);
  finish();
  return count;
}
