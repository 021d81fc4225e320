// Real matrix products. The complex ones, and the covariance, are made from these.
import { addProduct, broadcast, FLOAT, lanesWithin, loadMasked, sumEach, VECTOR, zeros } from "./lanes";

/** out = scale·A·Bᵀ, in blocks of 2 × 4 dot products. When `symmetric`, one triangle is computed and mirrored. */
export function dotRows(
  a: usize,
  aRows: usize,
  aStride: usize,
  b: usize,
  bRows: usize,
  bStride: usize,
  columns: usize,
  scale: f32,
  symmetric: bool,
  out: usize,
  outStride: usize,
): void {
  const whole = (columns & ~3) * FLOAT;
  const tail = lanesWithin(columns * FLOAT - whole);
  const scales = f32x4.splat(scale);
  for (let i: usize = 0; i < aRows; i += 2) {
    // A block that hangs over the edge repeats the last row.
    const next = min(i + 1, aRows - 1);
    const a0 = a + i * aStride;
    const a1 = a + next * aStride;
    const end = symmetric ? next + 1 : bRows;
    for (let j: usize = 0; j < end; j += 4) {
      const b0 = b + j * bStride;
      const b1 = b + min(j + 1, bRows - 1) * bStride;
      const b2 = b + min(j + 2, bRows - 1) * bStride;
      const b3 = b + min(j + 3, bRows - 1) * bStride;
      let x0 = loadMasked(a0 + whole, tail);
      let x1 = loadMasked(a1 + whole, tail);
      let s00 = f32x4.mul(x0, loadMasked(b0 + whole, tail));
      let s10 = f32x4.mul(x1, loadMasked(b0 + whole, tail));
      let s01 = f32x4.mul(x0, loadMasked(b1 + whole, tail));
      let s11 = f32x4.mul(x1, loadMasked(b1 + whole, tail));
      let s02 = f32x4.mul(x0, loadMasked(b2 + whole, tail));
      let s12 = f32x4.mul(x1, loadMasked(b2 + whole, tail));
      let s03 = f32x4.mul(x0, loadMasked(b3 + whole, tail));
      let s13 = f32x4.mul(x1, loadMasked(b3 + whole, tail));
      for (let k: usize = 0; k < whole; k += VECTOR) {
        x0 = v128.load(a0 + k);
        x1 = v128.load(a1 + k);
        let y = v128.load(b0 + k);
        s00 = addProduct(s00, x0, y);
        s10 = addProduct(s10, x1, y);
        y = v128.load(b1 + k);
        s01 = addProduct(s01, x0, y);
        s11 = addProduct(s11, x1, y);
        y = v128.load(b2 + k);
        s02 = addProduct(s02, x0, y);
        s12 = addProduct(s12, x1, y);
        y = v128.load(b3 + k);
        s03 = addProduct(s03, x0, y);
        s13 = addProduct(s13, x1, y);
      }
      v128.store(out + i * outStride + j * FLOAT, f32x4.mul(scales, sumEach(s00, s01, s02, s03)));
      v128.store(out + next * outStride + j * FLOAT, f32x4.mul(scales, sumEach(s10, s11, s12, s13)));
    }
  }
  if (symmetric) mirrorLowerTriangle(out, aRows, outStride);
}

function mirrorLowerTriangle(matrix: usize, size: usize, stride: usize): void {
  for (let i: usize = 1; i < size; i++) {
    for (let j: usize = 0; j < i; j++) {
      store<f32>(matrix + j * stride + i * FLOAT, load<f32>(matrix + i * stride + j * FLOAT));
    }
  }
}

/** out = A·B, in blocks of 2 rows × 16 columns. */
export function multiply(
  a: usize,
  rows: usize,
  aStride: usize,
  b: usize,
  inner: usize,
  bStride: usize,
  columns: usize,
  out: usize,
  outStride: usize,
): void {
  const bytes = columns * FLOAT;
  const innerBytes = inner * FLOAT;
  for (let i: usize = 0; i < rows; i += 2) {
    const next = min(i + 1, rows - 1);
    const a0 = a + i * aStride;
    const a1 = a + next * aStride;
    const out0 = out + i * outStride;
    const out1 = out + next * outStride;
    let j: usize = 0;
    for (; j + 3 * VECTOR < bytes; j += 4 * VECTOR) {
      multiplyWide(a0, a1, innerBytes, b + j, bStride, out0 + j, out1 + j);
    }
    for (; j < bytes; j += VECTOR) {
      let s0 = zeros();
      let s1 = zeros();
      for (let k: usize = 0, row = b + j; k < innerBytes; k += FLOAT, row += bStride) {
        const y = v128.load(row);
        s0 = addProduct(s0, broadcast(a0 + k), y);
        s1 = addProduct(s1, broadcast(a1 + k), y);
      }
      v128.store(out0 + j, s0);
      v128.store(out1 + j, s1);
    }
  }
}

