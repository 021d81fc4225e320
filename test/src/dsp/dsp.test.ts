import { expect, test } from "vitest";
import { raisedCosine, rootRaisedCosine } from "../../../src/dsp/pulse.js";
import { RampFilter } from "../../../src/dsp/ramp-filter.js";
import { Random } from "../../../src/dsp/random.js";
import { shareThreshold } from "../../../src/dsp/statistics.js";
import { addScaled, energy, product, times } from "../../../src/kernels/complex-algebra.js";
import { pilotShare } from "../../../src/receive/pilot-fit.js";
import { Subspace } from "../../../src/receive/subspace.js";
import { complexNoise, mean } from "../../support/numbers.js";

test.each([0.1, 0.25, 0.35, 0.5, 1])(
  "the root raised cosine with rolloff %s, squared, is the raised cosine",
  (rolloff) => {
    for (const lag of [0, 0.5, 1, 1.25, 2]) {
      let sum = 0;
      for (let t = -200; t <= 200; t += 0.25)
        sum += (rootRaisedCosine(t, rolloff) * rootRaisedCosine(t - lag, rolloff)) / 4;
      expect(sum).toBeCloseTo(raisedCosine(lag, rolloff), 4);
    }
    expect([0, 1, 2].map((time) => Math.abs(raisedCosine(time, rolloff)).toFixed(9))).toEqual([
      "1.000000000",
      "0.000000000",
      "0.000000000",
    ]);
  },
);

test("normal numbers have the right moments and tail, and seeds differ", () => {
  const random = new Random(7);
  const values = Array.from({ length: 200_000 }, () => random.gaussian());
  expect(mean(values)).toBeCloseTo(0, 2);
  expect(mean(values.map((x) => x * x))).toBeCloseTo(1, 1.8);
  expect(mean(values.map((x) => Number(x > 2)))).toBeCloseTo(0.02275, 2.7);
  expect(new Set([[1], [2], [1, 0], [0, 1]].map((seeds) => new Random(...seeds).word())).size).toBe(4);
});

test.each([1e-9, 1, 1e9])(
  "noise of any mix at scale %s passes the pilot test as often as the threshold says",
  (scale) => {
    const random = new Random(3);
    const pilot = complexNoise(random, 1, 32);
    const template = times(pilot, 1 / Math.sqrt(energy(pilot)));
    const mix = times(complexNoise(random, 4, 4), scale);
    const threshold = shareThreshold(4, 32, 0.05);
    const passes = Array.from(
      { length: 4000 },
      () => pilotShare(product(mix, complexNoise(random, 4, 32)), template) > threshold,
    );
    expect(mean(passes.map(Number))).toBeCloseTo(0.05, 1.6);
  },
);

test.each([
  [8, 256, 3],
  [32, 128, 10],
  [64, 48, 2],
  [16, 128, 0],
])("%i antennas and %i snapshots give away %i sources and the noise", (antennas, count, sources) => {
  const random = new Random(antennas);
  const noise = complexNoise(random, antennas, count, 0.5);
  const signals = () => product(complexNoise(random, antennas, sources), complexNoise(random, sources, count));
  const subspace = new Subspace(sources > 0 ? addScaled(noise, signals(), 1) : noise);
  expect(subspace.sources).toBe(sources);
  expect(subspace.noiseVariance).toBeCloseTo(0.5, 1);
});

test("with no wander, the ramp smoother is the least-squares line", () => {
  const measured = [1, 3.5, 4.5, 7];
  const filter = new RampFilter({ time: 0, value: 0, slope: 0, valueVariance: 1e6, slopeVariance: 1e6 }, 0);
  for (const [time, value] of measured.entries()) filter.correct(value - filter.advance(time).value, 1);
  expect(filter.smooth().map(({ value }) => Number(value.toFixed(3)))).toEqual([1.15, 3.05, 4.95, 6.85]);
});
