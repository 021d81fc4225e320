// Where matrices live, and how the kernels reach them.
//
// By default a matrix is ordinary garbage-collected memory, which is copied in and out around each kernel call.
// Inside `withScratch` new matrices are stacked in the kernels' own memory instead: no copy and no garbage.
import { KedgeError } from "../config/errors.js";
import { memory } from "./wasm.js";

/** A run of floats within a larger array. */
export interface Region {
  readonly data: Float32Array;
  readonly offset: number;
  readonly span: number;
}

/** The kernels' memory. */
export const heap = new Float32Array(memory.buffer);
const heapBytes = new Uint8Array(memory.buffer);
export const heapWords = new Int32Array(memory.buffer);

/** Where a kernel leaves a handful of numbers, as an index into `heap`. Below it lie the kernels' constants. */
export const RESULTS = 1024;
export const RESULTS_POINTER = 4 * RESULTS;
/** Then come the copies of arrays that never change, the buffers of ./reusable.ts, and the scratch matrices. */
const CONSTANTS = RESULTS + 16;
export const REUSABLE = { start: 2 ** 21, end: 2 ** 23 } as const;
const CONSTANTS_END = REUSABLE.start;
const BOTTOM = REUSABLE.end;
/** Matrices may fill half of the memory; the rest is kept for copies. */
const SCRATCH_LIMIT = heap.length / 2;

let top = BOTTOM;
let copiesTop = BOTTOM;
let depth = 0;
/** How often the constants' room has been emptied. */
let generation = 0;
let constantsTop = CONSTANTS;
const copyBack: { region: Region; at: number }[] = [];

/** Rounds up to whole vectors of four floats. */
export const padded = (count: number): number => (count + 3) & ~3;

/**
 * Runs `work` with every new matrix in scratch memory, and frees them all when it returns. Whatever must outlive it is
 * made beforehand, or copied out with `keep()`.
 */
export function withScratch<Result>(work: () => Result): Result {
  const mark = top;
  depth++;
  try {
    return work();
  } finally {
    depth--;
    top = mark;
    copiesTop = mark;
  }
}

/** The index in `heap` of `count` new floats, or −1 when they must come from ordinary memory. */
export function reserve(count: number): number {
  if (depth === 0 || top + count > SCRATCH_LIMIT) return -1;
  const start = top;
  top += padded(count);
  copiesTop = top;
  return start;
}

function reserveCopy(count: number): number {
  const start = copiesTop;
  if (start + count + 64 > heap.length) {
    copyBack.length = 0;
    copiesTop = top;
    throw new KedgeError(`${count} values are too many to process at once. Use smaller chunks or shorter bursts.`);
  }
  copiesTop += padded(count);
  return start;
}

/** A pointer to a region that a kernel reads. It holds until `finish`. */
export function read(region: Region): number {
  if (region.data === heap) return 4 * region.offset;
  const at = reserveCopy(region.span);
  heap.set(region.data.subarray(region.offset, region.offset + region.span), at);
  return 4 * at;
}

/** A pointer to a region that a kernel changes. */
export function write(region: Region): number {
  const pointer = read(region);
  if (region.data !== heap) copyBack.push({ region, at: pointer / 4 });
  return pointer;
}

/** An array that never changes once a kernel has read it, such as a filter's taps. Its copy is kept for the next call. */
export class Constant<Values extends Float32Array | Int32Array = Float32Array | Int32Array> {
  readonly values: Values;
  private copy = 0;
  private generation = -1;

  constructor(values: Values) {
    this.values = values;
  }

  /** It holds until `finish`. */
  get pointer(): number {
    return 4 * (this.generation === generation ? this.copy : this.copyIn());
  }

  private copyIn(): number {
    const { values } = this;
    const stays = constantsTop + values.length <= CONSTANTS_END;
    this.copy = stays ? constantsTop : reserveCopy(values.length);
    (values instanceof Float32Array ? heap : heapWords).set(values, this.copy);
    if (stays) this.generation = generation;
    constantsTop += padded(values.length);
    return this.copy;
  }
}

/** Bytes to fill for a kernel. Like a matrix, they are scratch memory inside `withScratch`. */
export function blankBytes(count: number): Uint8Array {
  const at = reserve(Math.ceil(count / 4));
  return at < 0 ? new Uint8Array(count) : heapBytes.subarray(4 * at, 4 * at + count);
}

export function readBytes(bytes: Uint8Array): number {
  if (bytes.buffer === heapBytes.buffer) return bytes.byteOffset;
  const at = reserveCopy(Math.ceil(bytes.length / 4));
  heapBytes.set(bytes, 4 * at);
  return 4 * at;
}

/** Ends a kernel call: brings back what it wrote, and frees the copies. */
export function finish(): void {
  copiesTop = top;
  if (copyBack.length > 0 || constantsTop > CONSTANTS_END) tidyUp();
}

function tidyUp(): void {
  for (const { region, at } of copyBack.splice(0)) region.data.set(heap.subarray(at, at + region.span), region.offset);
  if (constantsTop <= CONSTANTS_END) return;
  // The constants' room is used up, perhaps by arrays long gone. Those still in use come back one by one.
  generation++;
  constantsTop = CONSTANTS;
}
