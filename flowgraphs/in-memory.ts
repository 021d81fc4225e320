// Whole graphs as single calls, for scripts that hold their samples in memory.
import type { z } from "zod";
import { emulator } from "../blocks/emulator.js";
import { memorySource, type Samples } from "../blocks/memory-source.js";
import { KedgeError } from "../src/config/errors.js";
import { joinChunks } from "../src/dsp/join.js";
import type { Chunk } from "../src/dsp/stream.js";
import { Graph, type RunOptions } from "../src/graph/graph.js";
import type { ComplexMatrix } from "../src/kernels/matrix.js";
import type { Link } from "../src/link/link.js";
import type { Codeword } from "../src/receive/codeword.js";
import { type ReceiverSettings, receiver } from "./receiver.js";

/** One matrix has no place for a gap, so the emulator's overflows are left out. */
type ChannelSettings = Omit<z.input<typeof emulator.declaration.settings>, "dropInterval" | "dropLength">;

/** What `kedge decode` would print for these samples. The `rate` may be left out if the link has one. */
export async function decodeSamples(
  samples: Samples,
  link: Link,
  { rate = link.description.rate, ...settings }: ReceiverSettings & { rate?: number | string } = {},
  options?: RunOptions,
): Promise<Codeword[]> {
  if (rate === undefined) throw new KedgeError("rate: This is missing, and the link gives no sample rate either.");
  const graph = new Graph();
  const codewords: Codeword[] = [];
  receiver(graph.from(memorySource({ samples, rate })), link, settings).each((codeword) => codewords.push(codeword));
  await graph.run(options);
  return codewords;
}

/** What the antennas get, a row each, when each row of `sent` goes through the `emulator` block. */
export async function emulateChannel(
  sent: Samples,
  { rate, ...settings }: ChannelSettings & { rate: number | string },
): Promise<ComplexMatrix> {
  if ("dropInterval" in settings) throw new KedgeError("dropInterval: Overflows leave gaps, which need a graph.");
  const graph = new Graph();
  const chunks: Chunk[] = [];
  graph
    .from(memorySource({ samples: sent, rate }))
    .to(emulator(settings))
    .each((event) => event.kind === "chunk" && chunks.push(event));
  await graph.run();
  if (chunks.length === 0) throw new KedgeError("There are no samples to send.");
  return joinChunks(chunks);
}
