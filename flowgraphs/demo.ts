import { createRequire } from "node:module";
import { z } from "zod";
import { decodeBursts } from "../blocks/decode-bursts.js";
import { emulator } from "../blocks/emulator.js";
import { findBursts } from "../blocks/find-bursts.js";
import { realtime } from "../blocks/realtime.js";
import { channelSettings } from "../src/channel/settings.js";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { Graph } from "../src/graph/graph.js";
import { ports } from "../src/graph/ports.js";
import { Link } from "../src/link/link.js";
import { testPattern } from "../src/link/test-pattern.js";
import { Transmitter } from "../src/link/transmitter.js";
import type { Codeword } from "../src/receive/codeword.js";
import { BYSTANDER_POWER } from "./loopback.js";

/** The silence before each burst, in symbols. */
const GAP = 64;

/** In seconds. It is generous, so that nothing is dropped while the code warms up or a browser starts. */
const MAX_LATENCY = 1;

export const demoSettings = z.strictObject({
  contamination: setting(z.number().min(0).max(1.5).default(0.8), "The power of b, who shares a's pilot, over a's"),
  snr: setting(z.number().min(-20).max(30).default(10), "Symbol SNR on each antenna", "dB"),
  antennas: setting(z.int().min(1).max(64).default(16), "Receive antennas"),
  signatures: setting(z.enum(["distinct", "same"]).default("distinct"), "Whether a and b have signatures of their own"),
  rate: setting(quantity(z.number().min(1e4)).default(5e4), "The sample rate", "samples per second"),
  seed: channelSettings.seed,
});

export type DemoSettings = z.output<typeof demoSettings>;

/** a and b arrive in step, which is the hard case. c has a pilot of its own. */
export function usersOnAir(contamination: number) {
  return [
    { power: 1, carrierOffset: 12, delay: 0.2 },
    { power: contamination, carrierOffset: 12, delay: 0.2 },
    { power: BYSTANDER_POWER, carrierOffset: -30, delay: 1.1 },
  ];
}

function withSharedSignature({ description, files }: Link): Link {
  const [a, b, ...rest] = description.users;
  const users = [a, { ...b, signature: a.signature }, ...rest];
  return new Link({ ...description, users }, (name) => files.get(name) ?? new Uint8Array());
}

/** Three users through the emulator in real time, for ever, into Kedge's receiver and a classic one. */
export function demo({ contamination, snr, antennas, signatures, rate, seed }: DemoSettings) {
  const distinct = Link.load(createRequire(import.meta.url).resolve("#links/shared-pilot.yaml"));
  const link = signatures === "same" ? withSharedSignature(distinct) : distinct;

  // The test pattern goes by the signature. Each user keeps its own, or with one signature two would say the same.
  function payloadOf(user: string, burst: number, codeword: number): Uint8Array {
    const { signature, coding } = distinct.user(user);
    return testPattern(signature, burst * coding.codewords + codeword, coding.payloadBytes);
  }
  const senders = defineSource({
    name: "transmitter",
    description: "Sends each user's own test pattern",
    output: ports.samples,
    settings: z.strictObject({}),
    *open() {
      const transmitter = new Transmitter(link, link.users, rate);
      for (let burst = 0; ; burst++) {
        const payloads = link.users.map(({ name, coding }) =>
          Array.from({ length: coding.codewords }, (_, codeword) => payloadOf(name, burst, codeword)),
        );
        yield* transmitter.send(payloads, GAP);
      }
    },
  });

  const graph = new Graph();
  const bursts = graph
    .from(senders({}))
    .to(emulator({ antennas, snr, seed, users: usersOnAir(contamination) }))
    .to(realtime({ buffer: 2 * MAX_LATENCY }))
    .to(findBursts({ link }));
  const common = { link, constellation: true, workers: 1, maxLatency: MAX_LATENCY };
  bursts.to(decodeBursts({ ...common, detector: "auto" }), "receiver");
  bursts.to(decodeBursts({ ...common, detector: "mmse" }), "comparison");

  const period = (GAP + link.burstSymbols) * link.waveform.samplesPerSymbol;
  /** For the score only: with one signature, a codeword can pass its CRC and still be the other user's. */
  const sent = ({ user, sample, codeword }: Codeword) => payloadOf(user, Math.floor(sample / period), codeword);
  return { graph, sent };
}
