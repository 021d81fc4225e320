// Changing and measuring a graph while it runs.
import { performance } from "node:perf_hooks";
import { afterEach, expect, test, vi } from "vitest";
import { decodeBursts, emulator, findBursts, realtime, transmitter } from "../../../blocks/index.js";
import { ComplexMatrix, defineOperator, Graph, KedgeError, map, port, ports, z } from "../../../src/index.js";
import { energy } from "../../../src/kernels/complex-algebra.js";
import { makeLink } from "../../support/links.js";
import { sourceOf } from "../../support/running.js";
import { chunked, joined, onAir } from "../../support/streams.js";

afterEach(() => vi.restoreAllMocks());

const numbers = port("numbers");
const scale = defineOperator({
  name: "scale",
  description: "",
  input: numbers,
  output: numbers,
  settings: z.strictObject({ factor: z.number().max(100).default(1), offset: z.number().default(0) }),
  live: ["factor"],
  check({ factor }) {
    if (factor === 13) throw new KedgeError("Unlucky.");
  },
  create(_settings, _context, live) {
    live.onChange(async ({ factor }) => {
      if (factor === 7) throw new KedgeError("The hardware says no.");
      if (factor === 2.2) live.report({ factor: 2 });
    });
    return map((value) => value * live.current.factor);
  },
});

test("a change is checked like the first settings, and one that is refused changes nothing", async () => {
  const changes = [{ factor: 3 }, { factor: 101 }, { offset: 1 }, { factor: 13 }, { factor: 7 }, { factor: 2.2 }, {}];
  const [graph, seen, refusals] = [new Graph(), [], []];
  graph
    .from(sourceOf(numbers, Array(changes.length).fill(1)))
    .to(scale())
    .each((value) =>
      graph.change("scale", changes[seen.push(value) - 1]).catch(({ message }) => refusals.push(message)),
    );
  await graph.run();
  expect(seen).toEqual([1, 3, 3, 3, 3, 3, 2]);
  expect(refusals).toEqual([
    "factor: This must be at most 100, not 101.",
    "offset: This is not a live setting. The choices are factor.",
    "Unlucky.",
    "The hardware says no.",
  ]);
  await expect(graph.change("scal", {})).rejects.toThrow('No block is called "scal". Did you mean "scale"?');
  await expect(graph.change("given", { a: 1 })).rejects.toThrow("No setting of given can change");
});

test("the meter gives each block its own time, and measures nothing while it is off", async () => {
  let now = 0;
  vi.spyOn(performance, "now").mockImplementation(() => now + performance.nodeTiming.idleTime);
  const take = (milliseconds, value) => {
    now += milliseconds;
    return value;
  };
  const slow = defineOperator({ ...scale.declaration, create: () => map((value) => take(20, value)) });
  const graph = new Graph();
  graph
    .from(
      sourceOf(numbers, {
        *[Symbol.iterator]() {
          for (const value of [1, 2, 3]) yield take(1, value);
        },
      }),
    )
    .to(slow())
    .each(() => take(300));
  graph.tap("scale", () => take(4000));
  const usage = () => graph.blocks.map(({ usage }) => [usage.sent, Math.round(usage.busyMs)]);
  await graph.run();
  expect(usage().flat()).toEqual([0, 0, 0, 0, 0, 0]);
  graph.meter.on = true;
  await graph.run();
  expect(usage()).toEqual([
    [3, 3],
    [3, 60],
    [0, 900],
  ]);
  expect(graph.meter.watchers.busyMs).toBeCloseTo(12000);
});

test("when messages come fast the meter times a sample of them, and still counts them all", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now + performance.nodeTiming.idleTime);
  const graph = new Graph();
  graph.from(sourceOf(numbers, Array(4000).fill(1))).each(() => now++);
  graph.meter.on = true;
  await graph.run();
  const [readings, [source, sink]] = [clock.mock.calls.length, graph.blocks];
  graph.meter.adapt(0.5);
  await graph.run();
  expect(source.usage.sent).toBe(8000);
  expect(Math.abs(sink.usage.busyMs - 8000)).toBeLessThan(700);
  expect(clock.mock.calls.length - readings).toBeLessThan(readings / 3);
});

test("the detector changes between bursts, on every thread, and none is lost", async () => {
  const link = makeLink();
  const bursts = [];
  const finding = new Graph();
  finding
    .from(sourceOf(ports.samples, await onAir(link, { antennas: 4, snr: 20 }, { bursts: 1 })))
    .to(findBursts({ link }))
    .each((burst) => bursts.push(burst));
  await finding.run();

  // A burst that comes back later than it was sent went to the other thread.
  const [graph, wanted, got] = [new Graph(), [], []];
  async function* send() {
    for (const detector of ["mmse", "dlmv"]) {
      await graph.change("decode-bursts", { detector });
      for (let away = 0; away < 20; away += Number(got.length < wanted.length)) {
        wanted.push(detector, detector);
        yield bursts[0];
      }
    }
  }
  graph
    .from(sourceOf(ports.bursts, send()))
    .to(decodeBursts({ link, workers: 2 }))
    .each(({ detector }) => got.push(detector));
  await graph.run();
  expect(got).toEqual(wanted);
});

test("the emulator takes a new SNR and new powers, and refuses other users", async () => {
  const link = makeLink();
  const powerAfter = async (changes) => {
    const [graph, chunks] = [new Graph(), []];
    graph
      .from(transmitter({ link, bursts: 12 }))
      .to(emulator({ fading: "none", users: [{ power: 1 }] }))
      .each((chunk) => chunks.push(chunk) === 1 && graph.change("emulator", changes));
    await graph.run();
    return energy(joined(chunks.slice(3)));
  };
  expect((await powerAfter({ users: [{ power: 4 }] })) / (await powerAfter({}))).toBeCloseTo(4, 3);
  const noise = (snr) => powerAfter({ users: [{ power: 0 }], snr });
  expect((await noise(0)) / (await noise(10))).toBeCloseTo(10, 3);
  await expect(powerAfter({ users: [{ delay: 3 }] })).rejects.toThrow("users: Only the powers");
});

test("a paused stream waits, loses nothing, and goes on at its new speed", async () => {
  const [graph, events] = [new Graph(), []];
  // At its first speed this would take days.
  graph
    .from(sourceOf(ports.samples, chunked(ComplexMatrix.zeros(1, 1000), [500], { sampleRate: 1 })))
    .to(realtime({ speed: 1e-3, paused: true, lossless: true, buffer: 1e-3 }))
    .each((event) => events.push(event));
  const running = graph.run();
  await graph.change("realtime", { speed: 1e5 });
  await new Promise((resolve) => setTimeout(resolve, 120));
  expect(events).toEqual([]);
  await graph.change("realtime", { paused: false });
  expect(await running).toEqual({});
  expect(joined(events).columns).toBe(1000);
});

test("a watched graph says how near the search came to a pilot", async () => {
  const run = async (on) => {
    const graph = new Graph();
    graph
      .from(transmitter({ link: makeLink({ pilots: [2] }), bursts: 5 }))
      .to(emulator({ antennas: 4, snr: 10 }))
      .to(findBursts({ link: makeLink({ pilots: [1] }) }));
    graph.meter.on = on;
    return graph.run();
  };
  expect(await run(false)).toEqual({ sentBursts: 5 });
  const { missedShare, missedThreshold } = await run(true);
  expect(missedShare).toBeGreaterThan(0.1);
  expect(missedShare).toBeLessThan(missedThreshold);
});
