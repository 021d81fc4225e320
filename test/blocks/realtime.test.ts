// Nothing here depends on how fast the machine is: the clock is faked, or arrival times are set by hand.
import { afterEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { decodeBursts, findBursts, realtime } from "../../blocks/index.js";
import { Pacer } from "../../src/dsp/pacer.js";
import { ComplexMatrix, defineSource, Graph, ports } from "../../src/index.js";
import { makeLink } from "../support/links.js";
import { chunked, collect, joined, onAir } from "../support/streams.js";

afterEach(() => vi.restoreAllMocks());

const silence = (count, size, options) =>
  chunked(ComplexMatrix.zeros(1, count), [size], { sampleRate: 1000, ...options });

test("pieces are short, and due when a radio would have them, gaps included", () => {
  const pacer = new Pacer(500, () => {});
  const pieces = silence(8, 8, { gaps: [4] }).flatMap((event) => pacer.schedule(event, 1000, 1));
  expect(pieces.map(({ event, due }) => [event.kind, event.start, due])).toEqual([
    ["chunk", 0, 1002],
    ["chunk", 2, 1004],
    ["gap", 4, 1104],
    ["chunk", 4, 1106],
    ["chunk", 6, 1108],
  ]);
});

test("samples that wait too long become one counted gap, which ends when the buffer is half empty", () => {
  const counted = [];
  const pacer = new Pacer(10, (gap) => counted.push(gap));
  const pieces = silence(20, 20).flatMap((event) => pacer.schedule(event, 0, 1));
  const events = pieces.flatMap((piece, index) => pacer.take(piece, index === 0 ? 2 : 20));
  expect(events.map(({ kind, start }) => `${kind} ${start}`)).toEqual([
    "chunk 0",
    "gap 14",
    "chunk 14",
    "chunk 16",
    "chunk 18",
  ]);
  expect(counted).toEqual([{ kind: "gap", start: 14, lost: 12 }]);
});

test("the block passes every sample on, and none before its time", async () => {
  const start = performance.now();
  const events = await collect(silence(120, 50), realtime({ speed: 2, buffer: 1000 }));
  expect(performance.now() - start).toBeGreaterThanOrEqual(60);
  expect(joined(events).columns).toBe(120);
});

test("a source that is slower than the clock overflows time and again, and not for ever", async () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (now += 0.5));
  function* open() {
    for (const chunk of silence(3000, 2)) {
      now += 4;
      yield chunk;
    }
  }
  const source = defineSource({ name: "slow", description: "", output: ports.samples, settings: z.object({}), open });
  const [graph, events] = [new Graph(), []];
  graph
    .from(source())
    .to(realtime())
    .each((event) => events.push(event));
  const { gaps, lostSamples } = await graph.run();
  expect(gaps).toBeGreaterThan(2);
  expect(lostSamples).toBeLessThan(1500);
  expect(joined(events).columns).toBe(3000 - lostSamples);
});

test("under overload the costly steps go first, then whole bursts; both are counted, and it recovers", async () => {
  // On one antenna, b is found only by cancelling a, which is a costly step.
  const link = makeLink({ pilots: [1, 2] });
  const channel = { antennas: 1, snr: 25, fading: "none", users: [{}, { power: 0.1 }] };
  const samples = joined(await onAir(link, channel, { bursts: 8, gap: 704 }));
  const lateness = [0, 0, 100, 100, 300, 300, 0, 0, 0];
  vi.spyOn(performance, "now").mockReturnValue(5000);
  function* open(_, { clock }) {
    // Each chunk ends some way into the silence after its burst.
    for (const [index, chunk] of chunked(samples.slice(1024), [2048]).entries()) {
      clock.arrival = 5000 - lateness[index];
      yield chunk;
    }
  }
  const source = defineSource({ name: "radio", description: "", output: ports.samples, settings: z.object({}), open });
  const [graph, verdicts] = [new Graph(), { a: [], b: [] }];
  const bursts = graph.from(source()).to(findBursts({ link }));
  // A second decoder sheds the same bursts, which count once.
  bursts.to(decodeBursts({ link, workers: 1, maxLatency: 0.2, detector: "mmse" }));
  bursts
    .to(decodeBursts({ link, workers: 1, maxLatency: 0.2 }))
    .each(({ user, codeword, ok, miss }) => codeword === 0 && verdicts[user].push(miss === "dropped" ? miss : ok));
  const counters = await graph.run();
  expect(verdicts.a).toEqual([true, true, true, true, "dropped", "dropped", true, true]);
  expect(verdicts.b).toEqual([true, true, false, false, "dropped", "dropped", true, true]);
  expect(counters).toMatchObject({ bursts: 8, hurriedBursts: 2, droppedBursts: 2, peakQueueDepth: 1, queueDepth: 0 });
  // A burst's last sample came 1,024 samples before its chunk's.
  expect(counters.medianLatency).toBeCloseTo(0.001024, 4);
  expect(counters.p99Latency).toBeCloseTo(0.101024, 3);
});
