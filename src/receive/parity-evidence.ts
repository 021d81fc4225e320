import type { Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";

/** Checks enough to tell one user from another. */
const ENOUGH_CHECKS = 128;
/** A larger LLR counts for no more. */
const SURE = 3;

/**
 * How well a burst's LLRs fit a user's code and signature, in standard deviations of what chance gives: the sum over
 * checks of their sign, each weighted by its least sure bit. For a code without parity checks it is NaN.
 */
export function parityEvidence(coding: Coding, llrs: Matrix): number {
  const { checks } = coding.code.constraints;
  let [sum, squares] = [0, 0];
  for (let codeword = 0; codeword < coding.codewords && codeword * checks.length < ENOUGH_CHECKS; codeword++) {
    const { data, offset, columns } = coding.unscramble(llrs, codeword);
    for (const check of checks) {
      let [sign, weakest] = [1, SURE];
      for (const bit of check) {
        const llr = bit < columns ? data[offset + bit] : 0;
        sign *= llr < 0 ? -1 : 1;
        weakest = Math.min(weakest, Math.abs(llr));
      }
      sum += sign * weakest;
      squares += weakest * weakest;
    }
  }
  return sum / Math.sqrt(squares);
}
