// The recordings that a command is given.
import { z } from "zod";
import { checksumSetting, playPipes, playRecording, rawSettings } from "../../blocks/playback.js";
import { isPipe } from "../../hw/extent.js";
import { checkPipes, expandPattern, openFiles } from "../../hw/inputs.js";
import { rawRate } from "../../hw/raw.js";
import { filesOf, type Recording } from "../../hw/recording.js";
import { parseSettings } from "../../src/config/settings.js";
import { defineSource } from "../../src/graph/block.js";
import { ports } from "../../src/graph/ports.js";

export const inputSettings = z.strictObject({ ...rawSettings, checksum: checksumSetting });

/** Opens files, to be made one by `combine`, or pipes. Of pipes there is no `recording`. The `assumedRate` comes last. */
export function openInput(
  patterns: readonly string[],
  flags: z.input<typeof inputSettings>,
  combine: (recordings: Recording[]) => Recording,
  assumedRate?: number,
) {
  const { checksum, ...given } = parseSettings(inputSettings, flags);
  const options = { ...given, rate: given.rate ?? assumedRate };
  const paths = patterns.flatMap(expandPattern);
  const recording = paths.some(isPipe) ? undefined : combine(openFiles(paths, given, assumedRate));
  if (!recording) checkPipes(paths, options);
  const source = defineSource({
    name: "input",
    description: "Reads what the command line names",
    output: ports.samples,
    settings: z.strictObject({}),
    reads: () => [...paths, ...filesOf(recording)],
    open: (_, context) =>
      recording ? playRecording(recording, checksum, context) : playPipes(paths, options, context),
  });
  return { source: source({}), recording, sampleRate: recording?.sampleRate ?? rawRate(paths[0], options.rate) };
}
