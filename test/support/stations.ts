import { emulator } from "../../blocks/emulator.js";
import { transmitter } from "../../blocks/transmitter.js";
import { Random } from "../../src/dsp/random.js";
import { chunkOf } from "../../src/dsp/stream.js";
import { Graph } from "../../src/graph/graph.js";
import { complexNoise } from "../../src/lab/ideal-burst.js";

export const RATE = 1e6;

/** What one station receives, through a channel of its own, with its own clock and first sample. */
export async function receivedAt(site, link, { bursts, antennas = 4, snr }) {
  const users = link.users.map(({ streams }, user) => ({
    streams,
    delay: [0.3, 5.6, 11.2][site] + user,
    clockError: [0, 40, -35][site],
    carrierOffset: [200, -300, 50][site],
  }));
  const early = [4, 1500, 3456][site];
  const [graph, chunks] = [new Graph(), [chunkOf(complexNoise(new Random(site), antennas, early, 0.1), 0, RATE)]];
  graph
    .from(transmitter({ link, bursts, rate: RATE }))
    .to(emulator({ antennas, snr, seed: site, users }))
    .each(({ samples, start }) => chunks.push(chunkOf(samples.keep(), early + start, RATE)));
  await graph.run();
  return chunks;
}

/** As cf32, with the antennas interleaved. */
export function rawBytes(chunks) {
  return Buffer.concat(
    chunks.map(({ samples: { parts } }) => {
      const floats = new Float32Array(parts.rows * parts.columns);
      return Buffer.from(floats.map((_, i) => parts.get(i % parts.rows, Math.floor(i / parts.rows))).buffer);
    }),
  );
}
