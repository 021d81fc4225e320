// Raw samples: unpacking from interleaved formats, and the statistics and corrections of conditioning.
import { addProduct, FLOAT, lanesWithin, loadSpaced, storeColumns, sumEach, sumLanes, VECTOR, zeros } from "./lanes";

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
  const inFours = bits === 16 ? channels & ~3 : 0;
  for (let channel: usize = 0; channel < inFours; channel += 4) {
    unpackFourShorts(bytes + channel * 4, step, count, toggles, scales, offsets, out + 2 * channel * stride, stride);
  }
  for (let channel = inFours; channel < channels; channel++) {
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

/** Four neighbouring 16-bit channels lie in one vector, so four instants of them are a matrix to transpose. */
function unpackFourShorts(
  bytes: usize,
  step: usize,
  count: usize,
  toggles: v128,
  scales: v128,
  offsets: v128,
  out: usize,
  stride: usize,
): void {
  for (let to = out, at = bytes; to < out + count * FLOAT; to += VECTOR, at += 4 * step) {
    const a = v128.xor(v128.load(at), toggles);
    const b = v128.xor(v128.load(at + step), toggles);
    const c = v128.xor(v128.load(at + 2 * step), toggles);
    const d = v128.xor(v128.load(at + 3 * step), toggles);
    storeShorts(i32x4.shl(a, 16), i32x4.shl(b, 16), i32x4.shl(c, 16), i32x4.shl(d, 16), scales, offsets, to, stride);
    storeShorts(a, b, c, d, scales, offsets, to + stride, stride);
  }
}

function upperShorts(words: v128, scales: v128, offsets: v128): v128 {
  return addProduct(offsets, scales, f32x4.convert_i32x4_s(i32x4.shr_s(words, 16)));
}

/** The upper halves of four instants' words, each channel's in its own complex row. */
function storeShorts(a: v128, b: v128, c: v128, d: v128, scales: v128, offsets: v128, to: usize, stride: usize): void {
  storeColumns(
    to,
    2 * stride,
    upperShorts(a, scales, offsets),
    upperShorts(b, scales, offsets),
    upperShorts(c, scales, offsets),
    upperShorts(d, scales, offsets),
  );
}

/** For one complex row, writes ΣI, ΣQ, ΣI², ΣQ², ΣIQ and the largest |I| or |Q|. */
export function moments(row: usize, stride: usize, columns: usize, out: usize): void {
  let sumI = zeros();
  let sumQ = zeros();
  let sumII = zeros();
  let sumQQ = zeros();
  let sumIQ = zeros();
  let largest = zeros();
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    let i = v128.load(row + j);
    let q = v128.load(row + stride + j);
    if (j + VECTOR > columns * FLOAT) {
      i = v128.and(i, lanesWithin(columns * FLOAT - j));
      q = v128.and(q, lanesWithin(columns * FLOAT - j));
    }
    const ii = f32x4.mul(i, i);
    const qq = f32x4.mul(q, q);
    sumI = f32x4.add(sumI, i);
    sumQ = f32x4.add(sumQ, q);
    sumII = f32x4.add(sumII, ii);
    sumQQ = f32x4.add(sumQQ, qq);
    sumIQ = addProduct(sumIQ, i, q);
    // Floats without a sign have the same order as their bits, and an integer maximum takes one cycle.
    largest = i32x4.max_s(largest, i32x4.max_s(ii, qq));
  }
  v128.store(out, sumEach(sumI, sumQ, sumII, sumQQ));
  store<f32>(out, sumLanes(sumIQ), 16);
  const pairs = f32x4.pmax(largest, v128.shuffle<f32>(largest, largest, 2, 3, 0, 1));
  // Even after rounding, the root of a square is exact.
  store<f32>(out, sqrt(max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1))), 20);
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

/** How many of one complex row's |I| and |Q| reach `level`. */
export function countReaching(row: usize, stride: usize, columns: usize, level: f32): f32 {
  const levels = f32x4.splat(level);
  let counts = i32x4.splat(0);
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    const i = f32x4.ge(f32x4.abs(v128.load(row + j)), levels);
    const q = f32x4.ge(f32x4.abs(v128.load(row + stride + j)), levels);
    counts = i32x4.sub(counts, v128.and(i32x4.add(i, q), lanesWithin(columns * FLOAT - j)));
  }
  return sumLanes(f32x4.convert_i32x4_s(counts));
}
