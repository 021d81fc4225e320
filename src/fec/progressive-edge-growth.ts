import { Random } from "../dsp/random.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/**
 * Builds a parity-check matrix one edge at a time, each to the emptiest of the checks farthest from its bit, so that
 * cycles are long (Hu, Eleftheriou and Arnold's progressive edge growth). The seed breaks ties.
 */
export function progressiveEdgeGrowth(
  length: number,
  rows: number,
  columnWeight: number,
  seed: number,
): ParityCheckMatrix {
  const random = new Random(seed);
  const checks: number[][] = Array.from({ length: rows }, () => []);
  const checksOfBit: number[][] = Array.from({ length }, () => []);

  /** The checks that can't be reached from a bit or, if all can, those reached last. */
  function farthestChecks(bit: number): number[] {
    const reached = new Uint8Array(rows);
    let frontier = checksOfBit[bit];
    for (const check of frontier) reached[check] = 1;
    for (let count = frontier.length; frontier.length > 0; count += frontier.length) {
      if (count === rows) return frontier;
      const next: number[] = [];
      for (const check of frontier) {
        for (const neighbour of checks[check]) {
          for (const other of checksOfBit[neighbour]) {
            if (!reached[other]) next.push(other);
            reached[other] = 1;
          }
        }
      }
      frontier = next;
    }
    return [...checks.keys()].filter((check) => !reached[check]);
  }

  for (let bit = 0; bit < length; bit++) {
    for (let edge = 0; edge < columnWeight; edge++) {
      const candidates = farthestChecks(bit);
      const lightest = Math.min(...candidates.map((check) => checks[check].length));
      const tied = candidates.filter((check) => checks[check].length === lightest);
      const chosen = tied[random.below(tied.length)];
      checks[chosen].push(bit);
      checksOfBit[bit].push(chosen);
    }
  }
  return { length, checks };
}
