// Correlation by FFT, four beams at a time.
import { inverseOfProduct, POINT } from "./fft";
import { addProduct, FLOAT, sumEach, VECTOR } from "./lanes";

function pointPower(at: usize): v128 {
  return addProduct(f32x4.mul(v128.load(at), v128.load(at)), v128.load(at, 16), v128.load(at, 16));
}

/** power[t][lag] += Σ over the four beams of |correlation with template t|². */
export function addCorrelationPower(
  spectrum: usize,
  size: usize,
  twiddles: usize,
  templates: usize,
  templateCount: usize,
  work: usize,
  lags: usize,
  power: usize,
  powerStride: usize,
): void {
  for (let t: usize = 0; t < templateCount; t++) {
    inverseOfProduct(spectrum, templates + 2 * t * size * FLOAT, size, twiddles, work);
    const row = power + t * powerStride;
    for (let to = row, at = work; to < row + lags * FLOAT; to += VECTOR, at += 4 * POINT) {
      const sums = sumEach(pointPower(at), pointPower(at + 32), pointPower(at + 64), pointPower(at + 96));
      v128.store(to, f32x4.add(v128.load(to), sums));
    }
  }
}
