import { z } from "zod";
import { asArray } from "../hw/combine.js";
import { isPipe } from "../hw/extent.js";
import { checkPipes, expandPattern } from "../hw/inputs.js";
import { openRaw, type RawOptions } from "../hw/raw.js";
import { pathSetting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { playPipes, playRecording, rawSettings } from "./playback.js";

const openAll = (paths: readonly string[], options: RawOptions) => asArray(paths.map((path) => openRaw(path, options)));

export const rawSource = defineSource({
  name: "raw-source",
  description: "Reads raw samples from files, named pipes or standard input",
  output: ports.samples,
  settings: z.strictObject({
    path: pathSetting(z.string(), "The file, or - for standard input. With a *, a file for each antenna"),
    ...rawSettings,
  }),
  check({ path, ...options }) {
    const paths = expandPattern(path);
    if (paths.some(isPipe)) checkPipes(paths, options);
    else openAll(paths, options);
  },
  reads: ({ path }) => expandPattern(path),
  open({ path, ...options }, context) {
    const paths = expandPattern(path);
    if (paths.some(isPipe)) return playPipes(paths, options, context);
    return playRecording(openAll(paths, options), false, context);
  },
});
