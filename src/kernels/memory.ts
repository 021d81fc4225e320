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
const heapWords = new Int32Array(memory.buffer);

/** Where a kernel leaves a handful of numbers, as an index into `heap`. Below it lie the kernels' constants. */
export const RESULTS = 1024;
export const RESULTS_POINTER = 4 * RESULTS;
/** Then come the copies of arrays that never change, and then the matrices. */
const CONSTANTS = RESULTS + 16;
const BOTTOM = 2 ** 21;
/** Matrices may fill half of the memory; the rest is kept for copies. */
const SCRATCH_LIMIT = heap.length / 2;

let top = BOTTOM;
let copiesTop = BOTTOM;
let depth = 0;
let constants = new WeakMap<Float32Array | Int32Array, number>();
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

export function readWords(words: Int32Array): number {
  const at = reserveCopy(words.length);
  heapWords.set(words, at);
  return 4 * at;
}

/** A pointer to an array that never changes, such as a filter's taps. Its copy is kept for the next call. */
export function readConstant(values: Float32Array | Int32Array): number {
  let at = constants.get(values);
  if (at !== undefined) return 4 * at;
  const stays = constantsTop + values.length <= BOTTOM;
  at = stays ? constantsTop : reserveCopy(values.length);
  (values instanceof Float32Array ? heap : heapWords).set(values, at);
  if (stays) constants.set(values, at);
  constantsTop += padded(values.length);
  return 4 * at;
}

export function readBytes(bytes: Uint8Array): number {
  const at = reserveCopy(Math.ceil(bytes.length / 4));
  heapBytes.set(bytes, 4 * at);
  return 4 * at;
}

/** Ends a kernel call: brings back what it wrote, and frees the copies. */
export function finish(): void {
  copiesTop = top;
  if (copyBack.length > 0 || constantsTop > BOTTOM) tidyUp();
}

function tidyUp(): void {
  for (const { region, at } of copyBack.splice(0)) region.data.set(heap.subarray(at, at + region.span), region.offset);
  if (constantsTop <= BOTTOM) return;
  // The constants' room is used up, perhaps by arrays long gone. Those still in use come back one by one.
  constants = new WeakMap();
  constantsTop = CONSTANTS;
}
