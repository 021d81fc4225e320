// Successive cancellation with a list (Tal and Vardy), on LLRs and with the min-sum rule. A list of one is plain SC.
//
// No path is ever copied. Each node of the tree returns its paths' bits, and for each the path that it came in as.
import { smallestFirst } from "../dsp/select.js";

/** The check rule: the sign of the product, and the smaller size. */
export function minSum(a: number, b: number): number {
  return 0.5 * (Math.abs(a + b) - Math.abs(a - b));
}

/** The work space of the nodes of one size. Path p has entries p·size to (p + 1)·size. */
class Level {
  readonly size: number;
  readonly llrs: Float32Array;
  readonly bits: Uint8Array;
  readonly origins: Uint16Array;
  /** What the left child returned, kept while the right one runs. */
  readonly leftBits: Uint8Array;
  readonly leftOrigins: Uint16Array;

  constructor(size: number, paths: number) {
    this.size = size;
    this.llrs = new Float32Array(size * paths);
    this.bits = new Uint8Array(size * paths);
    this.origins = new Uint16Array(paths);
    this.leftBits = new Uint8Array((size >> 1) * paths);
    this.leftOrigins = new Uint16Array(paths);
  }
}

export class ListDecoder {
  private readonly carried: Int32Array;
  private readonly capacity: number;
  private readonly levels: Level[] = [];
  /** For each path, the sum of the LLRs that it went against. */
  private readonly penalties: Float64Array;
  /** The same for path p followed by all zeros, at 2p, and by all ones, at 2p + 1. */
  private readonly forks: Float64Array;
  private readonly survivors: Int32Array;
  private paths = 1;

  /** @param carried How many of the first i indices of u carry the message, for i from 0 to N. */
  constructor(carried: Int32Array, capacity: number) {
    this.carried = carried;
    this.capacity = capacity;
    for (let size = 1; size < carried.length; size *= 2) this.levels.push(new Level(size, capacity));
    this.penalties = new Float64Array(capacity);
    this.forks = new Float64Array(2 * capacity);
    this.survivors = new Int32Array(2 * capacity);
  }

  /** The codewords on the list, likeliest first. They hold until the next run. */
  run(llrs: Float32Array): Uint8Array[] {
    const { levels, penalties } = this;
    const { size, bits, llrs: input } = levels[levels.length - 1];
    input.set(llrs);
    this.paths = 1;
    penalties[0] = 0;
    this.visit(levels.length - 1, 0);
    const order = [...Array(this.paths).keys()].sort((a, b) => penalties[a] - penalties[b]);
    return order.map((path) => bits.subarray(path * size, (path + 1) * size));
  }

  private visit(depth: number, first: number): void {
    const { carried } = this;
    const level = this.levels[depth];
    const end = first + level.size;
    const free = carried[end] - carried[first];
    if (free === level.size && this.capacity === 1) {
      for (let i = 0; i < level.size; i++) level.bits[i] = Number(level.llrs[i] < 0);
    } else if (carried[end - 1] === carried[first]) {
      this.decideRepetition(level, free === 1);
    } else {
      this.split(depth, first);
    }
  }

  /** A node whose only free bit, if it has one, is its last: its word is all zeros or all ones. */
  private decideRepetition({ size, llrs, bits, origins }: Level, free: boolean): void {
    const { penalties, forks, survivors } = this;
    let count = 0;
    for (let path = 0; path < this.paths; path++) {
      let sum = 0;
      let sizes = 0;
      for (let i = path * size; i < (path + 1) * size; i++) {
        sum += llrs[i];
        sizes += Math.abs(llrs[i]);
      }
      forks[2 * path] = penalties[path] + (sizes - sum) / 2;
      forks[2 * path + 1] = penalties[path] + (sizes + sum) / 2;
      survivors[count++] = 2 * path;
      if (free) survivors[count++] = 2 * path + 1;
    }
    this.paths = Math.min(count, this.capacity);
    smallestFirst(survivors, count, forks, this.paths);
    for (let path = 0; path < this.paths; path++) {
      const fork = survivors[path];
      penalties[path] = forks[fork];
      origins[path] = fork >> 1;
      for (let i = path * size; i < (path + 1) * size; i++) bits[i] = fork & 1;
    }
  }

  private split(depth: number, first: number): void {
    const { size, llrs, bits, origins, leftBits, leftOrigins } = this.levels[depth];
    const { size: half, llrs: childLlrs, bits: childBits, origins: childOrigins } = this.levels[depth - 1];
    for (let path = 0; path < this.paths; path++) {
      const own = path * size;
      for (let i = 0; i < half; i++) childLlrs[path * half + i] = minSum(llrs[own + i], llrs[own + half + i]);
    }
    this.visit(depth - 1, first);
    for (let path = 0; path < this.paths; path++) {
      const own = childOrigins[path] * size;
      leftOrigins[path] = childOrigins[path];
      for (let i = 0, at = path * half; i < half; i++, at++) {
        leftBits[at] = childBits[at];
        childLlrs[at] = llrs[own + half + i] + (1 - 2 * childBits[at]) * llrs[own + i];
      }
    }
    this.visit(depth - 1, first + half);
    for (let path = 0; path < this.paths; path++) {
      const left = childOrigins[path];
      origins[path] = leftOrigins[left];
      for (let i = 0; i < half; i++) {
        bits[path * size + i] = leftBits[left * half + i] ^ childBits[path * half + i];
        bits[path * size + half + i] = childBits[path * half + i];
      }
    }
  }
}
