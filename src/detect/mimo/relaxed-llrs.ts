import { Matrix } from "../../kernels/matrix.js";
import { demap } from "../../kernels/symbols.js";
import { LLR_LIMIT } from "../soft-bits.js";
import type { Block, Detection, MimoSettings } from "./detector.js";
import { cancelSoftly } from "./linear.js";
import { joinStreams } from "./model.js";

/** The LLR of a relaxed bit that is 0 or 1, when they are taken as they are. */
const DIRECT_LLR = 8;

/**
 * LLRs for a relaxation's solution. Its bits don't show which streams are weak, so by default they only serve to cancel:
 * an output between two levels is taken as their mean, which gives it a variance too.
 * @param doubt The share of that variance that is believed.
 */
export function relaxedDetection(block: Block, outputs: Matrix, { relaxedLlrs }: MimoSettings, doubt = 1): Detection {
  const { modulation } = block.coding;
  const { unit } = modulation;
  if (relaxedLlrs === "direct") {
    return { llrs: demap(joinStreams(outputs), modulation, (4 * unit ** 2) / DIRECT_LLR, LLR_LIMIT), outputs };
  }
  const variances = Matrix.blank(outputs.rows, outputs.columns);
  for (let entry = 0; entry < outputs.rows; entry++) {
    for (let time = 0; time < outputs.columns; time++) {
      const offset = outputs.get(entry, time) / unit;
      const fromMiddle = offset - 2 * Math.round(offset / 2);
      variances.set(entry, time, doubt * unit ** 2 * Math.abs(1 - fromMiddle ** 2));
    }
  }
  return { llrs: cancelSoftly(block, { means: outputs, variances }).llrs, outputs };
}
