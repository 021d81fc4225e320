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

/** How long the end waits for the checksum: these milliseconds, or this share of the time taken if that is more. */
const LEAST_WAIT = 2000;
const WAIT_SHARE = 0.05;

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

/** Whether the work ends within so many milliseconds. */
function endsWithin(work: Promise<unknown>, wait: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, wait, false);
    work.then(() => resolve(true)).finally(() => clearTimeout(timer));
  });
}

/** The checksum is verified meanwhile. When decoding outruns it, it gets only a little longer. */
export async function* playRecording(recording: Recording, checksum: boolean, context: Context) {
  const warnOf = (warnings: readonly string[]) => {
    for (const warning of warnings) context.log.warn(warning);
  };
  warnOf(recording.warnings);
  const done = new AbortController();
  const stop = () => done.abort();
  context.stopping.addEventListener("abort", stop);
  const began = performance.now();
  const verified = checksum && verifyChecksums(recording, done.signal).then(warnOf);
  try {
    for (const event of readRecording(recording, context.lending)) yield counting(event, context);
    if (verified && !(await endsWithin(verified, Math.max(LEAST_WAIT, WAIT_SHARE * (performance.now() - began)))))
      context.log.info("The checksum is unverified, as hashing takes longer than decoding. `kedge info` verifies it.");
  } finally {
    context.stopping.removeEventListener("abort", stop);
    stop();
  }
}

export async function* playPipes(paths: readonly string[], options: RawOptions, context: Context) {
  for await (const event of readPipes(paths, options, (warning) => context.log.warn(warning), context.stopping))
    yield counting(event, context);
}
