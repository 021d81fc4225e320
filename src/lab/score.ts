import { bitDistance } from "../fec/bits.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { demap } from "../kernels/symbols.js";
import type { Coding } from "../link/coding.js";
import type { Codeword } from "../receive/codeword.js";
import { METRICS, type Outcome } from "./counts.js";

/** The wrong hard decisions on the detector's outputs, before any decoding. */
function hardErrors(coding: Coding, payloads: readonly Uint8Array[], verdicts: readonly (Codeword | undefined)[]) {
  const { modulation, codewords } = coding;
  const sent = coding.sentBits(payloads);
  const symbols = sent.length / modulation.bitsPerSymbol;
  let errors = 0;
  for (let index = 0; index < codewords; index++) {
    const [first, end] = [index, index + 1].map((codeword) => Math.floor((codeword * symbols) / codewords));
    const bits = sent.subarray(first * modulation.bitsPerSymbol, end * modulation.bitsPerSymbol);
    const points = verdicts[index]?.constellation;
    if (!points) {
      errors += bits.length / 2;
      continue;
    }
    const outputs = ComplexMatrix.blank(1, end - first);
    for (let t = 0; t < outputs.columns; t++) outputs.set(0, t, points[2 * t], points[2 * t + 1]);
    const llrs = demap(outputs, modulation, 1, 1).values();
    for (let i = 0; i < bits.length; i++) errors += Number(llrs[i] < 0) ^ bits[i];
  }
  return errors;
}

/** Compares one user's verdicts with what it sent. Where nothing was even tried, half of the bits count as wrong. */
export function score(coding: Coding, payloads: readonly Uint8Array[], codewords: readonly Codeword[]): Outcome {
  const bits = 8 * coding.payloadBytes;
  const verdicts = payloads.map((_, index) => {
    const own = codewords.filter(({ codeword, miss }) => codeword === index && !miss);
    return own.find(({ ok }) => ok) ?? own.at(0);
  });
  let [bitErrors, lost] = [0, 0];
  for (const [index, verdict] of verdicts.entries()) {
    const bytes = verdict?.payload ?? verdict?.guess;
    const wrong = bytes ? bitDistance(bytes, payloads[index]) : bits / 2;
    bitErrors += wrong;
    lost += Number(wrong > 0 || !verdict?.ok);
  }
  return {
    ber: [bitErrors, bits * payloads.length],
    hardBer: [hardErrors(coding, payloads, verdicts), coding.code.length * payloads.length],
    fer: [lost, payloads.length],
  };
}

/** Several users' outcomes in one frame, as one. */
export function together(outcomes: readonly Outcome[]): Outcome {
  return outcomes.reduce((sum, next) => {
    const added = METRICS.map((metric) => [metric, [0, 1].map((part) => sum[metric][part] + next[metric][part])]);
    return Object.fromEntries(added);
  });
}