function multiplyWide(a0: usize, a1: usize, bytes: usize, b: usize, bStride: usize, out0: usize, out1: usize): void {
  let s00 = zeros();
  let s01 = zeros();
  let s02 = zeros();
  let s03 = zeros();
  let s10 = zeros();
  let s11 = zeros();
  let s12 = zeros();
  let s13 = zeros();
  for (let k: usize = 0, row = b; k < bytes; k += FLOAT, row += bStride) {
    const x0 = broadcast(a0 + k);
    const x1 = broadcast(a1 + k);
    let y = v128.load(row);
    s00 = addProduct(s00, x0, y);
    s10 = addProduct(s10, x1, y);
    y = v128.load(row, 16);
    s01 = addProduct(s01, x0, y);
    s11 = addProduct(s11, x1, y);
    y = v128.load(row, 32);
    s02 = addProduct(s02, x0, y);
    s12 = addProduct(s12, x1, y);
    y = v128.load(row, 48);
    s03 = addProduct(s03, x0, y);
    s13 = addProduct(s13, x1, y);
  }
  v128.store(out0, s00);
  v128.store(out0, s01, 16);
  v128.store(out0, s02, 32);
  v128.store(out0, s03, 48);
  v128.store(out1, s10);
  v128.store(out1, s11, 16);
  v128.store(out1, s12, 32);
  v128.store(out1, s13, 48);
}

/** out = aScale·A + bScale·B */
export function combine(
  a: usize,
  aStride: usize,
  aScale: f32,
  b: usize,
  bStride: usize,
  bScale: f32,
  rows: usize,
  columns: usize,
  out: usize,
  outStride: usize,
): void {
  const aScales = f32x4.splat(aScale);
  const bScales = f32x4.splat(bScale);
  for (let i: usize = 0; i < rows; i++) {
    for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
      const first = f32x4.mul(aScales, v128.load(a + i * aStride + j));
      v128.store(out + i * outStride + j, addProduct(first, bScales, v128.load(b + i * bStride + j)));
    }
  }
}

/** out[j] = Σᵢ A[i][j]² */
export function columnEnergies(a: usize, rows: usize, stride: usize, columns: usize, out: usize): void {
  for (let j: usize = 0; j < columns * FLOAT; j += VECTOR) {
    let sum = zeros();
    for (let i: usize = 0; i < rows; i++) {
      const value = v128.load(a + i * stride + j);
      sum = addProduct(sum, value, value);
    }
    v128.store(out + j, sum);
  }
}

/** The first column of a row whose value is over `level`, or else at least `columns`. */
export function firstAbove(row: usize, columns: usize, level: f32): usize {
  const levels = f32x4.splat(level);
  for (let j: usize = 0; j < columns; j += 4) {
    const above = i32x4.bitmask(f32x4.gt(v128.load(row + j * FLOAT), levels));
    if (above !== 0) return j + ctz(above);
  }
  return columns;
}

/** From this many bytes on, the engine's own copy, with its wider registers, is worth the call. */
const LONG_ROW: usize = 1024;

/** Copies `columns` floats of each row, and touches nothing past them. */
export function copyRows(a: usize, rows: usize, stride: usize, columns: usize, out: usize, outStride: usize): void {
  const bytes = columns * FLOAT;
  for (let i: usize = 0; i < rows; i++) {
    const from = a + i * stride;
    const to = out + i * outStride;
    if (bytes >= LONG_ROW) {
      memory.copy(to, from, bytes);
      continue;
    }
    let j: usize = 0;
    for (; j + VECTOR <= bytes; j += VECTOR) v128.store(to + j, v128.load(from + j));
    for (; j < bytes; j += FLOAT) store<f32>(to + j, load<f32>(from + j));
  }
}

export function clear(pointer: usize, floats: usize): void {
  for (let j: usize = 0; j < floats * FLOAT; j += VECTOR) v128.store(pointer + j, zeros());
}
