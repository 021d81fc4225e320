// The bound of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers", §VI-A, for one channel.
import { normalTail } from "../dsp/normal.js";
import type { Coding } from "../link/coding.js";
import type { Modulation } from "../link/modulation.js";
import type { Outcome } from "./counts.js";
import { weightsOf } from "./weights.js";

/** Eq. 26: the symbol error probability of square QAM. */
function symbolErrorRate(sinr: number, { bitsPerAxis }: Modulation): number {
  const levels = 2 ** bitsPerAxis;
  const onAnAxis = 2 * (1 - 1 / levels) * normalTail(Math.sqrt((3 * sinr) / (levels ** 2 - 1)));
  return onAnAxis * (2 - onAnAxis);
}

/**
 * Eq. 27: the union bound over a binary symmetric channel, in which a codeword of weight w is mistaken for the sent one
 * with a chance of at most Δʷ. It stops where guessing would do as well.
 */
export function boundAt(sinr: number, { code, modulation, codewords }: Coding): Outcome {
  const crossover = symbolErrorRate(sinr, modulation) / modulation.bitsPerSymbol;
  const logDelta = Math.log(4 * crossover * (1 - crossover)) / 2;
  let [fer, ber] = [0, 0];
  for (const { weight, logCount, messageShare } of weightsOf(code)) {
    const mistakes = Math.exp(logCount + weight * logDelta);
    fer += mistakes;
    ber += mistakes * messageShare;
  }
  const expected = (rate: number, trials: number) => [rate * trials, trials] as const;
  return {
    ber: expected(Math.min(ber, 0.5), codewords * code.dimension),
    hardBer: expected(crossover, codewords * code.length),
    fer: expected(Math.min(fer, 1), codewords),
  };
}
