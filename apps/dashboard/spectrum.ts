import FFT from "fft.js";
import { toDecibels } from "../../src/dsp/decibels.js";
import type { ComplexMatrix } from "../../src/kernels/matrix.js";

export const BINS = 256;
/** A large array's spectrum is that of this many antennas, spread along it. */
const MOST_ROWS = 4;

const fft = new FFT(BINS);
const hann = Float64Array.from({ length: BINS }, (_, t) => Math.sin((Math.PI * (t + 0.5)) / BINS) ** 2);
const windowEnergy = hann.reduce((sum, weight) => sum + weight ** 2, 0);
const [input, output] = [new Float64Array(2 * BINS), new Float64Array(2 * BINS)];

/** Welch's estimate in decibels, from the lowest frequency up, and scaled so that white noise lies at its power. */
export function spectrumOf(samples: ComplexMatrix): Float32Array {
  const power = new Float32Array(BINS);
  let count = 0;
  for (let row = 0; row < samples.rows; row += Math.ceil(samples.rows / MOST_ROWS)) {
    const [re, im] = [samples.real(row), samples.imaginary(row)];
    for (let first = 0; first + BINS <= samples.columns; first += BINS, count++) {
      for (let t = 0; t < BINS; t++) {
        input[2 * t] = hann[t] * re[first + t];
        input[2 * t + 1] = hann[t] * im[first + t];
      }
      fft.transform(output, input);
      for (let bin = 0; bin < BINS; bin++) power[bin ^ (BINS / 2)] += output[2 * bin] ** 2 + output[2 * bin + 1] ** 2;
    }
  }
  return power.map((sum) => toDecibels(sum / (count * windowEnergy)));
}
