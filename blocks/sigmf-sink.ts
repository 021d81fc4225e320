import { z } from "zod";
import { sigmfPaths } from "../hw/sigmf/paths.js";
import { checkWritable, SigmfWriter } from "../hw/sigmf/writer.js";
import { quantity } from "../src/config/quantity.js";
import { pathSetting, setting } from "../src/config/settings.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";

export const sigmfSink = defineSink({
  name: "sigmf-sink",
  description: "Writes a SigMF recording as cf32_le, with its gaps",
  input: ports.samples,
  settings: z.strictObject({
    path: pathSetting(z.string(), "The recording"),
    description: setting(z.string().optional(), "A note for its metadata"),
    frequency: setting(quantity(z.number().min(-1e12).max(1e12)).optional(), "The centre frequency", "Hz"),
    hardware: setting(z.string().optional(), "What made the recording"),
    startTime: setting(z.string().optional(), "When the first sample was taken: an ISO 8601 time, or now"),
    force: setting(z.boolean().default(false), "Replace a recording that is already there"),
  }),
  check: (settings) => checkWritable(settings.path, settings),
  writes: ({ path }) => Object.values(sigmfPaths(path)),
  open(settings, context) {
    const writer = new SigmfWriter(settings.path, settings);
    return {
      write: (event) => writer.write(event),
      close() {
        context.count("writtenSamples", writer.samples);
        return writer.close();
      },
    };
  },
});
