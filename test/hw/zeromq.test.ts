import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { transmitter, zeromqSink, zeromqSource } from "../../blocks/index.js";
import { readMessage, writeHeader } from "../../hw/zeromq/message.js";
import { Numbering } from "../../hw/zeromq/numbering.js";
import { KedgeError } from "../../src/config/errors.js";
import { defineSource } from "../../src/graph/block.js";
import { ports } from "../../src/graph/ports.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { startKedge } from "../support/cli.js";
import { tempFolder } from "../support/files.js";
import { makeLink } from "../support/links.js";
import { fromRoot, SHARED_PILOT_LINK } from "../support/paths.js";
import { runSource } from "../support/run-source.js";
import { chunked, collect, joined } from "../support/streams.js";
import { needs } from "../support/system.js";

const PYTHON = "/usr/bin/python3";
const FIND = "import importlib.util as u; assert u.find_spec('gnuradio')";
let python = null;
afterAll(() => python?.child.kill());

/** Asks test/support/gnu_radio.py for something. */
async function gnuRadio(context, request) {
  if (!python) {
    needs(context, spawnSync(PYTHON, ["-c", FIND]).status === 0, "GNU Radio (Debian's gnuradio)");
    const child = spawn(PYTHON, [fromRoot("test/support/gnu_radio.py")], { stdio: ["pipe", "pipe", "inherit"] });
    python = { child, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
  }
  if (request.do === "send") onTestFinished(() => gnuRadio(context, { do: "stop" }));
  python.child.stdin.write(`${JSON.stringify(request)}\n`);
  for (;;) {
    const { value } = await python.lines.next();
    if (value.startsWith("reply ")) return JSON.parse(value.slice(6));
  }
}

/** Receives until there are `count` samples. */
function receive(settings, count, each = () => {}) {
  const stopper = new AbortController();
  function check(event, index) {
    if (event.start + event.samples?.columns >= count) stopper.abort();
    return each(event, index);
  }
  return runSource(zeromqSource({ rate: 1e6, ...settings }), { each: check, signal: stopper.signal });
}

const ramp = (channels, count) =>
  ComplexMatrix.from(
    Array.from({ length: channels }, () => Array.from({ length: count }, (_, n) => n)),
    Array.from({ length: channels }, (_, channel) => new Array(count).fill(channel)),
  );
const socketIn = (at) => `ipc://${at("socket")}`;

const replay = (events, live) =>
  defineSource({
    name: "replay",
    description: "Gives some events",
    output: ports.samples,
    settings: z.object({}),
    open(_, { clock }) {
      if (live) clock.arrival = 0;
      return events;
    },
  })();

describe("from GNU Radio", () => {
  test.for([false, true])("push to pull, with tags %s, gives every sample", async (tags, context) => {
    const address = await gnuRadio(context, { do: "send", pattern: "push", count: 5000, channels: 3, tags });
    const { events, counters } = await receive({ address, channels: 3, tags }, 5000);
    expect(joined(events).parts.data.join()).toBe(ramp(3, 5000).parts.data.join());
    expect(counters).toEqual({ samples: 5000 });
  });

  test.for([
    [false, ""],
    [true, ""],
    [false, "iq"],
    [true, "iq"],
  ])("pub to sub, with tags and key %j, gives an unbroken stream", async ([tags, key], context) => {
    const address = await gnuRadio(context, { do: "send", pattern: "pub", count: 4096, repeat: true, tags, key });
    const { events, gaps } = await receive({ address, pattern: "sub", tags, key }, 6000);
    const values = joined(events).real();
    expect(gaps).toEqual([]);
    expect(values.findIndex((value, t) => value !== (values[0] + t) % 4096)).toBe(-1);
  });

  test("a radio's rx_time tags show where it overflowed, and by how much", async (context) => {
    const times = [
      [0, 1_700_000_000, 0.999],
      [1500, 1_700_000_001, 0.0005],
      [2345, 1_700_000_001, 0.001_845],
    ];
    const address = await gnuRadio(context, { do: "send", pattern: "push", count: 5000, tags: true, times });
    const { gaps, counters } = await receive({ address, tags: true }, 5000);
    expect(gaps).toEqual([{ kind: "gap", start: 2345, lost: 500 }]);
    expect(counters).toEqual({ samples: 5000, gaps: 1, lostSamples: 500 });
  });

  test("a subscriber that stalls drops what it can't hold, and counts it with no need of tags", async (context) => {
    const address = await gnuRadio(context, { do: "send", pattern: "pub", count: 4096, repeat: true });
    const source = zeromqSource({ address, pattern: "sub", rate: 200e3, buffer: 0.02 });
    const each = (_, index) => index === 1 && sleep(300);
    const { events, gaps } = await runSource(source, { each, samplesAfterGap: 1 });
    const [values, [{ start, lost }]] = [joined(events).real(), gaps];
    expect(lost).toBeGreaterThan(0);
    expect(values[start]).toBe((values[0] + start + lost) % 4096);
  });

  test.for([
    [{ tags: true }, {}, /sender passes tags, and this end expects none. Set tags: true/],
    [{}, { tags: true }, /expects tags, and the sender passes none. Set tags: false/],
    [{ count: 700 }, { channels: 251 }, /can't hold complex floats for 251 channels.*vector length 251/],
  ])("ends that disagree, %j and %j, get a clear message", async ([sender, receiver, message], context) => {
    const address = await gnuRadio(context, { do: "send", pattern: "push", count: 2000, ...sender });
    expect((await receive({ address, ...receiver }, 2000)).error).toMatch(message);
  });
});

describe("to GNU Radio", () => {
  const events = chunked(ramp(2, 3000), [700, 5], { gaps: [1410] });
  const timeTags = [
    [0, "rx_time", [0, 0]],
    [0, "rx_rate", 1e6],
    [1410, "rx_time", [0, 0.001_51]],
    [1410, "rx_rate", 1e6],
  ];

  test.for([
    ["push", "pull", false, ""],
    ["push", "pull", true, ""],
    ["pub", "sub", false, "iq"],
    ["pub", "sub", true, ""],
  ])("%s to %s, with tags %s, gives every sample", async ([pattern, theirs, tags, key], context) => {
    const address = socketIn(tempFolder());
    const request = { do: "receive", pattern: theirs, address, count: 3000, channels: 2, tags, key };
    const [received, { said }] = await Promise.all([
      gnuRadio(context, request),
      runSource(replay(events), { sink: zeromqSink({ address, pattern, tags, key }) }),
    ]);
    expect(received.parts.join()).toBe(Array.from({ length: 3000 }, (_, n) => [n, 0, n, 1]).join());
    expect(received.tags).toEqual(tags ? timeTags : []);
    expect(said).toContain(`vector length 2 and Pass Tags ${tags ? "Yes" : "No"}`);
  });
});

test("from Kedge to Kedge a gap keeps its place and length, and an idle sender ends the stream", async () => {
  const address = socketIn(tempFolder());
  const events = chunked(ramp(1, 40_000), [30_000], { gaps: [1000] });
  const [{ gaps, counters, error }] = await Promise.all([
    receive({ address, tags: true, bind: true, idle: 1 }, Infinity),
    runSource(replay(events), { sink: zeromqSink({ address, tags: true, bind: false }) }),
  ]);
  expect(gaps).toEqual([{ kind: "gap", start: 1000, lost: 100 }]);
  expect([counters.samples, error]).toEqual([40_000, undefined]);
});

test("a command doesn't exit until a slow receiver has everything", async () => {
  const { Pull } = await import("zeromq");
  const socket = new Pull({ receiveHighWaterMark: 1, receiveTimeout: 30_000 });
  onTestFinished(() => socket.close());
  await socket.bind("tcp://127.0.0.1:*");
  const out = { type: "zeromq-sink", address: socket.lastEndpoint, bind: false };
  const blocks = { sender: { type: "transmitter", bursts: 250 }, out };
  const graph = JSON.stringify({ version: 1, link: SHARED_PILOT_LINK, blocks, connections: [["sender", "out"]] });
  const { child, done } = startKedge(["run", tempFolder({ "graph.yaml": graph })("graph.yaml")]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const expected = joined(await collect(transmitter({ link: SHARED_PILOT_LINK, bursts: 250 }))).columns * 3 * 8;
  let bytes = (await socket.receive())[0].length;
  await sleep(2000);
  while (bytes < expected) bytes += (await socket.receive())[0].length;
  expect([bytes, (await done).status]).toEqual([expected, 0]);
});

test("with nobody there, a live stream goes on and counts what wasn't sent, and any other waits until stopped", async () => {
  const sink = () => zeromqSink({ address: socketIn(tempFolder()) });
  const live = await runSource(replay(chunked(ramp(1, 500), [100]), true), { sink: sink() });
  expect(live).toMatchObject({ counters: { unsentSamples: 500 }, said: expect.stringMatching(/wasn't ready for 500/) });
  const waiting = await runSource(transmitter({ link: makeLink() }), {
    sink: sink(),
    signal: AbortSignal.timeout(200),
  });
  expect(waiting.error).toBeUndefined();
  expect(waiting.events.length).toBeLessThanOrEqual(1);
});

test("a sender whose vectors are longer than the channels is refused", () => {
  const numbering = new Numbering(1e6, 4);
  const take = (offset) => [...numbering.stretches({ offset, tags: [] }, 200)];
  take(0);
  expect(() => take(100)).toThrow("vector length is 8, but channels is 4");
});

test("an address that can't be used is named", async () => {
  expect(() => zeromqSink({ address: "127.0.0.1:5555" })).toThrow(/Write this as tcp:\/\/HOST:PORT/);
  const address = `ipc://${tempFolder()("no/where")}`;
  expect((await receive({ address, bind: true }, 1)).error).toMatch(/Cannot listen on ipc:.*no\/where: no such/);
});

test("a damaged header is read or refused, and never anything else", () => {
  const tags = [{ offset: 5, key: "rx_time", value: [1n, 0.5, ["nested", null, true]] }];
  const whole = Buffer.concat([writeHeader({ offset: 5, tags }), Buffer.alloc(16)]);
  expect(readMessage(whole, true, 2)).toEqual({ header: { offset: 5, tags }, samples: Buffer.alloc(16) });
  const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.oneof(fc.nat(13), fc.nat(255))), { maxLength: 4 });
  const property = fc.property(edits, fc.nat(40), fc.boolean(), (changes, cut, expectsTags) => {
    const bytes = Buffer.from(whole.subarray(0, whole.length - cut));
    for (const [at, value] of changes) bytes[at] = value;
    try {
      return readMessage(bytes, expectsTags, 1).samples.length % 8 === 0;
    } catch (error) {
      return error instanceof KedgeError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
