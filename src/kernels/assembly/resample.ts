import { addProduct, FLOAT, sumEach, VECTOR, zeros } from "./lanes";

/**
 * A polyphase filter at any ratio, on each pair of rows: out[n] = Σₖ bank[p][k]·input[i + k], where
 * i·2^phaseBits + p = round((first + n)·increment) − origin. Each output's place comes from its own index, with no
 * running sum, so it doesn't depend on where a call starts.
 */
export function resample(
  input: usize,
  rows: usize,
  stride: usize,
  bank: usize,
  width: usize,
  phaseBits: usize,
  first: f64,
  increment: f64,
  origin: f64,
  count: usize,
  out: usize,
  outStride: usize,
): void {
  const phaseMask = ((1 as usize) << phaseBits) - 1;
  const bankStride = width * FLOAT;
  for (let n: usize = 0; n < count; n++) {
    const tick = (Math.floor((first + (n as f64)) * increment + 0.5) - origin) as u64;
    const taps = bank + ((tick as usize) & phaseMask) * bankStride;
    let window = input + ((tick >> (phaseBits as u64)) as usize) * FLOAT;
    let target = out + n * FLOAT;
    for (let row: usize = 0; row < rows; row += 2, window += 2 * stride, target += 2 * outStride) {
      let real = zeros();
      let imaginary = zeros();
      for (let at: usize = 0; at < bankStride; at += VECTOR) {
        const tap = v128.load(taps + at);
        real = addProduct(real, v128.load(window + at), tap);
        imaginary = addProduct(imaginary, v128.load(window + stride + at), tap);
      }
      const sums = sumEach(real, imaginary, real, imaginary);
      store<f32>(target, f32x4.extract_lane(sums, 0));
      store<f32>(target + outStride, f32x4.extract_lane(sums, 1));
    }
  }
}
