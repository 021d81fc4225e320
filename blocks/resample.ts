import { z } from "zod";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import { RateConverter } from "../src/dsp/resampler.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import { defineOperator } from "../src/graph/block.js";
import { runStage } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";

export const resample = defineOperator({
  name: "resample",
  description: "Changes the sample rate by any ratio. A stream that has that rate already passes untouched",
  input: ports.samples,
  output: ports.samples,
  settings: z.strictObject({ rate: setting(quantity(z.number().gt(0)), "The new rate", "samples per second") }),
  create({ rate }) {
    const stage = new RateConverter(rate);
    return runStage<SampleEvent>(stage, (gap) => [{ ...gap, start: stage.outputIndex(gap.start) }]);
  },
});
