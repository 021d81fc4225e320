// Fayyaz and Barry's soft cancellation: successive cancellation that passes LLRs back up the tree in place of bits.
import { Matrix } from "../kernels/matrix.js";
import { minSum } from "./list-decoder.js";

/** The LLR of a frozen bit. */
const CERTAIN = 1e6;
/** One sweep with the min-sum rule overstates what it has learned. */
const TRUST = 0.75;

/**
 * The posterior LLRs of a polar codeword's bits.
 * @param carried How many of the first i indices of u carry the message, for i from 0 to N.
 */
export function softCancellation(carried: Int32Array, llrs: Matrix): Matrix {
  const length = llrs.columns;
  // A node of `size` bits is told down[size … 2·size), and answers in up[first … first + size).
  const down = new Float64Array(2 * length);
  const up = new Float64Array(length);

  function visit(first: number, size: number): void {
    const free = carried[first + size] - carried[first];
    if (free === 0 || free === size) {
      up.fill(free === 0 ? CERTAIN : 0, first, first + size);
      return;
    }
    const half = size / 2;
    for (let i = 0; i < half; i++) down[half + i] = minSum(down[size + i], down[size + half + i]);
    visit(first, half);
    for (let i = 0; i < half; i++) down[half + i] = down[size + half + i] + minSum(down[size + i], up[first + i]);
    visit(first + half, half);
    for (let i = 0; i < half; i++) {
      const left = up[first + i];
      const right = up[first + half + i];
      up[first + i] = minSum(left, right + down[size + half + i]);
      up[first + half + i] = right + minSum(left, down[size + i]);
    }
  }

  down.set(llrs.values(), length);
  visit(0, length);
  const posterior = Matrix.blank(1, length);
  for (let i = 0; i < length; i++) posterior.set(0, i, llrs.get(0, i) + TRUST * up[i]);
  return posterior;
}
