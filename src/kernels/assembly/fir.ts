import { addProduct, FLOAT, sumEach, VECTOR, zeros } from "./lanes";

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
