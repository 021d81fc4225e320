import fc from "fast-check";
import { expect, test } from "vitest";
import { condition, emulator, findBursts, frameSync, matchedFilter } from "../../blocks/index.js";
import { makeLink } from "../support/links.js";
import { numbersIn } from "../support/numbers.js";
import { chunked, collect, joined, onAir } from "../support/streams.js";

const linkAt = (samplesPerSymbol) => makeLink({ pilots: [1, 2], waveform: { samplesPerSymbol } });
const bytesOf = (matrix) => matrix && Buffer.from(Float32Array.from(numbersIn(matrix)).buffer).toString("base64");

/** A block's output in a form that no longer shows where its own chunks ended. */
function essence(outputs) {
  if (!outputs[0].kind) return outputs.map((burst) => ({ ...burst, samples: bytesOf(burst.samples) }));
  let next = outputs[0].start;
  for (const { start, samples } of outputs) {
    expect(start).toBe(next);
    next += samples?.columns ?? 0;
  }
  return { gaps: outputs.filter(({ kind }) => kind === "gap"), samples: bytesOf(joined(outputs)) };
}

const moving = { carrierOffset: 300, delay: 3.4, clockError: -90, phaseNoise: 20 };
const radio = { antennas: 2, snr: 10, dcOffset: 0.1, iqGain: 1, bits: 8, dropInterval: 900, dropLength: 70 };

test.each([
  ["condition", 2, () => condition({ balanceIq: true })],
  ["matched-filter", 1, (link) => matchedFilter({ link })],
  ["matched-filter", 2, (link) => matchedFilter({ link })],
  ["matched-filter", 5, (link) => matchedFilter({ link })],
  ["frame-sync", 1, (link) => frameSync({ link })],
  ["frame-sync", 2, (link) => frameSync({ link })],
  ["find-bursts", 3, (link) => findBursts({ link })],
  ["emulator", 2, () => emulator({ ...radio, users: [moving, { streams: 5 }] })],
  ["emulator with Doppler", 2, () => emulator({ ...radio, doppler: 100, users: [{ ...moving, streams: 6 }] })],
])("%s at %i samples per symbol gives the same bits for any chunking", async (_, samplesPerSymbol, block) => {
  const link = linkAt(samplesPerSymbol);
  const samples = joined(await onAir(link, { antennas: 6, snr: 10, dcOffset: 0.3 }, { bursts: 4, gap: 30 }));
  const gaps = [1111];
  const run = async (sizes) => essence(await collect(chunked(samples, sizes, { gaps }), block(link)));
  const whole = await run([samples.columns]);
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 1500 })), { minLength: 1 });
  const same = async (cuts) => void expect(await run(cuts)).toEqual(whole);
  await fc.assert(fc.asyncProperty(sizes, same), { seed: 1, numRuns: 15, examples: [[[1]]] });
});
