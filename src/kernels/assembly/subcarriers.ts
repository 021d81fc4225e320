// Small complex matrices, one for each subcarrier, four subcarriers to a vector. An entry is `width` bytes of real
// parts, with its imaginary parts a `stride` further on.
import { addProduct, subtractProduct, VECTOR, zeros } from "./lanes";

/** out = A·B on each subcarrier. The steps are the bytes to the next entry along each index. A sign of −1 conjugates. */
export function multiplyOnSubcarriers(
  a: usize,
  aStride: usize,
  aRowStep: usize,
  aInnerStep: usize,
  aSign: f32,
  b: usize,
  bStride: usize,
  bInnerStep: usize,
  bColumnStep: usize,
  bSign: f32,
  rows: usize,
  inner: usize,
  columns: usize,
  width: usize,
  out: usize,
  outStride: usize,
): void {
  const aSigns = f32x4.splat(aSign);
  const bSigns = f32x4.splat(bSign);
  const bothSigns = f32x4.splat(aSign * bSign);
  for (let column: usize = 0; column < columns; column++) {
    for (let row: usize = 0; row < rows; row++) {
      const to = out + 2 * row * outStride + column * width;
      for (let k: usize = 0; k < width; k += VECTOR) {
        let reRe = zeros();
        let imIm = zeros();
        let reIm = zeros();
        let imRe = zeros();
        let left = a + row * aRowStep + k;
        let right = b + column * bColumnStep + k;
        for (let i = inner; i > 0; i--, left += aInnerStep, right += bInnerStep) {
          const aRe = v128.load(left);
          const aIm = v128.load(left + aStride);
          const bRe = v128.load(right);
          const bIm = v128.load(right + bStride);
          reRe = addProduct(reRe, aRe, bRe);
          imIm = addProduct(imIm, aIm, bIm);
          reIm = addProduct(reIm, aRe, bIm);
          imRe = addProduct(imRe, aIm, bRe);
        }
        v128.store(to + k, subtractProduct(reRe, bothSigns, imIm));
        v128.store(to + k + outStride, addProduct(f32x4.mul(bSigns, reIm), aSigns, imRe));
      }
    }
  }
}

/** Gauss-Jordan elimination in place, from [A B] to [I A⁻¹B], on each subcarrier. A's pivots must be real and positive. */
export function solveOnSubcarriers(matrix: usize, stride: usize, rows: usize, columns: usize, width: usize): void {
  const end = columns * width;
  for (let k: usize = 0; k < width; k += VECTOR) {
    for (let pivot: usize = 0; pivot < rows; pivot++) {
      const own = matrix + 2 * pivot * stride + k;
      const first = pivot * width;
      const scale = f32x4.div(f32x4.splat(1), v128.load(own + first));
      for (let at = own + first; at < own + end; at += width) {
        v128.store(at, f32x4.mul(scale, v128.load(at)));
        v128.store(at + stride, f32x4.mul(scale, v128.load(at + stride)));
      }
      for (let row: usize = 0; row < rows; row++) {
        if (row === pivot) continue;
        const other = matrix + 2 * row * stride + k;
        const factorRe = v128.load(other + first);
        const factorIm = v128.load(other + first + stride);
        for (let j = first; j < end; j += width) {
          const re = v128.load(own + j);
          const im = v128.load(own + j + stride);
          const at = other + j;
          v128.store(at, addProduct(subtractProduct(v128.load(at), factorRe, re), factorIm, im));
          v128.store(at + stride, subtractProduct(subtractProduct(v128.load(at + stride), factorRe, im), factorIm, re));
        }
      }
    }
  }
}
