import { Matrix } from "../kernels/matrix.js";
import { packDecisions } from "./bits.js";
import type { Code, Decoding } from "./code.js";

/** The polarisation weight of an index: the sum of 2^(j/4) over its set bits j. */
function weightOf(index: number): number {
  let weight = 0;
  for (let bit = 0; index >> bit > 0; bit++) weight += ((index >> bit) & 1) * 2 ** (bit / 4);
  return weight;
}

/** The codeword is u·F^⊗n with F = [1 0; 1 1] and no bit reversal; the message fills the heaviest indices of u. */
export class PolarCode implements Code {
  readonly length: number;
  readonly dimension: number;
  readonly messagePositions: readonly number[];
  private readonly frozen: Uint8Array;

  constructor(length: number, dimension: number) {
    const weights = Array.from({ length }, (_, index) => weightOf(index));
    const heaviest = [...weights.keys()].sort((a, b) => weights[b] - weights[a]).slice(0, dimension);
    this.length = length;
    this.dimension = dimension;
    this.messagePositions = heaviest.sort((a, b) => a - b);
    this.frozen = new Uint8Array(length).fill(1);
    for (const position of heaviest) this.frozen[position] = 0;
  }

  encode(message: Uint8Array): Uint8Array {
    const bits = new Uint8Array(this.length);
    for (const [index, position] of this.messagePositions.entries()) bits[position] = message[index];
    for (let half = 1; half < this.length; half *= 2) {
      for (let i = 0; i < this.length; i++) if (!(i & half)) bits[i] ^= bits[i + half];
    }
    return bits;
  }

  /** Successive cancellation, with the min-sum rule. */
  decode(llrs: Matrix): Decoding {
    const { length, frozen } = this;
    // A node of `size` bits keeps its LLRs at work[size … 2·size). Decided bits are held as signs.
    const work = Matrix.blank(1, 2 * length).values();
    const inputs = Matrix.blank(1, length);
    const beliefs = Matrix.blank(1, length);
    const signs = beliefs.values();
    const visit = (first: number, size: number): void => {
      if (size === 1) {
        signs[first] = frozen[first] || work[1] >= 0 ? 1 : -1;
        inputs.set(0, first, signs[first]);
        return;
      }
      const half = size / 2;
      for (let i = 0; i < half; i++) {
        const [upper, lower] = [work[size + i], work[size + half + i]];
        work[half + i] = Math.sign(upper * lower) * Math.min(Math.abs(upper), Math.abs(lower));
      }
      visit(first, half);
      for (let i = 0; i < half; i++) work[half + i] = work[size + half + i] + signs[first + i] * work[size + i];
      visit(first + half, half);
      for (let i = 0; i < half; i++) signs[first + i] *= signs[first + half + i];
    };
    work.set(llrs.values(), length);
    visit(0, length);
    for (let i = 0; i < length; i++) signs[i] *= Math.abs(llrs.get(0, i));
    return { message: packDecisions(inputs, this.messagePositions), valid: true, iterations: 1, beliefs };
  }
}
