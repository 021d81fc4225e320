import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeEach, expect, test, vi } from "vitest";
import { z } from "zod";
import { radioSink, radioSource, transmitter } from "../../blocks/index.js";
import { Radio } from "../../hw/index.js";
import { defineSink } from "../../src/graph/block.js";
import { ports } from "../../src/graph/ports.js";
import { tempFolder } from "../support/files.js";
import { makeLink } from "../support/links.js";
import { jumpsIn, testRadio, useTestDriver } from "../support/radio.js";
import { runSource } from "../support/run-source.js";
import { collect, joined } from "../support/streams.js";

beforeEach(useTestDriver);

const RATE = 100e3;
const receive = (faults, settings, options) =>
  runSource(
    radioSource({ device: testRadio(faults), rate: RATE, duration: options?.samplesAfterGap ? 20 : 0.2, ...settings }),
    options,
  );
const callsIn = (log) => readFileSync(log, "utf8").trimEnd().split("\n");

test("every setting reaches the driver, and the rate is the one that it really gives", async () => {
  const log = tempFolder()("log");
  const { events, counters } = await receive(
    { channels: 3, clock: 1.03e6, log },
    {
      channelList: "2,0",
      frequency: "915M",
      gain: "agc, 30 dB",
      antenna: ["rx2", "TX/RX"],
      bandwidth: "1.5 MHz",
      clockSource: "external",
      timeSource: "external",
      driverSettings: "biastee=true",
      streamArgs: "WIRE=sc8",
    },
  );
  expect(callsIn(log).join("; ")).toBe(
    "open; clock external; time external; setting biastee true; bandwidth 2 1500000; bandwidth 0 1500000; " +
      "frequency 2 915000000; frequency 0 915000000; antenna 2 RX2; antenna 0 TX/RX; gain 0 30; receive WIRE=sc8; " +
      "start; close",
  );
  expect(events[0].sampleRate).toBe(103e3);
  expect([0, 1].map((row) => events[0].samples.im(row, 0))).toEqual([2, 0]);
  expect(counters).toEqual({ samples: 20_600 });
});

