import { writeFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";
import { decodeBursts, findBursts, radioSource } from "../../blocks/index.js";
import { alignBySignal } from "../../hw/array/by-signal.js";
import { Member } from "../../hw/array/member.js";
import { toCf32 } from "../../hw/cf32.js";
import { DelayMeter } from "../../src/dsp/delay-meter.js";
import { Random } from "../../src/dsp/random.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { tempFolder } from "../support/files.js";
import { makeLink } from "../support/links.js";
import { jumpsIn, testRadio, useTestDriver } from "../support/radio.js";
import { runSource } from "../support/run-source.js";
import { collect, joined, onAir, score } from "../support/streams.js";

beforeEach(useTestDriver);

const array = (radios, settings, options) =>
  runSource(radioSource({ device: radios.map(testRadio), rate: 100e3, duration: 20, ...settings }), options);

test("radios on one pulse per second are set to one time, and stay aligned by timestamps after a loss", async () => {
  const radios = [{ clockError: 3.25 }, { channels: 2, clockError: -70 }, { overflowAt: 40_000, lose: 777 }];
  const { events, gaps } = await array(radios, { timeSource: "external" }, { samplesAfterGap: 2000 });
  expect(events[0].samples.rows).toBe(4);
  expect(gaps).toHaveLength(1);
  expect(jumpsIn(events)).toEqual(gaps);
});

test.each([
  [{ clockError: 40 }, /clocks of .* are \d\d\.\d s apart. Give the radios a common pulse per second/],
  [{ time: "none" }, /time=none" gives no usable timestamps. Align the radios by the signal/],
  [{ clock: 1.03e6 }, /An array needs one rate, and these radios give 100000, 103000/],
])("an array by timestamps is refused when a radio has %j", async (faults, message) => {
  expect(await array([{}, faults], { align: "timestamps" })).toMatchObject({
    events: [],
    error: expect.stringMatching(message),
  });
});

test("dongles with no timestamps are aligned by the signal, and again after an overflow", async () => {
  const dongle = { time: "none", signal: "noise" };
  const radios = [dongle, { ...dongle, overflowAt: 150_000, lose: 4321 }, dongle];
  const { events, gaps, said } = await array(radios, { rate: 200e3, buffer: 5 }, { samplesAfterGap: 5000 });
  const samples = joined(events);
  expect(gaps).toHaveLength(1);
  expect(gaps[0].lost).toBeGreaterThan(4321);
  expect(said.match(/Aligned the radios/g)).toHaveLength(2);
  for (const row of [1, 2]) expect(samples.real(row).findIndex((x, t) => x !== samples.re(0, t))).toBe(-1);
});

test("two dongles decode two users, who can be told apart only by both antennas together", async () => {
  const at = tempFolder();
  const link = makeLink({ pilots: [1, 2], waveform: { maxCarrierOffset: 0 } });
  const users = [{ angle: -20 }, { angle: 25 }];
  const heard = joined(await onAir(link, { antennas: 2, snr: 25, fading: "none", users }, { bursts: 130 }));
  const radios = [0, 1].map((row) => {
    writeFileSync(at(`${row}`), toCf32(heard.slice(137 * row).band(row)));
    return { play: at(`${row}`), time: "none" };
  });
  const { events } = await array(radios, { rate: 200e3, buffer: 5, duration: 0.15 });
  const { sent, lost, wrong } = score(link, await collect(events, findBursts({ link }), decodeBursts({ link })), 130);
  // The 30,000 samples hold 38 whole bursts of four codewords.
  expect(sent - lost).toBeGreaterThan(0.9 * 38 * 4);
  expect(wrong).toBe(0);
});

/** A wide signal that is known between its samples too. */
function wave(count, delay) {
  const random = new Random(1);
  const samples = ComplexMatrix.zeros(1, count);
  const [real, imaginary] = [samples.real(), samples.imaginary()];
  for (let tone = 0; tone < 60; tone++) {
    const step = 2 * Math.PI * 0.66 * (random.uniform() - 0.5);
    const [cos, sin, phase] = [Math.cos(step), Math.sin(step), 7 * random.uniform() - step * delay];
    for (let t = 0, re = Math.cos(phase), im = Math.sin(phase); t < count; t++) {
      real[t] += re;
      imaginary[t] += im;
      const turned = re * cos - im * sin;
      im = re * sin + im * cos;
      re = turned;
    }
  }
  return samples;
}

function member(name, samples, silentLoss = { at: Infinity, count: 0 }) {
  async function* pieces() {
    for (let position = 0; position + 2000 < samples.columns; position += 1000) {
      const piece = samples.slice(position + (position >= silentLoss.at ? silentLoss.count : 0), 1000);
      yield { position, samples: piece, arrival: 0, slipped: false, epoch: 0, origin: undefined };
    }
  }
  return new Member(name, pieces());
}

async function align(members) {
  const [pieces, warnings] = [[], []];
  const log = { info() {}, warn: (text) => warnings.push(text) };
  for await (const piece of alignBySignal(members, { rate: 10e3, run: 500, maxDelay: 0.03, log })) pieces.push(piece);
  return { pieces, warnings };
}

function mismatch({ samples }) {
  const power = (values) => values.reduce((sum, x) => sum + x * x, 0);
  return 10 * Math.log10(power(samples.real(0).map((x, t) => x - samples.re(1, t))) / power(samples.real(0)));
}

test("a delay between two samples is taken out, and a loss that nothing reported is found by the next check", async () => {
  const late = member("b", wave(70_000, 123.4), { at: 30_000, count: 200 });
  const { pieces, warnings } = await align([member("a", wave(70_000, 0)), late]);
  expect(mismatch(pieces[0])).toBeLessThan(-22);
  expect(mismatch(pieces.find(({ position }) => position > 31_000))).toBeGreaterThan(0);
  expect(warnings).toEqual([expect.stringMatching(/"b" had slipped by -(200\.\d|199\.9) samples unnoticed/)]);
  expect(pieces.slice(1).filter(({ slipped }) => slipped)).toHaveLength(1);
  expect(mismatch(pieces.at(-1))).toBeLessThan(-22);
});

function noise(seed, count, add = () => 0) {
  const random = new Random(seed);
  const part = () => Array.from({ length: count }, (_, t) => random.gaussian() + add(t));
  return ComplexMatrix.from([part()], [part()]);
}

test("radios that hear nothing in common give no samples, and the user is told why", async () => {
  const { pieces, warnings } = await align([member("a", noise(1, 60_000)), member("b", noise(2, 60_000))]);
  expect(pieces).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/Still waiting for a signal that "b" and "a" have in common/)]);
});

test("bursts that are mostly the same pilot are aligned once two measurements agree", async () => {
  const pilot = noise(4, 70).real();
  const air = noise(5, 40_000);
  for (let first = 0; first < air.columns; first += 100)
    air.slice(first, 70).copyFrom(ComplexMatrix.from([pilot], [pilot]));
  const { pieces } = await align([member("a", air), member("b", air.slice(211))]);
  expect(pieces[0].position).toBeGreaterThan(2 * DelayMeter.samplesFor(300));
  expect(pieces[0].samples.real(1)).toEqual(pieces[0].samples.real(0));
});

test("a delay is found under the noise and a DC offset, and never from a bare carrier", () => {
  const count = DelayMeter.samplesFor(3000);
  const common = noise(3, count + 2500).real();
  const delayWith = (signal) =>
    new DelayMeter(noise(1, count, signal), 3000).delayOf(noise(2, count, (t) => signal(t + 2500)));
  const weak = delayWith((t) => 5 + 10 ** (-8 / 20) * common[t]);
  expect(weak.samples).toBeCloseTo(-2500, 0);
  expect(weak.dominance).toBeGreaterThan(4);
  expect(delayWith((t) => 5 * Math.cos(0.3 * t)).dominance).toBeLessThan(1.1);
});
