// What the blocks that read samples from files and pipes share.
import { z } from "zod";
import { verifyChecksums } from "../hw/checksum.js";
import { type RawOptions, readPipes } from "../hw/raw.js";
import { type Recording, readRecording } from "../hw/recording.js";
import { MOST_ANTENNAS } from "../src/channel/settings.js";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import type { Context } from "../src/graph/context.js";
import { countGap } from "./losses.js";

export const rateSetting = setting(
  quantity(z.number().gt(0)).optional(),
  "The sample rate, in place of any that the recording states",
  "samples per second",
);
export const checksumSetting = setting(z.boolean().default(true), "Verify a SigMF recording's checksum");
export const rawSettings = {
  format: setting(
    z.string().optional(),
    "Of raw samples: cf32, cs16, cs8, cu8 or a SigMF datatype. Unset, the file's extension",
  ),
  rate: rateSetting,
  channels: setting(
    z.int().min(1).max(MOST_ANTENNAS).optional(),
    "The antennas interleaved in each raw file. Unset, 1",
  ),
};

function counting(event: SampleEvent, context: Context): SampleEvent {
  if (event.kind === "gap") countGap(context, event);
  else context.count("samples", event.samples.columns);
  return event;
}

/** The checksum is verified meanwhile, and the stream ends once that is done. */
export async function* playRecording(recording: Recording, checksum: boolean, context: Context) {
  const warnOf = (warnings: readonly string[]) => {
    for (const warning of warnings) context.log.warn(warning);
  };
  warnOf(recording.warnings);
  const done = new AbortController();
  const stop = () => done.abort();
  context.stopping.addEventListener("abort", stop);
  const verified = checksum && verifyChecksums(recording, done.signal).then(warnOf);
  try {
    for (const event of readRecording(recording)) yield counting(event, context);
    await verified;
  } finally {
    context.stopping.removeEventListener("abort", stop);
    stop();
  }
}

export async function* playPipes(paths: readonly string[], options: RawOptions, context: Context) {
  for await (const event of readPipes(paths, options, (warning) => context.log.warn(warning)))
    yield counting(event, context);
}