test.each([
  [{ absent: 1 }, {}, /No radio matches "driver=kedgetest.*kedge devices/],
  [{ busy: 1 }, {}, /Cannot open the radio .*claimed by another program/],
  [{}, { antenna: "RX1" }, /has no antenna "RX1". Did you mean "RX2"/],
  [{}, { frequency: 915 }, /takes a frequency of 50 MHz to 6 GHz, not 915 Hz/],
  [{ channels: 3 }, { gain: [1, 2] }, /gain: Give one value, or one for each channel \(3\), not 2/],
])("a radio with %j refuses %j in one sentence", async (faults, settings, message) => {
  expect((await receive(faults, settings)).error).toMatch(message);
});

test("a two-channel radio gets a timed start, again when that was too late, and a remote one gets TCP", async () => {
  const log = tempFolder()("log");
  const { events, gaps } = await receive({ channels: 2, timed: 1, late: 1, remote: "here", log });
  expect(callsIn(log)).toEqual(["open", "receive remote:prot=tcp", "start timed", "start timed", "close"]);
  expect([gaps, jumpsIn(events)]).toEqual([[], []]);
});

test("channels are aligned after an overflow that set them apart, and the loss is counted exactly", async () => {
  const faults = { channels: 2, timed: 1, overflowAt: 3000, skew: 7 };
  const { events, gaps, counters } = await receive(faults, {}, { samplesAfterGap: 2000 });
  expect(gaps).toMatchObject([{ start: 3000 }]);
  expect(jumpsIn(events)).toEqual(gaps);
  expect(counters).toMatchObject({ gaps: 1, lostSamples: gaps[0].lost });
});

test("timestamps show a loss that has no error code, through short, empty and timed-out reads", async () => {
  const { events, gaps, counters } = await receive({ ragged: 1, dropAt: 5001, lose: 3 });
  expect(gaps).toEqual([{ kind: "gap", start: 5001, lost: 3 }]);
  expect(jumpsIn(events)).toEqual(gaps);
  expect(counters).toEqual({ samples: 19_997, gaps: 1, lostSamples: 3 });
});

test.each(["none", "zero", "random", "ticks", "count"])(
  "timestamps of the kind %s make no false gap, and an overflow still makes one",
  async (time) => {
    const { events, gaps, said } = await receive(
      { time, overflowAt: 12_000, lose: 5000 },
      {},
      { samplesAfterGap: 2000 },
    );
    expect(gaps).toMatchObject([{ start: 12_000 }]);
    expect(jumpsIn(events)).toMatchObject([{ start: 12_000 }]);
    // An estimate from the computer's clock, which a busy machine can only make longer.
    expect(gaps[0].lost).toBeGreaterThan(2500);
    expect(said.match(/no usable timestamps/g)?.length).toBe(time === "count" ? undefined : 1);
  },
);

test("a graph that stalls loses whole stretches, counted exactly, and knows how old each chunk is", async () => {
  const ages = [];
  const sink = defineSink({
    name: "ages",
    description: "Notes the age of each chunk",
    input: ports.samples,
    settings: z.object({}),
    open: (_, { clock }) => ({ write: () => ages.push(performance.now() - clock.arrival) }),
  })();
  const each = (_, count) => count === 3 && sleep(400);
  const { events, gaps, said } = await receive({}, { buffer: 0.04 }, { each, sink, samplesAfterGap: 2000 });
  expect(gaps[0].start).toBeLessThanOrEqual(3 * 400 + 4000);
  expect(jumpsIn(events)).toEqual(gaps);
  expect(Math.max(...events.map(({ samples }) => samples?.columns ?? 0))).toBe(400);
  expect(Math.min(...ages)).toBeGreaterThanOrEqual(0);
  expect(ages[3]).toBeGreaterThan(200);
  expect(said.match(/faster than they are used.*--buffer/g)).toHaveLength(1);
});

test.each([
  ["error", /STREAM_ERROR/],
  ["timeout", /TIMEOUT/],
  ["throw", /USB transfer failed/],
])("a radio that is unplugged (%s) is reported after its last sample, and released", async (unplug, reason) => {
  const log = tempFolder()("log");
  const { counters, error } = await receive({ unplugAt: 1234, unplug, log }, { timeout: 0.2 });
  expect(error).toMatch(/stopped giving samples .*Is it unplugged\?/);
  expect(error).toMatch(reason);
  expect(counters).toEqual({ samples: 1234 });
  expect(callsIn(log).at(-1)).toBe("close");
});

test("gain and frequency change while it runs, and are restored when it reconnects", async () => {
  const log = tempFolder()("log");
  const device = testRadio({ channels: 2, unplugAt: 4000, unplug: "throw", away: 300, log });
  const radio = await Radio.open({ device, rate: RATE, gain: 10, reconnect: true });
  await radio.setGain(20, 1);
  async function each({ kind }) {
    if (kind !== "gap") return;
    await expect(radio.setGain(99)).rejects.toThrow(/takes a gain of 0 dB to 60 dB, not 99 dB/);
    await radio.setGain("agc", 0);
    await radio.setFrequency(433e6);
  }
  await radio.setFrequency(868e6);
  const { gaps, said, error } = await runSource(radioSource({ radio }), { each, samplesAfterGap: 2000 });
  await radio.close();
  expect(error).toBeUndefined();
  expect(said).toMatch(/Waiting for it to come back.*is back/s);
  expect(gaps).toMatchObject([{ start: 4000 }]);
  expect(gaps[0].lost).toBeGreaterThan(0.25 * RATE);
  expect(callsIn(log).join("; ")).toMatch(
    /close; open; .*frequency 1 868000000; gain 0 10; gain 1 20; .*433000000; close$/,
  );
  expect(radio.tuning).toMatchObject({ frequency: 433e6, gains: ["agc", 20] });
});

test("a source that waits for a silent radio ends, and releases it, when the graph stops", async () => {
  const log = tempFolder({ log: "" })("log");
  const stopper = new AbortController();
  const running = receive({ unplugAt: 0, unplug: "timeout", log }, { timeout: 1000 }, { signal: stopper.signal });
  await vi.waitUntil(() => callsIn(log).includes("start"), { timeout: 30_000 });
  stopper.abort();
  expect(await running).toMatchObject({ events: [], error: undefined });
  await vi.waitUntil(() => callsIn(log).at(-1) === "close", { timeout: 30_000 });
});

const link = makeLink({ pilots: [1, 2] });
const transmit = (faults, sending, settings) =>
  runSource(transmitter({ link, bursts: 10, rate: RATE, ...sending }), {
    sink: radioSink({ device: testRadio({ channels: 2, ...faults }), frequency: "915M", ...settings }),
  });
const floatsIn = (path) => new Float32Array(Uint8Array.from(readFileSync(path)).buffer);

test("every sample is sent through short writes, from a timed start, and has left before the radio closes", async () => {
  const at = tempFolder();
  const faults = { air: at("air"), log: at("log"), ragged: 1, underflowAt: 900 };
  const { events, counters, said } = await transmit(faults, { peak: 0.9 }, { gain: 12 });
  const [{ parts }, air] = [joined(events), floatsIn(at("air"))];
  expect(air.length).toBeGreaterThanOrEqual(4 * parts.columns);
  expect(air.findIndex((x, i) => x !== (i < 4 * parts.columns ? parts.get(i % 4, i >> 2) : 0))).toBe(-1);
  expect(callsIn(at("log")).slice(-4)).toEqual(["gain 1 12", "transmit ", "send timed", "close"]);
  expect(counters).toMatchObject({ underflows: 1, clippedSentSamples: 0 });
  expect(said).toMatch(/ran out of samples 1 time/);
});

test("samples beyond full scale are clipped, and counted", async () => {
  const air = tempFolder()("air");
  const { counters, said } = await transmit({ air }, { peak: 3 });
  expect(floatsIn(air).reduce((most, x) => Math.max(most, Math.abs(x)))).toBe(127 / 128);
  expect(counters.clippedSentSamples).toBeGreaterThan(1000);
  expect(said).toMatch(/Clipped [\d,]+ samples/);
});

test.each([
  [{ channels: 1 }, /can transmit on 1 of the 2 channels that this needs: one for each stream/],
  [{ unplugAt: 2000 }, /stopped taking samples \(STREAM_ERROR\)/],
  [{ unplugAt: 2000, unplug: "timeout" }, /stopped taking samples \(TIMEOUT\)/],
])("transmitting on a radio with %j ends with the reason", async (faults, message) => {
  expect((await transmit(faults, {}, { timeout: 0.2 })).error).toMatch(message);
});

test.each([
  ["qpsk", 1, 0.35],
  ["qpsk", 2, 0.1],
  ["qam16", 5, 0.35],
])(
  "%s at %i samples per symbol comes near its peak and never passes it",
  async (modulation, samplesPerSymbol, rolloff) => {
    const shaped = makeLink({ waveform: { samplesPerSymbol, rolloff }, frame: { modulation } });
    const { data } = joined(await collect(transmitter({ link: shaped, bursts: 20, peak: 0.5 }))).parts;
    const peak = data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    expect(peak).toBeLessThanOrEqual(0.5 + 1e-6);
    expect(peak).toBeGreaterThan(0.4);
  },
);

test("a burst leaves whole before the next payload is read, with the same gaps as ever", async () => {
  const payload = tempFolder({ payload: Buffer.alloc(52, 7) })("payload");
  const chunks = await collect(transmitter({ link, users: ["a"], payload, gap: 41 }));
  const period = 2 * (41 + link.burstSymbols);
  const samples = joined(chunks).real();
  expect(samples).toHaveLength(2 * period + 2 * 41);
  expect(chunks.map(({ start }) => start)).toContain(period + 2 * 20);
  expect(samples.subarray(period + 20, 2 * period + 20).map(Math.abs)).toEqual(
    samples.subarray(20, period + 20).map(Math.abs),
  );
});
