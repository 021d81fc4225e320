import { Matrix } from "../kernels/matrix.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/** Keeps a product of tanh values short of ±1, which limits a message to about ±35. */
const ALMOST_ONE = 1 - 1e-15;
/** A belief stops at this ratio or its inverse, so that no number of messages can overflow it. */
const SUREST = 1e270;

const limited = (ratio: number): number => Math.min(SUREST, Math.max(ratio, 1 / SUREST));

/**
 * Belief propagation with the exact check rule, in double precision. Slower than min-sum, and a little better.
 * Beliefs and messages are the ratios P(0)/P(1) and not their logs, which leaves only products and quotients.
 */
export class SumProduct {
  private readonly checks: ParityCheckMatrix["checks"];
  private readonly messages: Float64Array;
  private readonly tanhs: Float64Array;
  private readonly productsBefore: Float64Array;

  constructor({ checks }: ParityCheckMatrix) {
    const heaviest = checks.reduce((most, check) => Math.max(most, check.length), 0);
    this.checks = checks;
    this.messages = new Float64Array(checks.reduce((edges, check) => edges + check.length, 0));
    this.tanhs = new Float64Array(heaviest);
    this.productsBefore = new Float64Array(heaviest);
  }

  /**
   * With `layered`, each check sees what the checks before it found in the same iteration. Otherwise they flood.
   * @returns The posterior LLRs, and the iterations that they took, or −1 if the checks never held.
   */
  run(llrs: Matrix, layered: boolean, limit: number): { beliefs: Matrix; iterations: number } {
    const beliefs = new Float64Array(llrs.values()).map((llr) => limited(Math.exp(llr)));
    this.messages.fill(1);
    let iterations = 0;
    while (!this.checksHold(beliefs)) {
      if (iterations === limit) return { beliefs: Matrix.from([beliefs.map(Math.log)]), iterations: -1 };
      const seen = layered ? beliefs : beliefs.slice();
      let edge = 0;
      for (const check of this.checks) {
        this.updateCheck(check, edge, seen, beliefs);
        edge += check.length;
      }
      iterations++;
    }
    return { beliefs: Matrix.from([beliefs.map(Math.log)]), iterations };
  }

  private checksHold(beliefs: Float64Array): boolean {
    for (const check of this.checks) {
      let ones = 0;
      for (let i = 0; i < check.length; i++) ones += Number(beliefs[check[i]] < 1);
      if (ones % 2 === 1) return false;
    }
    return true;
  }

  /** As LLRs, each edge's message is 2·atanh of the product of tanh(x/2) over the other edges' incoming x. */
  private updateCheck(check: readonly number[], edge: number, seen: Float64Array, beliefs: Float64Array): void {
    const { messages, tanhs, productsBefore } = this;
    let product = ALMOST_ONE;
    for (let i = 0; i < check.length; i++) {
      tanhs[i] = (seen[check[i]] - messages[edge + i]) / (seen[check[i]] + messages[edge + i]);
      productsBefore[i] = product;
      product *= tanhs[i];
    }
    product = 1;
    for (let i = check.length - 1; i >= 0; i--) {
      const others = productsBefore[i] * product;
      const message = (1 + others) / (1 - others);
      beliefs[check[i]] = limited((beliefs[check[i]] * message) / messages[edge + i]);
      messages[edge + i] = message;
      product *= tanhs[i];
    }
  }
}
