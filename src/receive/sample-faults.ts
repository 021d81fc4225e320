// What can be wrong with a block of one antenna's samples. No test here depends on the samples' scale.
import type { ComplexMatrix } from "../kernels/matrix.js";
import { countReaching } from "../kernels/samples.js";

/** A larger sample would overflow float32 when squared and summed. */
export const LARGEST_SAMPLE = 1e15;
/** A spike stands this many times, 30 dB, above the samples around it. */
export const SPIKE_RATIO = 32;
/** More loud samples than this in a block may be a burst. */
const MOST_SPIKES = 16;
/** Loud samples at the very end of a block may be the start of a burst, unless they stand 80 dB above the rest. */
const ONSET_RATIO = 1e4;
/** The two limits of a signed converter differ by a step, so this share of the peak counts as the limit too. */
export const NEAR_LIMIT = 0.99;
/** From this share of the peak up to the limit, values count as just below it. */
const JUST_BELOW = 0.75;
const FEWEST_CLIPPED = 8;
const FEWEST_ON_A_LEVEL = 4;
const SHORTEST_STUCK_RUN = 64;

/** The I and Q that stand for no signal: what the removal of DC will turn into zero. */
type Blank = readonly [number, number];

/** Something wrong with the samples of one block. */
export interface SampleFault {
  /** `bad` is NaN, infinite or too large. `dead` is one antenna that gives no signal, and `silent` is all of them. */
  readonly kind: "bad" | "spike" | "clipped" | "dead" | "silent";
  /** From 0. Unset when it is all of them. */
  readonly antenna?: number;
  /** The index of the block's first sample. */
  readonly start: number;
  /** The samples that it touches. */
  readonly count: number;
}

const sizeAt = (row: ComplexMatrix, t: number) => Math.max(Math.abs(row.re(0, t)), Math.abs(row.im(0, t)));

/** Blanks every sample that is NaN or over `limit`, and counts them. */
export function blankBeyond(row: ComplexMatrix, limit: number, blank: Blank): number {
  let count = 0;
  for (let t = 0; t < row.columns; t++) {
    if (sizeAt(row, t) <= limit) continue;
    row.set(0, t, ...blank);
    count++;
  }
  return count;
}

/** Blanks the few samples that tower over both the rest of the block and `lastPeak`, and counts them. */
export function blankSpikes(row: ComplexMatrix, peak: number, lastPeak: number, blank: Blank): number {
  if (row.columns <= 2 * MOST_SPIKES || countReaching(row, peak / SPIKE_RATIO) > 2 * MOST_SPIKES) return 0;
  const sizes = Float32Array.from({ length: row.columns }, (_, t) => sizeAt(row, t));
  const ending = Math.max(...sizes.subarray(-2));
  const usual = Math.max(lastPeak, sizes.sort()[row.columns - 1 - MOST_SPIKES]);
  const isOnset = ending > 4 * usual;
  if (isOnset && usual === 0) return 0;
  return blankBeyond(row, usual * (isOnset ? ONSET_RATIO : SPIKE_RATIO), blank);
}

/** How many samples in a row equal the one at `first`, going by `step`. A run short enough to be chance counts as none. */
export function stuckRun(row: ComplexMatrix, first: number, step: 1 | -1): number {
  const [i, q] = [row.re(0, first), row.im(0, first)];
  let count = 1;
  while (count < row.columns && row.re(0, first + step * count) === i && row.im(0, first + step * count) === q) count++;
  return count < SHORTEST_STUCK_RUN ? 0 : count;
}

/** Whether some value between `low` and `high` in size is there at least `least` times, as a level of a signal is. */
function hasLevel(row: ComplexMatrix, low: number, high: number, least: number): boolean {
  const counts = new Map<number, number>();
  for (const values of [row.real(), row.imaginary()]) {
    for (const value of values) {
      const size = Math.abs(value);
      if (size <= low || size >= high) continue;
      const count = (counts.get(size) ?? 0) + 1;
      if (count >= least) return true;
      counts.set(size, count);
    }
  }
  return false;
}

/**
 * How many of a row's I and Q values sit at a converter's limit. Clipping piles values up at the peak, where a signal's
 * thin out. A noise-free signal of a few levels has a pile too, but just below it either nothing or another pile.
 */
export function countClipped(row: ComplexMatrix, peak: number): number {
  if (countReaching(row, peak) < FEWEST_CLIPPED) return 0;
  const piled = countReaching(row, NEAR_LIMIT * peak);
  const below = countReaching(row, JUST_BELOW * peak) - piled;
  if (below === 0 || piled < 2 * FEWEST_CLIPPED || piled <= below / 3) return 0;
  const level = Math.max(FEWEST_ON_A_LEVEL, piled / 4);
  return hasLevel(row, JUST_BELOW * peak, NEAR_LIMIT * peak, level) ? 0 : piled;
}
