import { z } from "zod";
import { filesOf } from "../hw/recording.js";
import { openSigmf } from "../hw/sigmf/open.js";
import { pathSetting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { checksumSetting, playRecording, rateSetting } from "./playback.js";

export const sigmfSource = defineSource({
  name: "sigmf-source",
  description: "Reads a SigMF recording, collection or archive",
  output: ports.samples,
  settings: z.strictObject({
    path: pathSetting(z.string(), "The recording"),
    rate: rateSetting,
    checksum: checksumSetting,
  }),
  check: ({ path, rate }) => void openSigmf(path, rate),
  reads: ({ path, rate }) => [path, ...filesOf(openSigmf(path, rate))],
  open: ({ path, rate, checksum }, context) => playRecording(openSigmf(path, rate), checksum, context),
});
