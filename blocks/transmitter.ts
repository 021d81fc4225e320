import { accessSync } from "node:fs";
import { z } from "zod";
import { readPieces } from "../hw/byte-reader.js";
import { fileError, KedgeError } from "../src/config/errors.js";
import { quantity } from "../src/config/quantity.js";
import { pathSetting, setting } from "../src/config/settings.js";
import { counted } from "../src/config/table.js";
import { PULSE_SPAN } from "../src/dsp/pulse.js";
import type { Chunk } from "../src/dsp/stream.js";
import { defineSource } from "../src/graph/block.js";
import type { Context } from "../src/graph/context.js";
import { ports } from "../src/graph/ports.js";
import { times } from "../src/kernels/complex-algebra.js";
import type { Link, User } from "../src/link/link.js";
import { clip, peakOf } from "../src/link/peak.js";
import { linkSetting } from "../src/link/setting.js";
import { testPattern } from "../src/link/test-pattern.js";
import { Transmitter } from "../src/link/transmitter.js";

const USUAL_RATE = 1e6;

/** For each user, a payload for each codeword. */
type BurstPayloads = Uint8Array[][];

const usersOf = (link: Link, names?: readonly string[]) => names?.map((name) => link.user(name)) ?? link.users;

function* patternBursts(users: readonly User[], bursts: number): Generator<BurstPayloads> {
  for (let burst = 0; burst < bursts; burst++) {
    yield users.map(({ signature, coding: { codewords, payloadBytes } }) =>
      Array.from({ length: codewords }, (_, index) => testPattern(signature, burst * codewords + index, payloadBytes)),
    );
  }
}

/** Deals a file's bytes out to the users in turn, a burst's worth to each. */
async function* fileBursts(users: readonly User[], bursts: number, path: string, { log }: Context) {
  const size = users.reduce((sum, { coding }) => sum + coding.codewords * coding.payloadBytes, 0);
  let sent = 0;
  for await (const piece of readPieces(path, size)) {
    if (sent++ === bursts)
      return log.warn(`Only the payload's first ${bursts * size} bytes fit in ${counted(bursts, "burst")}.`);
    if (piece.length < size) log.info(`The last burst is filled up with ${counted(size - piece.length, "zero byte")}.`);
    const bytes = Buffer.concat([piece], size);
    let taken = 0;
    const take = (count: number) => {
      taken += count;
      return bytes.subarray(taken - count, taken);
    };
    yield users.map(({ coding }) => Array.from({ length: coding.codewords }, () => take(coding.payloadBytes)));
  }
  if (sent === 0) throw new KedgeError("The payload is empty, so there is nothing to send.");
}

export const transmitter = defineSource({
  name: "transmitter",
  description: "Sends bursts for users of a link, all at once, with one channel for each stream of each user",
  output: ports.samples,
  settings: z.strictObject({
    link: linkSetting,
    users: setting(z.array(z.string()).min(1).optional(), "Who sends. Unset, all of the link's users"),
    bursts: setting(z.int().min(1).optional(), "The most bursts to send. Unset, it sends until the payload ends"),
    gap: setting(
      z.int().min(0).max(1e6).default(64),
      "The silence between bursts. For OFDM it is in samples",
      "symbols",
    ),
    rate: setting(
      quantity(z.number().gt(0)).optional(),
      "The sample rate. Unset, the link's rate, or else 1M",
      "samples per second",
    ),
    payload: pathSetting(z.string().optional(), "A file to send, or - for standard input. Unset, the test pattern"),
    peak: setting(
      z.number().gt(0).optional(),
      "Scales the samples so that no I or Q can exceed this. Unset, each symbol has unit energy",
    ),
  }),
  check({ link, users, payload }) {
    usersOf(link, users);
    try {
      if (payload !== undefined && payload !== "-") accessSync(payload);
    } catch (error) {
      throw fileError("read", String(payload), error);
    }
  },
  reads: ({ payload }) => (payload === undefined ? [] : [payload]),
  async *open({ link, users: names, bursts = Infinity, gap, rate, payload, peak }, context) {
    const users = usersOf(link, names);
    const sender = new Transmitter(link, users, rate ?? link.description.rate ?? USUAL_RATE);
    const all = payload === undefined ? patternBursts(users, bursts) : fileBursts(users, bursts, payload, context);
    const bound = peakOf(link, users);
    const scaled = (chunks: Chunk[]) =>
      peak === undefined
        ? chunks
        : chunks.map((chunk) => ({ ...chunk, samples: clip(times(chunk.samples, peak / bound), peak) }));
    // The next payload may be long in coming, so each burst's pulses are let out at once, with half of the gap.
    const tail = payload !== undefined && gap >= 2 * PULSE_SPAN ? Math.floor(gap / 2) : 0;
    let silence = gap;
    for await (const payloads of all) {
      yield* scaled(sender.send(payloads, silence));
      context.count("sentBursts");
      if (tail > 0) yield* scaled(sender.finish(tail));
      silence = gap - tail;
    }
    yield* scaled(sender.finish(silence));
  },
});
