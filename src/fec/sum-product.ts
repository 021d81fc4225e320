import { Matrix } from "../kernels/matrix.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/** Keeps a product of tanh values short of ±1, which limits a message to about ±35. */
const ALMOST_ONE = 1 - 1e-15;
/** A belief stops at this ratio or its inverse, so that no number of messages can overflow it. */
const SUREST = 1e270;

const LEAST = 1 / SUREST;

function limited(ratio: number): number {
  if (ratio > SUREST) return SUREST;
  if (ratio < LEAST) return LEAST;
  return ratio;
}

/**
 * Belief propagation with the exact check rule, in double precision. Slower than min-sum, and a little better.
 * Beliefs and messages are the ratios P(0)/P(1) and not their logs, which leaves only products and quotients.
 */
export class SumProduct {
  /** The bit at the end of each edge, check after check, and where each check's edges start. */
  private readonly bits: Int32Array;
  private readonly starts: Int32Array;
  private readonly beliefs: Float64Array;
  /** The beliefs at the start of an iteration, which is all that flooding checks see. */
  private readonly earlier: Float64Array;
  private readonly messages: Float64Array;
  private readonly tanhs: Float64Array;
  private readonly productsBefore: Float64Array;

  constructor({ length, checks }: ParityCheckMatrix) {
    const heaviest = checks.reduce((most, check) => Math.max(most, check.length), 0);
    this.bits = Int32Array.from(checks.flat());
    this.starts = new Int32Array(checks.length + 1);
    for (const [index, check] of checks.entries()) this.starts[index + 1] = this.starts[index] + check.length;
    this.beliefs = new Float64Array(length);
    this.earlier = new Float64Array(length);
    this.messages = new Float64Array(this.bits.length);
    this.tanhs = new Float64Array(heaviest);
    this.productsBefore = new Float64Array(heaviest);
  }

  /**
   * With `layered`, each check sees what the checks before it found in the same iteration. Otherwise they flood.
   * @returns The posterior LLRs, and the iterations that they took, or −1 if the checks never held.
   */
  run(llrs: Matrix, layered: boolean, limit: number): { beliefs: Matrix; iterations: number } {
    const { beliefs, earlier } = this;
    const heard = llrs.values();
    for (let bit = 0; bit < beliefs.length; bit++) beliefs[bit] = limited(Math.exp(heard[bit]));
    this.messages.fill(1);
    let iterations = 0;
    while (!this.checksHold()) {
      if (iterations === limit) return { beliefs: this.posterior(), iterations: -1 };
      if (!layered) earlier.set(beliefs);
      this.updateChecks(layered ? beliefs : earlier);
      iterations++;
    }
    return { beliefs: this.posterior(), iterations };
  }

  private posterior(): Matrix {
    const { beliefs } = this;
    const posterior = Matrix.blank(1, beliefs.length);
    const llrs = posterior.values();
    for (let bit = 0; bit < beliefs.length; bit++) llrs[bit] = Math.log(beliefs[bit]);
    return posterior;
  }

  private checksHold(): boolean {
    const { bits, starts, beliefs } = this;
    for (let check = 0; check + 1 < starts.length; check++) {
      let parity = 0;
      for (let edge = starts[check]; edge < starts[check + 1]; edge++) parity ^= Number(beliefs[bits[edge]] < 1);
      if (parity === 1) return false;
    }
    return true;
  }

  /** As LLRs, each edge's message is 2·atanh of the product of tanh(x/2) over the other edges' incoming x. */
  private updateChecks(seen: Float64Array): void {
    const { bits, starts, beliefs, messages, tanhs, productsBefore } = this;
    for (let check = 0; check + 1 < starts.length; check++) {
      const first = starts[check];
      const weight = starts[check + 1] - first;
      let product = ALMOST_ONE;
      for (let i = 0; i < weight; i++) {
        const belief = seen[bits[first + i]];
        const message = messages[first + i];
        const tanh = (belief - message) / (belief + message);
        tanhs[i] = tanh;
        productsBefore[i] = product;
        product *= tanh;
      }
      product = 1;
      for (let i = weight - 1; i >= 0; i--) {
        const bit = bits[first + i];
        const others = productsBefore[i] * product;
        const message = (1 + others) / (1 - others);
        beliefs[bit] = limited((beliefs[bit] * message) / messages[first + i]);
        messages[first + i] = message;
        product *= tanhs[i];
      }
    }
  }
}
