import type { Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";

/** Checks enough to tell one user from another. */
const ENOUGH_CHECKS = 128;
/** One codeword may lie in a fade, so up to this share of a long burst is read, until the evidence is beyond doubt. */
const SHARE_OF_BURST = 1 / 8;
const BEYOND_DOUBT = 6;
/** A larger LLR counts for no more. */
const SURE = 3;

/**
 * How well a burst's LLRs fit a user's code and signature, in standard deviations of what chance gives: the sum over
 * checks of their sign, each weighted by its least sure bit. For a code without parity checks it is NaN.
 */
export function parityEvidence(coding: Coding, llrs: Matrix): number {
  const { checks } = coding.code.constraints;
  let sum = 0;
  let squares = 0;
  for (let codeword = 0; codeword < coding.codewords; codeword++) {
    const settled = codeword >= SHARE_OF_BURST * coding.codewords || sum >= BEYOND_DOUBT * Math.sqrt(squares);
    if (settled && codeword * checks.length >= ENOUGH_CHECKS) break;
    const { data, offset, columns } = coding.unscramble(llrs, codeword);
    for (const check of checks) {
      let sign = 1;
      let weakest = SURE;
      for (let index = 0; index < check.length; index++) {
        const llr = check[index] < columns ? data[offset + check[index]] : 0;
        // Signs are as good as random, and a branch on them would be mispredicted.
        sign *= 1 - 2 * Number(llr < 0);
        weakest = Math.min(weakest, Math.abs(llr));
      }
      sum += sign * weakest;
      squares += weakest * weakest;
    }
  }
  return sum / Math.sqrt(squares);
}
