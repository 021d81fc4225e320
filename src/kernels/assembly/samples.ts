// Raw samples: unpacking from interleaved formats, and the statistics and corrections of conditioning.
import { addProduct, FLOAT, lanesWithin, loadMasked, loadSpaced, sumEach, sumLanes, VECTOR, zeros } from "./lanes";

/**
 * Splits interleaved little-endian complex samples into rows. `bits` is 32 for floats, and 16 or 8 for integers, which
 * become (value XOR `toggle`, read as signed)·scale + offset.
 */
export function unpack(
  bytes: usize,
  channels: usize,
  count: usize,
  bits: i32,
  toggle: i32,
  scale: f32,
  offset: f32,
  out: usize,
  stride: usize,
): void {
  const sampleBytes = <usize>bits / 4;
  const step = channels * sampleBytes;
  const scales = f32x4.splat(scale);
  const offsets = f32x4.splat(offset);
  const toggles = i32x4.splat(toggle);
  for (let channel: usize = 0; channel < channels; channel++) {
    const row = out + 2 * channel * stride;
    for (let to = row, at = bytes + channel * sampleBytes; to < row + count * FLOAT; to += VECTOR, at += 4 * step) {
      if (bits === 32) {
        v128.store(to, loadSpaced(at, step));
        v128.store(to + stride, loadSpaced(at + FLOAT, step));
        continue;
      }
      const words = v128.xor(loadSpaced(at, step), toggles);
      const re = i32x4.shr_s(i32x4.shl(words, 32 - bits), 32 - bits);
      const im = i32x4.shr_s(i32x4.shl(words, 32 - 2 * bits), 32 - bits);
      v128.store(to, addProduct(offsets, scales, f32x4.convert_i32x4_s(re)));
      v128.store(to + stride, addProduct(offsets, scales, f32x4.convert_i32x4_s(im)));
    }
  }
}

/** For one complex row, writes ΣI, ΣQ, ΣI², ΣQ² and ΣIQ. */
export function moments(row: usize, stride: usize, columns: usize, out: usize): void {
  let sumI = zeros();
  let sumQ = zeros();
  let sumII = zeros();
  let sumQQ = zeros();
  let sumIQ = zeros();
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const mask = lanesWithin(columns * FLOAT - j);
    const i = loadMasked(row + j, mask);
    const q = loadMasked(row + stride + j, mask);
    sumI = f32x4.add(sumI, i);
    sumQ = f32x4.add(sumQ, q);
    sumII = addProduct(sumII, i, i);
    sumQQ = addProduct(sumQQ, q, q);
    sumIQ = addProduct(sumIQ, i, q);
  }
  v128.store(out, sumEach(sumI, sumQ, sumII, sumQQ));
  store<f32>(out, sumLanes(sumIQ), 16);
}

/** In place on one complex row: I ← I − dcI, and Q ← gain·(Q − dcQ) + leak·I. */
export function correct(row: usize, stride: usize, columns: usize, dcI: f32, dcQ: f32, gain: f32, leak: f32): void {
  for (let at = row; at < row + columns * FLOAT; at += VECTOR) {
    const i = f32x4.sub(v128.load(at), f32x4.splat(dcI));
    const q = f32x4.sub(v128.load(at + stride), f32x4.splat(dcQ));
    v128.store(at, i);
    v128.store(at + stride, addProduct(f32x4.mul(q, f32x4.splat(gain)), i, f32x4.splat(leak)));
  }
}
