// The traffic that the receiver's benchmarks run on. They use the built package, as a user's program would.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Graph, Link } from "kedge";
import { emulator, transmitter } from "kedge/blocks";
import { RATE_1_2 } from "../test/support/paths.js";

export const SAMPLE_RATE = 1e6;

export function linkContents(sharedPilot) {
  const pilots = sharedPilot ? [1, 1, 2] : [1, 2, 3];
  return {
    version: 1,
    waveform: { kind: "single-carrier", samplesPerSymbol: 2, rolloff: 0.35, maxCarrierOffset: 750 },
    frame: { pilotSymbols: 64, codewords: 2, modulation: "qpsk", code: RATE_1_2, crc: 24 },
    users: pilots.map((pilot, index) => ({ name: "abc"[index], pilot, signature: [568, 193, 625][index] })),
  };
}

/** Three users at 8 dB, each with its own carrier and timing, on the air for five sixths of the time. */
export async function traffic(antennas, sharedPilot, bursts) {
  const link = new Link(linkContents(sharedPilot));
  const users = [
    { power: 1, carrierOffset: 300, delay: 0.3 },
    { power: 0.8, carrierOffset: -400, delay: 0.7 },
    { power: 0.6, carrierOffset: 100, delay: 1.2 },
  ];
  const [graph, chunks] = [new Graph(), []];
  graph
    .from(transmitter({ link, bursts, rate: SAMPLE_RATE }))
    .to(emulator({ antennas, snr: 8, users }))
    .each(({ samples }) => chunks.push(samples));
  await graph.run();
  return { link, chunks };
}

/** Runs `work` with a function that gives paths in a folder of its own, which is then removed. */
export async function inTempFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "kedge-bench-"));
  try {
    return await work((name) => join(folder, name));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
