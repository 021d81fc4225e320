import { z } from "zod";
import { networkNotes } from "../src/cluster/notes.js";
import { counted, formatTable } from "../src/config/table.js";
import { defineSink } from "../src/graph/block.js";
import type { Counters } from "../src/graph/context.js";
import { BlockError } from "../src/graph/graph.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { formatRate, Tally, type UserTally } from "../src/receive/tally.js";

const HEADER = ["user", "delivered", "failed", "no pilot", "FER", "BER", "SINR dB", "offset Hz"];

function rowOf(user: UserTally): string[] {
  const counts = [user.delivered, user.failed, user.unheard].map(String);
  const means = user.tried > 0 ? [user.sinr.toFixed(1), String(Math.round(user.carrierOffset))] : ["-", "-"];
  return [user.name, ...counts, formatRate(user.failed, user.tried), formatRate(user.bitErrors, user.bits), ...means];
}

function keepingUp({ load, peakQueueDepth, medianLatency, p99Latency }: Counters): string {
  const ms = (seconds: number) => `${(1000 * seconds).toFixed(1)} ms`;
  const latency = `latency ${ms(medianLatency)} median, ${ms(p99Latency)} at the 99th percentile`;
  return `Load ${Math.round(100 * load)}%; at most ${counted(peakQueueDepth, "burst")} queued; ${latency}.`;
}

function notesOn(counters: Counters): string[] {
  const { bursts = 0, cutBursts, hurriedBursts, droppedBursts, gaps, lostSamples = 0, badSamples } = counters;
  const { spikes, clippedValues, deadSamples, silentSamples } = counters;
  return [
    bursts > 0
      ? `Found ${counted(bursts, "burst")}.`
      : "Found no burst. Check the sample rate, --symbol-rate, and the link's pilots and waveform.",
    gaps && `Lost ${counted(lostSamples, "sample")} in ${counted(gaps, "gap")}.`,
    cutBursts && `Lost ${counted(cutBursts, "burst")} to a gap or the end of the input.`,
    badSamples && `Zeroed ${counted(badSamples, "sample")} for being NaN, infinite or over 1e15.`,
    spikes && `Zeroed ${counted(spikes, "sample")} in spikes.`,
    clippedValues && `${counted(clippedValues, "value")} clipped.`,
    deadSamples && `Antennas gave no signal for ${counted(deadSamples, "sample")}.`,
    silentSamples && `The input was pure silence for ${counted(silentSamples, "sample")}.`,
    hurriedBursts && `Skipped the costly steps in ${counted(hurriedBursts, "burst")}, to keep up.`,
    droppedBursts && `Dropped ${counted(droppedBursts, "burst")}, to keep up.`,
    ...networkNotes(counters),
    counters.load !== undefined && keepingUp(counters),
  ].filter((note) => typeof note === "string");
}

export const summary = defineSink({
  name: "summary",
  description: "Prints each user's totals, and all that was lost, to standard error at the end",
  input: ports.codewords,
  settings: z.strictObject({ link: linkSetting }),
  open({ link }, context) {
    const tally = new Tally(link);
    for (const warning of link.warnings) context.log.warn(warning);
    return {
      write: (codeword) => tally.add(codeword),
      close() {
        // When a block has failed before anything was found, its error is all there is to say.
        if (context.stopping.reason instanceof BlockError && !context.counters.bursts) return;
        const table = formatTable([HEADER, ...Array.from(tally.users.values(), rowOf)]);
        process.stderr.write(`${table}${notesOn(context.counters).join("\n")}\n`);
      },
    };
  },
});
