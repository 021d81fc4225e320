import { Matrix } from "../../kernels/matrix.js";
import { searchAll } from "../../kernels/mimo.js";
import type { Coding } from "../../link/coding.js";
import type { Block, Detection, MimoDetector, MimoSettings } from "./detector.js";
import { costsFromLlrs, levelsOf, llrsFromCosts } from "./levels.js";
import { searchList } from "./list-search.js";

export function canSearchAll({ streams, modulation }: Coding, { exhaustiveLimit }: MimoSettings): boolean {
  return 2 ** (streams * modulation.bitsPerSymbol) <= exhaustiveLimit;
}

/** A search has no outputs of its own. These are each entry's matched filter, with the others' likeliest levels cancelled. */
function detectionFrom({ model, coding }: Block, costs: Matrix, priors?: Matrix): Detection {
  const levels = levelsOf(coding.modulation);
  const outputs = Matrix.zeros(model.size, model.times);
  for (let entry = 0, row = 0; entry < model.size; entry++, row += levels.length) {
    for (let time = 0; time < model.times; time++) {
      let best = 0;
      for (let level = 1; level < levels.length; level++) {
        if (costs.get(row + level, time) < costs.get(row + best, time)) best = level;
      }
      outputs.set(entry, time, levels[best]);
    }
  }
  const left = model.leftBy(outputs);
  for (let entry = 0; entry < model.size; entry++) {
    for (let time = 0; time < model.times; time++) {
      const correction = left.get(entry, time) / model.gram.get(entry, entry, time) || 0;
      outputs.set(entry, time, outputs.get(entry, time) + correction);
    }
  }
  return { llrs: llrsFromCosts(costs, coding.modulation, priors), outputs };
}

/** Max-log LLRs over every vector of symbols. With prior LLRs, they are the extrinsic ones. */
export function searchExhaustively(block: Block, priors?: Matrix): Detection {
  const { model, coding } = block;
  const levels = levelsOf(coding.modulation);
  const costs = priors
    ? costsFromLlrs(priors, model.size, coding.modulation)
    : Matrix.zeros(model.size * levels.length, model.times);
  return detectionFrom(block, searchAll(model.gram, model.matched, levels, costs), priors);
}

export const maxLog: MimoDetector = {
  description: "Max-log LLRs from the likeliest vectors of symbols: all of them while they are few, and else a list",
  detect(block, settings) {
    if (canSearchAll(block.coding, settings)) return searchExhaustively(block);
    return detectionFrom(block, searchList(block.model, levelsOf(block.coding.modulation), settings.searchWidth));
  },
};
