import { expect, test } from "vitest";
import { condition, emulator } from "../../blocks/index.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { moments } from "../../src/kernels/samples.js";
import { largestDifference } from "../support/numbers.js";
import { chunked, collect, joined } from "../support/streams.js";

const noise = (radio) => collect(chunked(ComplexMatrix.zeros(1, 100_000), [5000]), emulator({ snr: 0, ...radio }));
const meansOf = (events) => moments(joined(events)).map((sum) => sum / 100_000);

test("DC and IQ imbalance come out when asked", async () => {
  const dirty = await noise({ dcOffset: 2, iqGain: 2, iqPhase: 15 });
  const clean = await collect(dirty, condition({ balanceIq: true }));
  expect(largestDifference(meansOf(clean), [0, 0, 0.5, 0.5, 0])).toBeLessThan(0.012);
  const untouched = await collect(dirty, condition({ removeDc: false }));
  expect(largestDifference(joined(untouched), joined(dirty))).toBe(0);
});

test("samples that aren't finite become zero, and the input is left as it was", async () => {
  const samples = ComplexMatrix.from([[1, Number.NaN, 3, 1e30]], [[1, 2, -Infinity, 4]]);
  const [chunk] = chunked(samples, [4]);
  const output = joined(await collect([chunk], condition({ removeDc: false })));
  expect(largestDifference(output, [1, 0, 0, 0, 1, 0, 0, 0])).toBe(0);
  expect(chunk.samples.re(0, 1)).toBeNaN();
});

test("a chunk that skips samples without a gap is an error", async () => {
  const [first, , third] = chunked(ComplexMatrix.zeros(1, 30), [10]);
  await expect(collect([first, third], condition())).rejects.toThrow(/from sample 10, but got 1 from sample 20/);
});
