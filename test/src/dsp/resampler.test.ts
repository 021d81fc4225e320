import fc from "fast-check";
import { expect, test } from "vitest";
import { resample } from "../../../blocks/resample.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { chunked, collect, joined } from "../../support/streams.js";

/** A row for each frequency, in turns per sample. */
function tones(frequencies, count) {
  const part = (wave) => frequencies.map((f) => Array.from({ length: count }, (_, t) => wave(2 * Math.PI * f * t)));
  return ComplexMatrix.from(part(Math.cos), part(Math.sin));
}

/** The largest difference in dB, away from the ends. */
function worstError(actual, expected) {
  let worst = 0;
  for (let row = 0; row < actual.rows; row++) {
    for (let t = 100; t < actual.columns - 100; t++) {
      const error = Math.hypot(actual.re(row, t) - expected.re(row, t), actual.im(row, t) - expected.im(row, t));
      worst = Math.max(worst, error);
    }
  }
  return 20 * Math.log10(worst);
}

test.each([1e6 + 3, 960e3, 2.4e6, 1e6 / Math.PI, 31e3])("tones come out at %d S/s to within -55 dB", async (rate) => {
  const hertz = [0, 0.13, -0.29, 0.4].map((share) => share * Math.min(rate, 1e6));
  const inTurns = (sampleRate) => hertz.map((frequency) => frequency / sampleRate);
  const chunks = await collect(chunked(tones(inTurns(1e6), 12_000), [5000]), resample({ rate }));
  const output = joined(chunks);
  expect(chunks[0].sampleRate).toBe(rate);
  expect(output.columns).toBe(Math.ceil(0.012 * rate));
  expect(worstError(output, tones(inTurns(rate), output.columns))).toBeLessThan(-55);
});

test("what the lower rate can't hold is stopped, not folded in", async () => {
  const output = joined(await collect(chunked(tones([0.18, -0.31, 0.5], 3000), [3000]), resample({ rate: 300e3 })));
  expect(worstError(output, ComplexMatrix.zeros(3, output.columns))).toBeLessThan(-60);
});

test.each([730e3, 2.4e6, 90e3])("at %d S/s any chunking gives the same bits, also far into a stream", async (rate) => {
  const input = tones([0.01, 0.2], 1500);
  async function run(sizes) {
    const events = await collect(chunked(input, sizes, { gaps: [700], first: 2 ** 37 }), resample({ rate }));
    let next = events[0].start;
    for (const { start, samples } of events) {
      expect(start).toBe(next);
      next += samples?.columns ?? 0;
    }
    return [events.filter(({ kind }) => kind === "gap"), Buffer.from(joined(events).parts.data.buffer).toString("hex")];
  }
  const whole = await run([1500]);
  expect(whole[0]).toMatchObject([{ lost: 100 }]);
  const same = async (sizes) => void expect(await run(sizes)).toEqual(whole);
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
  await fc.assert(fc.asyncProperty(sizes, same), { seed: 1, numRuns: 10, examples: [[[1]]] });
});

test("a stream at the right rate is passed on untouched, and an absurd ratio is refused", async () => {
  const events = chunked(tones([0.1], 50), [20]);
  expect((await collect(events, resample({ rate: "1M" })))[1]).toBe(events[1]);
  await expect(collect(events, resample({ rate: 2.4 }))).rejects.toThrow(/at most 1000 times/);
});
