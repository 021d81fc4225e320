import { z } from "zod";
import { readRecording } from "../hw/recording.js";
import { openSigmf } from "../hw/sigmf/open.js";
import { quantity } from "../src/config/quantity.js";
import { pathSetting, setting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { countGap } from "./losses.js";

export const sigmfSource = defineSource({
  name: "sigmf-source",
  description: "Reads a SigMF recording",
  output: ports.samples,
  settings: z.strictObject({
    path: pathSetting(z.string(), "The recording"),
    rate: setting(quantity(z.number().gt(0)).optional(), "Overrides the recording's sample rate", "samples per second"),
  }),
  check: ({ path, rate }) => void openSigmf(path, rate),
  *open({ path, rate }, context) {
    const recording = openSigmf(path, rate);
    for (const warning of recording.warnings) context.log.warn(warning);
    for (const event of readRecording(recording)) {
      if (event.kind === "gap") countGap(context, event);
      else context.count("samples", event.samples.columns);
      yield event;
    }
  },
});
