// Detection and decoding in turn. No CRC is consulted here, so the rounds cost nothing in false accepts.
import { Matrix } from "../../kernels/matrix.js";
import { mapSigns } from "../../link/modulation.js";
import { LLR_LIMIT } from "../soft-bits.js";
import type { Block, Detection, MimoSettings } from "./detector.js";
import { splitStreams } from "./model.js";

/** The LLRs of a block's codewords, each in the code's order. */
function unscrambled({ coding, firstCodeword }: Block, llrs: Matrix): Matrix[] {
  const { length } = coding.code;
  return Array.from({ length: llrs.columns / length }, (_, index) =>
    coding.unscrambleOne(llrs.slice(index * length, length), firstCodeword + index),
  );
}

/** The opposite, with each LLR limited. */
function scrambled({ coding, firstCodeword }: Block, words: readonly Matrix[], limit: number): Matrix {
  const { order } = coding.signature;
  const llrs = Matrix.blank(1, words.length * order.length);
  for (const [index, word] of words.entries()) {
    for (let place = 0; place < order.length; place++) {
      const llr = word.get(0, order[place]) * coding.coverSign(firstCodeword + index, place);
      llrs.set(0, index * order.length + place, Math.max(-limit, Math.min(llr, limit)));
    }
  }
  return llrs;
}

function misfitOf(block: Block, beliefs: readonly Matrix[]): number {
  const { modulation, streams } = block.coding;
  const signs = scrambled(block, beliefs, 1).values().map(Math.sign);
  return block.model.misfit(splitStreams(mapSigns(signs, modulation), streams));
}

/**
 * Detects again from what the decoder makes of the last detection, until it ends on a codeword. Where it always does,
 * the rounds end when the codeword stays the same, and the one that best explains what was received is taken.
 * @param again Is given the posterior LLRs in sent order, and the detection that they came from.
 */
export function inRounds(
  block: Block,
  settings: MimoSettings,
  first: Detection,
  again: (posterior: Matrix, last: Detection) => Detection,
): Detection {
  const { code } = block.coding;
  let [last, best] = [first, first];
  let [lastMisfit, bestMisfit] = [Infinity, Infinity];
  for (let round = 1; ; round++) {
    const words = unscrambled(block, last.llrs);
    const decodings = words.map((word) => code.decode(word, settings));
    if (code.alwaysValid) {
      const misfit = misfitOf(
        block,
        decodings.map(({ beliefs }) => beliefs),
      );
      if (misfit < bestMisfit) [best, bestMisfit] = [last, misfit];
      if (misfit === lastMisfit || round >= settings.rounds) return best;
      lastMisfit = misfit;
    } else if (decodings.every(({ valid }) => valid) || round >= settings.rounds) return last;
    const posteriors = words.map((word) => code.posterior(word, settings));
    last = again(scrambled(block, posteriors, 2 * LLR_LIMIT), last);
  }
}
