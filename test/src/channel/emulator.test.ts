import { expect, test } from "vitest";
import { emulator } from "../../../blocks/index.js";
import { covariance, energy, innerProduct } from "../../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { moments } from "../../../src/kernels/samples.js";
import { largestDifference, mean } from "../../support/numbers.js";
import { chunked, collect, joined } from "../../support/streams.js";

const RATE = 1e6;
const STILL = { fading: "none" };

function signal(count, phaseAt, sizeAt = () => 1) {
  const part = (wave) => [Array.from({ length: count }, (_, n) => sizeAt(n) * wave(2 * Math.PI * phaseAt(n)))];
  return ComplexMatrix.from(part(Math.cos), part(Math.sin));
}
const steady = (count) => signal(count, () => 0);
/** Bursts of ten ones, ten zeros apart from each other and from where the channel is redrawn. */
const bursts = (count) =>
  signal(
    30 * count,
    () => 0,
    (n) => Number(n % 30 >= 20),
  );
const emulate = async (input, settings) => joined(await collect(chunked(input, [4096]), emulator(settings)));
const powersOf = (output) =>
  Array.from({ length: output.columns / 30 }, (_, b) => energy(output.band(0).slice(30 * b + 25, 1)));

function autocorrelation(output, lag) {
  const count = output.columns - lag;
  return mean(
    Array.from(
      { length: output.rows },
      (_, row) => innerProduct(output.band(row).slice(lag), output.band(row).slice(0, count)).re / count,
    ),
  );
}

test("the same seed gives the same samples, and another seed others", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => emulate(bursts(20), { antennas: 2, snr: 5, seed })),
  );
  expect(largestDifference(first, again)).toBe(0);
  expect(largestDifference(first, other)).toBeGreaterThan(1);
});

test("noise has the power that the SNR says, and is independent between antennas", async () => {
  const output = await emulate(ComplexMatrix.zeros(1, 50_000), { antennas: 2, snr: 10 });
  expect(largestDifference(covariance(output), [0.1, 0, 0, 0, 0, 0.1, 0, 0])).toBeLessThan(0.002);
});

test("Rayleigh fading holds through a burst, and has the user's power and an exponential spread", async () => {
  const output = await emulate(bursts(8000), { users: [{ power: 0.5 }] });
  expect(output.re(0, 29)).toBe(output.re(0, 20));
  expect(mean(powersOf(output))).toBeCloseTo(0.5, 1.5);
  expect(mean(powersOf(output).map((power) => Number(power < 0.05)))).toBeCloseTo(1 - Math.exp(-0.1), 1.7);
});

test("Rician fading has the spread of its K factor", async () => {
  const powers = powersOf(await emulate(bursts(8000), { fading: "rician", ricianFactor: 10 }));
  expect(mean(powers)).toBeCloseTo(1, 1.5);
  expect(mean(powers.map((power) => (power - 1) ** 2))).toBeCloseTo((1 + 2 * 10) / (1 + 10) ** 2, 1.6);
});

test("antennas are correlated by ρ to the power of their distance", async () => {
  const matrix = covariance(await emulate(bursts(8000), { antennas: 3, correlation: 0.7 }));
  expect(
    largestDifference(
      [0, 1, 2].map((column) => 3 * matrix.re(0, column)),
      [1, 0.7, 0.49],
    ),
  ).toBeLessThan(0.04);
});

test("Doppler fading decorrelates as the Bessel function J₀", async () => {
  const output = await emulate(steady(20_000), { antennas: 16, doppler: 1000 });
  const measured = [0, 159, 383, 610].map((lag) => autocorrelation(output, lag));
  expect(largestDifference(measured, [1, 0.765, 0, -0.403])).toBeLessThan(0.06);
});

test("a line of sight steps in phase by π·sin(angle)", async () => {
  const output = await emulate(steady(1), { ...STILL, antennas: 3, users: [{ angle: 30 }] });
  expect(largestDifference(output, [1, 0, 0, 1, -1, 0])).toBeLessThan(1e-6);
});

test("a tone comes out with the user's delay, clock error and carrier offset", async () => {
  const user = { angle: 0, delay: 20.3, clockError: 200, carrierOffset: 1234 };
  const output = await emulate(
    signal(5000, (n) => 0.2 * n),
    { ...STILL, users: [user] },
  );
  // The clock starts to drift when the interpolator first reaches the burst, eight samples before its delay.
  const expected = signal(5000, (n) => 0.2 * (n - 20.3 + 200e-6 * (n - 12)) + (1234 * (n + 1)) / RATE);
  expect(largestDifference(output.slice(100, 4800), expected.slice(100, 4800))).toBeLessThan(3e-3);
});

test("phase noise has the Lorentzian line of its width", async () => {
  const output = await emulate(steady(200_000), { ...STILL, users: [{ phaseNoise: 5000 }] });
  expect(autocorrelation(output, 50)).toBeCloseTo(Math.exp((-Math.PI * 5000 * 50) / RATE), 1.3);
});

test("DC and IQ imbalance show in the moments", async () => {
  const output = await emulate(
    signal(10_000, (n) => 0.01 * n),
    { ...STILL, dcOffset: 0.2, iqGain: 1, iqPhase: 10 },
  );
  const [i, q, ii, qq, iq] = moments(output).map((sum) => sum / 10_000);
  expect(Math.hypot(i, q)).toBeCloseTo(0.2, 3);
  expect(10 * Math.log10((qq - q * q) / (ii - i * i))).toBeCloseTo(1, 2);
  expect((iq - i * q) / Math.sqrt((ii - i * i) * (qq - q * q))).toBeCloseTo(Math.sin(Math.PI / 18), 3);
});

test("the converter rounds and clips", async () => {
  const output = await emulate(steady(1000), { snr: -5, bits: 2, fullScale: 1 });
  expect([...new Set(output.real())].sort((a, b) => a - b)).toEqual([-0.75, -0.25, 0.25, 0.75]);
});

test("every dropped sample is in a gap, and the rest are numbered without a break", async () => {
  const events = await collect(chunked(steady(50_000), [777]), emulator({ dropInterval: 2000, dropLength: 300 }));
  let [next, lost] = [0, 0];
  for (const event of events) {
    expect(event.start).toBe(next);
    if (event.kind === "gap") lost += event.lost;
    else next += event.samples.columns;
  }
  expect(lost).toBeGreaterThan(3000);
  expect(next + lost).toBe(50_000);
});

test("an overflow that the end cuts short counts only the samples that there were", async () => {
  const events = await collect(chunked(steady(5000), [777]), emulator({ dropInterval: 100, dropLength: 10_000 }));
  const kept = joined(events).columns;
  expect(events.filter(({ kind }) => kind === "gap")).toEqual([{ kind: "gap", start: kept, lost: 5000 - kept }]);
});

test("users that don't add up to the input's channels are refused", async () => {
  await expect(emulate(steady(10), { users: [{}, {}] })).rejects.toThrow(
    /1 channels, but the users' streams add up to 2/,
  );
});
