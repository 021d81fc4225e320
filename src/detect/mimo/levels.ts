// Between bits and the levels of each axis. A table of costs has a column for each symbol time, and in row
// entry·levels + level the cost in nats of that entry of x being at that level. LLRs are in sent order.
import { Matrix } from "../../kernels/matrix.js";
import type { Modulation } from "../../link/modulation.js";
import { LLR_LIMIT } from "../soft-bits.js";

/** The amplitude of each level. Bit j of a level's index is the axis's j-th bit. */
export function levelsOf({ bitsPerAxis, unit }: Modulation): number[] {
  return Array.from({ length: 1 << bitsPerAxis }, (_, level) => {
    let amplitude = 0;
    for (let bit = bitsPerAxis - 1, size = 1; bit >= 0; bit--, size *= 2) {
      amplitude = (1 - 2 * ((level >> bit) & 1)) * (size - amplitude);
    }
    return unit * amplitude;
  });
}

/** Where the first bit of an entry is sent. Its other bits follow in every other place. */
function placeOf(entry: number, time: number, size: number, bitsPerAxis: number): number {
  return (time * size + (entry & ~1)) * bitsPerAxis + (entry & 1);
}

export function costsFromLlrs(llrs: Matrix, size: number, { bitsPerAxis }: Modulation): Matrix {
  const costs = Matrix.zeros(size << bitsPerAxis, llrs.columns / (size * bitsPerAxis));
  for (let entry = 0; entry < size; entry++) {
    const row = entry << bitsPerAxis;
    for (let time = 0; time < costs.columns; time++) {
      const place = placeOf(entry, time, size, bitsPerAxis);
      for (let bit = 0, known = 1; bit < bitsPerAxis; bit++, known *= 2) {
        const llr = llrs.get(0, place + 2 * bit);
        for (let level = row; level < row + known; level++)
          costs.set(level + known, time, costs.get(level, time) + llr);
      }
    }
  }
  return costs;
}

/** Max-log LLRs, less the `priors` that are already in the costs. */
export function llrsFromCosts(costs: Matrix, { bitsPerAxis }: Modulation, priors?: Matrix): Matrix {
  const size = costs.rows >> bitsPerAxis;
  const llrs = Matrix.blank(1, size * bitsPerAxis * costs.columns);
  for (let entry = 0; entry < size; entry++) {
    for (let time = 0; time < costs.columns; time++) {
      for (let bit = 0; bit < bitsPerAxis; bit++) {
        let zero = Infinity;
        let one = Infinity;
        for (let level = 0; level < 1 << bitsPerAxis; level++) {
          const cost = costs.get((entry << bitsPerAxis) + level, time);
          if ((level >> bit) & 1) one = Math.min(one, cost);
          else zero = Math.min(zero, cost);
        }
        const place = placeOf(entry, time, size, bitsPerAxis) + 2 * bit;
        const llr = one - zero - (priors ? priors.get(0, place) : 0);
        llrs.set(0, place, Math.max(-LLR_LIMIT, Math.min(llr, LLR_LIMIT)) || 0);
      }
    }
  }
  return llrs;
}

/** What is believed of each entry of x at each time. */
export interface Moments {
  readonly means: Matrix;
  readonly variances: Matrix;
}

export function momentsOf(costs: Matrix, modulation: Modulation): Moments {
  const levels = levelsOf(modulation);
  const size = costs.rows / levels.length;
  const [means, variances] = [Matrix.zeros(size, costs.columns), Matrix.zeros(size, costs.columns)];
  for (let entry = 0; entry < size; entry++) {
    const row = entry * levels.length;
    for (let time = 0; time < costs.columns; time++) {
      let least = Infinity;
      for (let level = 0; level < levels.length; level++) least = Math.min(least, costs.get(row + level, time));
      let total = 0;
      let sum = 0;
      let squares = 0;
      for (let level = 0; level < levels.length; level++) {
        const excess = costs.get(row + level, time) - least;
        const weight = excess > 0 ? Math.exp(-excess) : 1;
        total += weight;
        sum += weight * levels[level];
        squares += weight * levels[level] ** 2;
      }
      means.set(entry, time, sum / total);
      variances.set(entry, time, squares / total - (sum / total) ** 2);
    }
  }
  return { means, variances };
}
