// A radio at 20 MS/s passes sample 2³² in under four minutes.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { decodeBursts, eventLogSink, eventLogSource, findBursts, jsonLines } from "../../blocks/index.js";
import { defineSource, Graph, ports, z } from "../../src/index.js";
import { BurstThread } from "../../src/threads/burst-thread.js";
import { tempFolder } from "../support/files.js";
import { makeLink } from "../support/links.js";
import { OFDM_USERS, ofdmLink } from "../support/ofdm.js";
import { chunked, collect, joined, onAir, score } from "../support/streams.js";

const BURSTS = 3;
const CHUNK = [1000];

afterEach(() => vi.restoreAllMocks());

const essence = ({ user, sample, codeword, payload }) => ({
  user,
  sample,
  codeword,
  payload: typeof payload === "string" ? payload : Buffer.from(payload).toString("hex"),
});

test.each([
  ["a single carrier", makeLink({ pilots: [1, 1, 2] }), 1e6],
  ["OFDM", ofdmLink(), 7.68e6],
])("with %s, samples stay exact across 2³¹, 2³² and 2⁵², through a worker and in both logs", async (_, link, rate) => {
  const users = link.ofdm ? OFDM_USERS : [{}, {}, {}];
  const samples = joined(await onAir(link, { antennas: 4, snr: 20, users }, { bursts: BURSTS, rate }));
  const from = (first) => chunked(samples, CHUNK, { first, sampleRate: rate });
  const early = await collect(from(0), findBursts({ link }), decodeBursts({ link, workers: 1 }));
  expect(score(link, early, BURSTS)).toMatchObject({ lost: 0, wrong: 0 });
  // Each limit falls within the middle burst.
  const starts = [2 ** 31, 2 ** 32, 2 ** 52].map((limit) => limit - Math.floor(samples.columns / 2) + 1);
  const expected = starts.flatMap((start) => early.map((word) => essence({ ...word, sample: start + word.sample })));

  const handOver = vi.spyOn(BurstThread.prototype, "add");
  const lateOnWorker = () => new Set(handOver.mock.calls.map(([{ sample }]) => sample).filter((at) => at >= starts[0]));
  async function* open() {
    // A worker starts only once there has been work enough for it.
    for (; handOver.mock.calls.length === 0; await sleep(1)) yield* [...from(0), { kind: "gap", start: 0, lost: 1 }];
    for (const start of starts) {
      // With nothing else to do, it has room for all of these.
      while (handOver.mock.contexts[0].sent.length > 0) await sleep(1);
      yield* [{ kind: "gap", start, lost: 1 }, ...from(start)];
    }
  }
  const source = defineSource({ name: "late", description: "", output: ports.samples, settings: z.object({}), open });
  const [graph, path] = [new Graph(), tempFolder()];
  const codewords = graph
    .from(source())
    .to(findBursts({ link }))
    .to(decodeBursts({ link, workers: 2 }));
  codewords.to(jsonLines({ path: path("lines") }));
  codewords.to(eventLogSink({ path: path("log") }));
  await graph.run();

  const lines = readFileSync(path("lines"), "utf8").trim().split("\n");
  const logged = await collect(eventLogSource({ path: path("log") }));
  expect(lines.slice(-expected.length).map((line) => essence(JSON.parse(line)))).toEqual(expected);
  expect(logged.slice(-expected.length).map(essence)).toEqual(expected);
  expect(lateOnWorker().size).toBe(starts.length * BURSTS);
});
