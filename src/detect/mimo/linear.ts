// Linear detectors, with an LLR for each stream from that stream's own SINR.
//
// Let x have the mean m, and entry i the variance 1/2λᵢ. With S = (Q + diag λ)⁻¹, all that y and the other entries say of
// entry i is the estimate mᵢ + [S(b − Qm)]ᵢ/gᵢ, with the gain gᵢ = 1 − λᵢSᵢᵢ, at a cost of gᵢ/Sᵢᵢ for each squared error.
import { Batch } from "../../kernels/batch.js";
import { Matrix } from "../../kernels/matrix.js";
import type { Block, Detection, MimoDetector } from "./detector.js";
import { levelsOf, llrsFromCosts, type Moments } from "./levels.js";

/** λ for symbols of unit power of which nothing is known. */
export const UNIT_POWER_LOADING = 1;
/** The least λ over the mean of Q's diagonal. It keeps Q invertible in float32. */
export const LEAST_LOADING = 1e-6;
/** No entry is taken to be surer than this variance, and no gain to be less than this, which float32 still resolves. */
const LEAST_VARIANCE = 1e-3;
const LEAST_GAIN = 1e-5;

function estimate({ model, coding }: Block, loading: Batch, means?: Matrix): Detection {
  const { size, times } = model;
  const levels = levelsOf(coding.modulation);
  const inverse = model.gram.inverse(loading);
  const outputs = inverse.apply(means ? model.leftBy(means) : model.matched);
  const costs = Matrix.blank(size * levels.length, times);
  for (let entry = 0; entry < size; entry++) {
    for (let time = 0; time < times; time++) {
      const spread = inverse.get(entry, entry, time);
      const gain = Math.max(LEAST_GAIN, 1 - loading.get(entry, 0, time) * spread);
      const output = outputs.get(entry, time) / gain + (means ? means.get(entry, time) : 0);
      outputs.set(entry, time, output);
      for (let level = 0; level < levels.length; level++) {
        costs.set(entry * levels.length + level, time, (gain / spread) * levels[level] * (levels[level] - 2 * output));
      }
    }
  }
  return { llrs: llrsFromCosts(costs, coding.modulation), outputs };
}

/** MMSE detection of each entry once what is believed of the others has been cancelled. Its own belief is left out. */
export function cancelSoftly(block: Block, { means, variances }: Moments): Detection {
  const least = LEAST_LOADING * block.model.strength;
  const loading = Matrix.zeros(variances.rows, variances.columns);
  for (let entry = 0; entry < loading.rows; entry++) {
    for (let time = 0; time < loading.columns; time++) {
      loading.set(entry, time, least + 0.5 / Math.max(variances.get(entry, time), LEAST_VARIANCE));
    }
  }
  return estimate(block, new Batch(loading), means);
}

const withLoading = (block: Block, loading: number): Detection =>
  estimate(block, Batch.constant(block.model.size, loading + LEAST_LOADING * block.model.strength));

export const zeroForcing: MimoDetector = {
  description: "Zero forcing: each stream with a null on the user's other streams",
  detect: (block) => withLoading(block, 0),
};

export const streamMmse: MimoDetector = {
  description: "Linear MMSE, with each stream's LLRs from its own SINR",
  detect: (block) => withLoading(block, UNIT_POWER_LOADING),
};
