import { toDecibels } from "../../src/dsp/decibels.js";
import { columnEnergies } from "../../src/kernels/algebra.js";
import { Fft } from "../../src/kernels/fft.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";

export const BINS = 256;
/** A large array's spectrum is that of this many antennas, spread along it. */
const MOST_ROWS = 4;

const fft = new Fft(
  BINS,
  Array.from({ length: BINS }, (_, index) => index - BINS / 2),
);
const hann = Float32Array.from({ length: BINS }, (_, t) => Math.sin((Math.PI * (t + 0.5)) / BINS) ** 2);
const windowPower = hann.reduce((sum, weight) => sum + weight ** 2, 0) / BINS;

function taper(from: Float32Array, first: number, to: Float32Array): void {
  for (let t = 0; t < BINS; t++) to[t] = hann[t] * from[first + t];
}

/** Welch's estimate in decibels, from the lowest frequency up, and scaled so that white noise lies at its power. */
export function spectrumOf(samples: ComplexMatrix): Float32Array {
  const step = Math.ceil(samples.rows / MOST_ROWS);
  const perRow = Math.floor(samples.columns / BINS);
  const segments = ComplexMatrix.blank(Math.ceil(samples.rows / step) * perRow, BINS);
  for (let segment = 0; segment < segments.rows; segment++) {
    const row = step * Math.floor(segment / perRow);
    const first = BINS * (segment % perRow);
    taper(samples.real(row), first, segments.real(segment));
    taper(samples.imaginary(row), first, segments.imaginary(segment));
  }
  const { data, offset } = columnEnergies(fft.apply(segments).parts);
  return data.subarray(offset, offset + BINS).map((sum) => toDecibels(sum / (segments.rows * windowPower)));
}
