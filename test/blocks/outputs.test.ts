import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { pack, unpackMultiple } from "msgpackr";
import { expect, onTestFinished, test, vi } from "vitest";
import { eventLogSink, eventLogSource, payloadSink, udpSink } from "../../blocks/index.js";
import { ports } from "../../src/graph/ports.js";
import { tempFolder } from "../support/files.js";
import { runSource, sourceOf } from "../support/running.js";

const good = (user, ...bytes) => ({ user, sample: 2 ** 40, codeword: 0, ok: true, payload: Uint8Array.from(bytes) });
const CODEWORDS = [
  { ...good("a", 1, 2), sinr: Infinity, carrierOffset: -0.1, detector: "mmse", constellation: Float32Array.of(0.1, 1) },
  good("é", 3),
  { user: "a", sample: 9, codeword: 1, ok: false, guess: Uint8Array.of(7), iterations: 50 },
  { user: "a", sample: 9, codeword: 0, ok: false, miss: "no-pilot" },
  good("a", 4),
];
const into = (sink, codewords = CODEWORDS) =>
  runSource(sourceOf(ports.codewords, codewords), (outlet) => void outlet.to(sink));

test.each([
  [undefined, [1, 2, 3, 4], [expect.stringMatching(/lack 1 codeword/)]],
  [["é"], [3], []],
])("the payloads of %j go to a file, and those missing are counted", async (users, bytes, expected) => {
  const path = tempFolder()("payloads");
  const { warnings } = await into(payloadSink({ path, users }));
  expect([[...readFileSync(path)], warnings]).toEqual([bytes, expected]);
  expect(() => payloadSink({ path })).toThrow(/already exists/);
});

test("each payload is one datagram", async () => {
  const listener = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void listener.close());
  await once(listener, "listening");
  const received = [];
  listener.on("message", (bytes) => received.push([...bytes]));
  await into(udpSink({ address: `127.0.0.1:${listener.address().port}`, users: ["a"] }));
  await vi.waitUntil(() => received.length >= 2);
  expect(received).toEqual([[1, 2], [4]]);
});

test.each(["localhost", "localhost:0", "localhost:65536", "::1:5"])("the address %s is refused", (address) => {
  expect(() => udpSink({ address })).toThrow(/host:port/);
});

async function logged(codewords) {
  const path = tempFolder()("run.events");
  await into(eventLogSink({ path }), codewords);
  return path;
}

test("an event log is plain MessagePack with a version, and reads back as it was", async () => {
  const many = Array.from({ length: 150 }, () => CODEWORDS).flat();
  const path = await logged(many);
  expect(readFileSync(path).toString("latin1", 0, 30)).toBe("\x82\xa6format\xackedge-events\xa7version\x01");
  expect(unpackMultiple(readFileSync(path)).at(-1)).toEqual({ event: "end", counters: {} });
  expect(await runSource(eventLogSource({ path }))).toEqual({ output: many, counters: {}, warnings: [] });
});

test("a log cut off anywhere gives its whole events, and a warning", async () => {
  const path = await logged(CODEWORDS);
  const bytes = readFileSync(path);
  const counts = new Set();
  for (let length = 30; length < bytes.length; length += 3) {
    writeFileSync(path, bytes.subarray(0, length));
    const { output, warnings } = await runSource(eventLogSource({ path }));
    expect([output, warnings]).toEqual([CODEWORDS.slice(0, output.length), [expect.stringMatching(/cut off/)]]);
    counts.add(output.length);
  }
  expect([...counts]).toEqual([0, 1, 2, 3, 4, 5]);
});

const HEADER = { format: "kedge-events", version: 1 };
const replay = (values) =>
  runSource(eventLogSource({ path: tempFolder({ log: Buffer.concat(values.map((value) => pack(value))) })("log") }));

test("events of a later release are skipped, and the totals come back", async () => {
  const events = [HEADER, { event: "weather" }, { event: "end", counters: { bursts: 3 } }];
  expect(await replay(events)).toEqual({ output: [], counters: { bursts: 3 }, warnings: [] });
});

test.each([
  [[], /is not a Kedge event log/],
  [["text"], /is not a Kedge event log/],
  [[{ ...HEADER, version: 2 }], /of version 2, and this Kedge reads version 1/],
  [[HEADER, { event: "codeword", user: 5 }], /damaged at event 1\. user: /],
])("the log %j is refused", async (values, message) => {
  await expect(replay(values)).rejects.toThrow(message);
});
