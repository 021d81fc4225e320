import { expect, test } from "vitest";
import { condition } from "../../blocks/index.js";
import { receiver } from "../../flowgraphs/index.js";
import { Random } from "../../src/dsp/random.js";
import { ports } from "../../src/graph/ports.js";
import { makeLink } from "../support/links.js";
import { complexNoise } from "../support/numbers.js";
import { runSource, sourceOf } from "../support/running.js";
import { chunked, joined, onAir } from "../support/streams.js";

const link = makeLink({ pilots: [1, 2] });
const BURSTS = 24;
/** Burst n lies from 128 + 768n to 768 + 768n. Its pulses reach a little further. */
const touches = (burst, first, end) => first < 768 * (burst + 1) + 16 && end > 768 * burst + 112;

const run = (samples, extend) => runSource(sourceOf(ports.samples, chunked(samples, [3000])), extend);

async function receive(samples, settings = {}) {
  const { output, ...rest } = await run(samples, (outlet) => receiver(outlet, link, settings));
  const delivered = output.filter(({ ok }) => ok);
  const keys = delivered.map(({ user, sample, payload }) => `${Math.floor(sample / 768)} ${user} ${payload.join()}`);
  return { keys, ...rest };
}

const heard = joined(await onAir(link, { antennas: 4, snr: 15, dcOffset: 2, seed: 3 }, { bursts: BURSTS }));
const clean = await receive(heard);

test("clean samples all decode, with no warning", () => {
  expect(clean.keys).toHaveLength(BURSTS * 4);
  expect(clean.warnings).toEqual([]);
});

const ALL = [0, 1, 2, 3];
const garbage = new Random(1);
const clip = (value) => Math.max(-1.5, Math.min(value, 1.5));

function spoil(antennas, first, count, change) {
  const samples = heard.clone();
  for (const antenna of antennas) {
    for (const values of [samples.real(antenna), samples.imaginary(antenna)])
      for (let t = first; t < Math.min(first + count, values.length); t++) values[t] = change(values[t]);
  }
  return samples;
}

test.each([
  ["one NaN", [1], 4000, 1, () => Number.NaN, { badSamples: 1 }, /Antenna 1 has NaN.* near sample 3072/],
  ["a run of NaN", ALL, 4000, 3000, () => Number.NaN, { badSamples: 12_000 }, /Antenna 0 has NaN/],
  ["infinity between bursts", ALL, 3900, 3, () => -Infinity, { badSamples: 12 }, /infinite/],
  ["a spike between bursts", [2], 3900, 1, () => 1e12, { spikes: 1 }, /Antenna 2 has a spike/],
  ["a spike at the very start", ALL, 0, 1, () => 1e14, { spikes: 4 }, /has a spike/],
  ["a spike that ends a block", [0], 3071, 1, () => 1e9, { spikes: 1 }, /has a spike/],
  ["a lesser spike in a burst", [0], 4200, 2, () => 1e3, { spikes: 2 }, /has a spike/],
  ["garbage of any size", [3], 4100, 300, () => 10 ** (30 * garbage.uniform() - 5), {}, /Antenna 3 has NaN/],
  ["clipping", ALL, 4000, 3000, clip, { clippedValues: expect.any(Number) }, /Antenna 0 clips/],
  ["silence", ALL, 4000, 5000, () => 0, { silentSamples: 4096 }, /pure silence, first near sample 4096/],
  ["silence at the start", ALL, 0, 2400, () => 0, { silentSamples: 2048 }, /pure silence/],
])(
  "%s costs at most the bursts that it touches, and is reported",
  async (_, antennas, first, count, change, counters, warning) => {
    const result = await receive(spoil(antennas, first, count, change));
    const untouched = clean.keys.filter((key) => !touches(Number.parseInt(key, 10), first, first + count));
    expect(untouched.filter((key) => !result.keys.includes(key))).toEqual([]);
    expect(result.keys.filter((key) => !clean.keys.includes(key))).toEqual([]);
    expect(result.counters).toMatchObject(counters);
    expect(result.warnings[0]).toMatch(warning);
  },
);

test.each([
  ["gives zeros", 0, 0],
  ["is stuck", 0, 1 / 256],
  ["dies on the way", 3100, 0],
])("with an antenna that %s, the others decode every burst, and one warning names it", async (_, first, value) => {
  const { keys, counters, warnings } = await receive(spoil([2], first, Infinity, () => value));
  expect(keys).toEqual(clean.keys);
  expect(counters.deadSamples).toBeGreaterThan(heard.columns - first - 2048);
  expect(warnings).toEqual([expect.stringMatching(/Antenna 2 gives no signal/)]);
});

function noise(change) {
  const samples = complexNoise(new Random(2), 3, 70_000);
  for (let row = 0; row < 6; row++) {
    const values = samples.parts.values(row);
    values.set(values.map((value, t) => change(value, row >> 1, t)));
  }
  return run(samples, (outlet) => outlet.to(condition()));
}

test("an antenna far fainter than the rest is reported", async () => {
  const { warnings } = await noise((value, antenna) => (antenna === 1 ? value / 100 : value));
  expect(warnings).toEqual([expect.stringMatching(/Antenna 1 gives no signal/)]);
});

test.each([
  ["noise of a few steps", (value, antenna) => Math.floor(value * (1 + antenna)) + 0.5],
  ["a signal of two levels", (value) => Math.sign(value)],
  [
    "noise-free QPSK, turned so that one level is just under the other",
    (value, _, t) => Math.sign(value) * (t % 2 ? 0.75 : 0.66),
  ],
  ["short bursts 60 dB above the noise", (value, _, t) => (t % 5119 > 5019 ? 1000 * value : value)],
])("%s is no fault", async (_, change) => {
  expect((await noise(change)).warnings).toEqual([]);
});
