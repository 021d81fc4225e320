import { addProduct, broadcast, FLOAT, sumEach, VECTOR, zeros } from "./lanes";

/**
 * A polyphase FIR filter on each row: out[4g + p] = Σₖ bank[p][k]·input[g·advance + k].
 * The bank's four rows make four neighbouring outputs from the same loads, and two input rows share the bank's loads.
 * It is stored four taps at a time: taps 0–3 of each row, then taps 4–7 of each row, and so on.
 */
export function fir(
  input: usize,
  rows: usize,
  stride: usize,
  bank: usize,
  width: usize,
  advance: usize,
  groups: usize,
  out: usize,
  outStride: usize,
): void {
  const bankEnd = bank + 4 * width * FLOAT;
  for (let i: usize = 0; i < rows; i += 2) {
    const next = min(i + 1, rows - 1);
    const inputGap = (next - i) * stride;
    const outGap = (next - i) * outStride;
    let window = input + i * stride;
    let target = out + i * outStride;
    for (let g: usize = 0; g < groups; g++, window += advance * FLOAT, target += VECTOR) {
      let s00 = zeros();
      let s01 = zeros();
      let s02 = zeros();
      let s03 = zeros();
      let s10 = zeros();
      let s11 = zeros();
      let s12 = zeros();
      let s13 = zeros();
      for (let taps = bank, at = window; taps < bankEnd; taps += 4 * VECTOR, at += VECTOR) {
        const x0 = v128.load(at);
        const x1 = v128.load(at + inputGap);
        let tap = v128.load(taps);
        s00 = addProduct(s00, x0, tap);
        s10 = addProduct(s10, x1, tap);
        tap = v128.load(taps, 16);
        s01 = addProduct(s01, x0, tap);
        s11 = addProduct(s11, x1, tap);
        tap = v128.load(taps, 32);
        s02 = addProduct(s02, x0, tap);
        s12 = addProduct(s12, x1, tap);
        tap = v128.load(taps, 48);
        s03 = addProduct(s03, x0, tap);
        s13 = addProduct(s13, x1, tap);
      }
      v128.store(target, sumEach(s00, s01, s02, s03));
      v128.store(target + outGap, sumEach(s10, s11, s12, s13));
    }
  }
}

/** A symmetric filter on each row: out[n] = taps[reach]·x[n + reach] + Σₖ taps[k]·(x[n + k] + x[n + 2·reach − k]). */
export function foldedFir(
  input: usize,
  rows: usize,
  stride: usize,
  taps: usize,
  reach: usize,
  columns: usize,
  out: usize,
  outStride: usize,
): void {
  const half = reach * FLOAT;
  const middle = broadcast(taps + half);
  for (let i: usize = 0; i < rows; i++) {
    let first = input + i * stride;
    let to = out + i * outStride;
    const end = to + columns * FLOAT;
    for (; to + 3 * VECTOR < end; to += 4 * VECTOR, first += 4 * VECTOR) {
      let s0 = f32x4.mul(middle, v128.load(first + half));
      let s1 = f32x4.mul(middle, v128.load(first + half, 16));
      let s2 = f32x4.mul(middle, v128.load(first + half, 32));
      let s3 = f32x4.mul(middle, v128.load(first + half, 48));
      for (let at = taps, early = first, late = first + 2 * half; early < late; at += FLOAT) {
        const tap = broadcast(at);
        s0 = addProduct(s0, tap, f32x4.add(v128.load(early), v128.load(late)));
        s1 = addProduct(s1, tap, f32x4.add(v128.load(early, 16), v128.load(late, 16)));
        s2 = addProduct(s2, tap, f32x4.add(v128.load(early, 32), v128.load(late, 32)));
        s3 = addProduct(s3, tap, f32x4.add(v128.load(early, 48), v128.load(late, 48)));
        early += FLOAT;
        late -= FLOAT;
      }
      v128.store(to, s0);
      v128.store(to, s1, 16);
      v128.store(to, s2, 32);
      v128.store(to, s3, 48);
    }
    for (; to < end; to += VECTOR, first += VECTOR) {
      let sum = f32x4.mul(middle, v128.load(first + half));
      for (let k: usize = 0; k < half; k += FLOAT) {
        sum = addProduct(sum, broadcast(taps + k), f32x4.add(v128.load(first + k), v128.load(first + 2 * half - k)));
      }
      v128.store(to, sum);
    }
  }
}

/** out[i][n] = a[i][2n] */
export function everyOther(a: usize, rows: usize, stride: usize, columns: usize, out: usize, outStride: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const row = out + i * outStride;
    for (let to = row, at = a + i * stride; to < row + columns * FLOAT; to += VECTOR, at += 2 * VECTOR) {
      v128.store(to, v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6));
    }
  }
}
