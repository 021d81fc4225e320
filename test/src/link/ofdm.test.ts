import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { transmitter } from "../../../blocks/index.js";
import { Link } from "../../../src/link/link.js";
import { largestDifference, numbersIn } from "../../support/numbers.js";
import { ofdmLink } from "../../support/ofdm.js";
import { fromRoot } from "../../support/paths.js";
import { collect, joined } from "../../support/streams.js";

const VECTORS = JSON.parse(readFileSync(fromRoot("test/fixtures/oracles/ofdm.json"), "utf8"));

test.each(VECTORS)("$link.waveform.fftSize points match a transmitter written in NumPy", async (vector) => {
  const link = new Link(vector.link, (name) => readFileSync(fromRoot(`flowgraphs/links/${name}`)));
  const samples = joined(await collect(transmitter({ link, bursts: 1, gap: 20 })));
  expect(samples.columns).toBe(vector.samples + 40);
  const burst = samples.slice(20, vector.samples);
  const kept = [burst.real(), burst.imaginary()].map((part) => [...part].filter((_, t) => t % vector.step === 0));
  expect(largestDifference(kept, [vector.real, vector.imaginary])).toBeLessThan(2e-5);
});

test("the link's sample rate is the default, and --peak holds", async () => {
  const link = Link.load(fromRoot("flowgraphs/links/ofdm.yaml"));
  const chunks = await collect(transmitter({ link, bursts: 1, peak: 0.7 }));
  expect(chunks[0].sampleRate).toBe(7.68e6);
  const peak = numbersIn(joined(chunks)).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(peak).toBeGreaterThan(0.35);
  expect(peak).toBeLessThanOrEqual(0.7);
  expect((await collect(transmitter({ link, bursts: 1, rate: 2e6 })))[0].sampleRate).toBe(2e6);
});

test.each([
  [{ waveform: { fftSize: 500 } }, /fftSize.*64, 128/],
  [{ waveform: { cyclicPrefix: 200 } }, /cyclicPrefix.*quarter/],
  [{ waveform: { subcarriers: 302 } }, /subcarriers.*multiple of 4/],
  [{ waveform: { subcarriers: 512 } }, /subcarriers.*under fftSize/],
  [{ waveform: { tileWidth: 400 } }, /tileWidth/],
  [{ waveform: { rolloff: 0.3 } }, /rolloff.*no such field/],
  [{ frame: { pilotSymbols: 64 } }, /pilotSymbols.*600, 900/],
  [{ frame: { codewords: 2 } }, /codewords.*too few/],
])("%j is refused", (changes, message) => {
  expect(() => ofdmLink(changes)).toThrow(message);
});
