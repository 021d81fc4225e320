// Between complex matrices and the real ones that stand for them.
import { FLOAT, VECTOR } from "./lanes";

/** Each entry x + jy of A becomes the block [x −y; y x]. */
export function realForm(a: usize, rows: usize, columns: usize, stride: usize, out: usize, outStride: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const upper = out + 2 * i * outStride;
    for (let j: usize = 0, from = a + 2 * i * stride; j < columns * 2 * FLOAT; j += VECTOR, from += 2 * FLOAT) {
      const re = v128.load64_zero(from);
      const im = v128.load64_zero(from + stride);
      v128.store(upper + j, v128.shuffle<f32>(re, f32x4.neg(im), 0, 4, 1, 5));
      v128.store(upper + outStride + j, v128.shuffle<f32>(im, re, 0, 4, 1, 5));
    }
  }
}

/** Each block [p q; r s] of real products becomes the complex product (p + s) + j(r − q). */
export function foldProducts(a: usize, rows: usize, columns: usize, stride: usize, out: usize, outStride: usize): void {
  for (let i: usize = 0; i < rows; i++) {
    const to = out + 2 * i * outStride;
    for (let j: usize = 0, from = a + 2 * i * stride; j < columns * FLOAT; j += VECTOR, from += 2 * VECTOR) {
      const p = v128.shuffle<f32>(v128.load(from), v128.load(from, 16), 0, 2, 4, 6);
      const q = v128.shuffle<f32>(v128.load(from), v128.load(from, 16), 1, 3, 5, 7);
      const r = v128.shuffle<f32>(v128.load(from + stride), v128.load(from + stride, 16), 0, 2, 4, 6);
      const s = v128.shuffle<f32>(v128.load(from + stride), v128.load(from + stride, 16), 1, 3, 5, 7);
      v128.store(to + j, f32x4.add(p, s));
      v128.store(to + outStride + j, f32x4.sub(r, q));
    }
  }
}
