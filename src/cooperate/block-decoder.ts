import { blockOf } from "../detect/relaxation.js";
import { llrsOf } from "../detect/soft-bits.js";
import { toDecibels } from "../dsp/decibels.js";
import type { DecoderSettings } from "../fec/code.js";
import { combine } from "../kernels/algebra.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import type { Codeword } from "../receive/codeword.js";
import { CrcBudget } from "../receive/crc-budget.js";

/** A block's symbols at unit gain, as a row of real parts over one of imaginary parts, and the variance of their error. */
export interface Outputs {
  readonly symbols: Matrix;
  readonly variance: number;
}

/** What cooperation changes in a verdict. */
export type JointVerdict = Pick<
  Codeword,
  "codeword" | "ok" | "payload" | "guess" | "detector" | "sinr" | "constellation"
>;

/** The mean of several stations' outputs, each weighed by its SINR. For QPSK, its LLRs are the sum of theirs. */
export function addOutputs(all: readonly Outputs[]): Outputs {
  return all.reduce((sum, next) => {
    const share = next.variance / (sum.variance + next.variance);
    return { symbols: combine(sum.symbols, share, next.symbols, 1 - share), variance: share * sum.variance };
  });
}

/** One block's codewords through all the rounds, which share one budget of tries at each CRC. */
export class BlockDecoder {
  /** For each codeword, the try that delivered it, or else the latest. */
  readonly results: JointVerdict[] = [];
  readonly firstCodeword: number;
  private readonly coding: Coding;
  private readonly settings: DecoderSettings;
  private readonly budgets: CrcBudget[];

  constructor(coding: Coding, block: number, settings: DecoderSettings) {
    const { codewords } = blockOf(coding);
    this.coding = coding;
    this.settings = settings;
    this.firstCodeword = block * codewords;
    this.budgets = Array.from({ length: codewords }, () => new CrcBudget(coding));
  }

  /** Whether a codeword is missing and has not been given up. */
  get hopeful(): boolean {
    return this.budgets.some(({ left }, index) => left > 0 && !this.results[index]?.ok);
  }

  try(stations: readonly Outputs[], detector: string): void {
    const { coding, budgets } = this;
    withScratch(() => {
      const { symbols, variance } = addOutputs(stations);
      const llrs = llrsOf({ symbols: new ComplexMatrix(symbols), variance }, coding.modulation);
      for (const [index, budget] of budgets.entries()) {
        if (this.results[index]?.ok) continue;
        const codeword = this.firstCodeword + index;
        const own = coding.unscrambleOne(llrs.slice(index * coding.code.length, coding.code.length), codeword);
        const { decoding, accepted: ok } = budget.decode(own, this.settings, true);
        const bytes = decoding.message.slice(0, coding.payloadBytes);
        const [first, end] = [index, index + 1].map((edge) => Math.floor((edge * symbols.columns) / budgets.length));
        const constellation = new Float32Array(2 * (end - first)).map((_, i) => symbols.get(i & 1, first + (i >> 1)));
        const [payload, guess] = ok ? [bytes, undefined] : [undefined, bytes];
        this.results[index] = { codeword, ok, payload, guess, detector, sinr: -toDecibels(variance), constellation };
      }
    });
  }
}
