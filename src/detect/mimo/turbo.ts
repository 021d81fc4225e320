import { combine } from "../../kernels/algebra.js";
import type { MimoDetector } from "./detector.js";
import { costsFromLlrs, momentsOf } from "./levels.js";
import { cancelSoftly, streamMmse } from "./linear.js";
import { canSearchAll, searchExhaustively } from "./max-log.js";
import { inRounds } from "./rounds.js";

/**
 * While the vectors of symbols are few, this is the receiver of Hochwald and ten Brink with a full list. Beyond, it is
 * MMSE with soft cancellation, which does better on the decoder's posterior LLRs than on its extrinsic ones.
 */
export const turbo: MimoDetector = {
  description: "Soft detection and decoding in turn, each with what the other has learned",
  detect(block, settings) {
    const { model, coding } = block;
    if (canSearchAll(coding, settings)) {
      return inRounds(block, settings, searchExhaustively(block), (posterior, { llrs }) =>
        searchExhaustively(block, combine(posterior, 1, llrs, -1)),
      );
    }
    return inRounds(block, settings, streamMmse.detect(block, settings), (posterior) =>
      cancelSoftly(block, momentsOf(costsFromLlrs(posterior, model.size, coding.modulation), coding.modulation)),
    );
  },
};
