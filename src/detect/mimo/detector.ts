import type { z } from "zod";
import type { DecoderSettings } from "../../fec/code.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import type { Coding } from "../../link/coding.js";
import type { DetectorSettings } from "../detector.js";
import { blockOf } from "../relaxation.js";
import { equalise, type SoftBits } from "../soft-bits.js";
import { joinStreams, type MimoModel } from "./model.js";
import type { mimoSettings } from "./settings.js";

export type MimoSettings = Readonly<z.output<z.ZodObject<typeof mimoSettings>>> &
  Pick<DetectorSettings, "detectorIterations" | "tolerance" | "anchor"> &
  DecoderSettings;

/** The fewest codewords that fill whole symbol times, and what was received then. */
export interface Block {
  readonly model: MimoModel;
  readonly coding: Coding;
  readonly firstCodeword: number;
}

export interface Detection {
  /** In sent order. */
  readonly llrs: Matrix;
  /** Estimates of x. */
  readonly outputs: Matrix;
}

/** A detector that takes all of a user's streams together. */
export interface MimoDetector {
  readonly description: string;
  /** Why it can't serve a user with this coding, if it can't. */
  refusal?(coding: Coding): string | undefined;
  detect(block: Block, settings: MimoSettings): Detection;
}

/**
 * Detects a burst block by block.
 * @param wanted Whether a codeword is still wanted. A block that has none gets LLRs and outputs of zero.
 */
export function detectStreams(
  detector: MimoDetector,
  model: MimoModel,
  coding: Coding,
  settings: MimoSettings,
  wanted: (codeword: number) => boolean = () => true,
): SoftBits {
  const { codewords, symbols: count } = blockOf(coding);
  const { modulation, streams, code } = coding;
  const llrs = Matrix.zeros(1, coding.codewords * code.length);
  const symbols = ComplexMatrix.zeros(1, model.times * streams);
  let [sum, blocks] = [0, 0];
  for (let firstCodeword = 0; firstCodeword < coding.codewords; firstCodeword += codewords) {
    if (!Array.from({ length: codewords }, (_, index) => firstCodeword + index).some(wanted)) continue;
    const first = (firstCodeword / codewords) * count;
    withScratch(() => {
      const block = { model: model.slice(first / streams, count / streams), coding, firstCodeword };
      const detection = detector.detect(block, settings);
      const equalised = equalise(joinStreams(detection.outputs), modulation);
      llrs.values().set(detection.llrs.values(), firstCodeword * code.length);
      symbols.slice(first, count).copyFrom(equalised.symbols);
      sum += equalised.variance;
    });
    blocks++;
  }
  return { llrs, symbols, variance: sum / blocks };
}
