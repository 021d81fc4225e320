import { z } from "zod";
import { checkWritable, SigmfWriter } from "../hw/sigmf/writer.js";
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
    force: setting(z.boolean().default(false), "Replace a recording that is already there"),
  }),
  check: (settings) => checkWritable(settings.path, settings),
  open: (settings) => new SigmfWriter(settings.path, settings),
});
