// A = UᵀU with U upper triangular, and the two substitutions. All three take multiples of finished rows from the next.
import { broadcast, FLOAT, subtractProduct, VECTOR } from "./lanes";

/** A pivot is kept above this share of its diagonal entry, which is where float32 rounding leaves it. */
const SMALLEST_PIVOT: f32 = 1e-7;

/** out = scale·(row − Σₖ weights[k]·rows[k]), over `bytes` bytes. */
function eliminate(
  row: usize,
  weights: usize,
  weightStep: usize,
  rows: usize,
  stride: usize,
  count: usize,
  bytes: usize,
  scale: f32,
  out: usize,
): void {
  const scales = f32x4.splat(scale);
  const end = weights + count * weightStep;
  let j: usize = 0;
  for (; j + 3 * VECTOR < bytes; j += 4 * VECTOR) {
    let s0 = v128.load(row + j);
    let s1 = v128.load(row + j, 16);
    let s2 = v128.load(row + j, 32);
    let s3 = v128.load(row + j, 48);
    for (let at = weights, other = rows + j; at < end; at += weightStep, other += stride) {
      const weight = broadcast(at);
      s0 = subtractProduct(s0, weight, v128.load(other));
      s1 = subtractProduct(s1, weight, v128.load(other, 16));
      s2 = subtractProduct(s2, weight, v128.load(other, 32));
      s3 = subtractProduct(s3, weight, v128.load(other, 48));
    }
    v128.store(out + j, f32x4.mul(s0, scales));
    v128.store(out + j, f32x4.mul(s1, scales), 16);
    v128.store(out + j, f32x4.mul(s2, scales), 32);
    v128.store(out + j, f32x4.mul(s3, scales), 48);
  }
  for (; j < bytes; j += VECTOR) {
    let sum = v128.load(row + j);
    for (let at = weights, other = rows + j; at < end; at += weightStep, other += stride) {
      sum = subtractProduct(sum, broadcast(at), v128.load(other));
    }
    v128.store(out + j, f32x4.mul(sum, scales));
  }
}

/** Writes U into `u`, which starts as zeros. */
export function cholesky(a: usize, size: usize, stride: usize, u: usize, uStride: usize): void {
  const bytes = size * FLOAT;
  for (let i: usize = 0; i < size; i++) {
    const diagonal = i * FLOAT;
    const first = diagonal & ~(VECTOR - 1);
    const row = u + i * uStride;
    eliminate(a + i * stride + first, u + diagonal, uStride, u + first, uStride, i, bytes - first, 1, row + first);
    const floor = max(SMALLEST_PIVOT * load<f32>(a + i * stride + diagonal), f32.MIN_NORMAL_VALUE);
    const pivot = sqrt(max(load<f32>(row + diagonal), floor));
    const scales = f32x4.splat(1 / pivot);
    for (let j = first; j < bytes; j += VECTOR) v128.store(row + j, f32x4.mul(v128.load(row + j), scales));
    for (let j = first; j < diagonal; j += FLOAT) store<f32>(row + j, 0);
    store<f32>(row + diagonal, pivot);
  }
}

/** out = U⁻ᵀB, or U⁻¹B when `backward`. */
export function substitute(
  u: usize,
  size: usize,
  uStride: usize,
  b: usize,
  columns: usize,
  bStride: usize,
  backward: bool,
  out: usize,
  outStride: usize,
): void {
  for (let done: usize = 0; done < size; done++) {
    const i = backward ? size - 1 - done : done;
    const diagonal = u + i * uStride + i * FLOAT;
    const weights = backward ? diagonal + FLOAT : u + i * FLOAT;
    const weightStep = backward ? FLOAT : uStride;
    const finished = backward ? out + (i + 1) * outStride : out;
    const scale: f32 = 1 / load<f32>(diagonal);
    const target = out + i * outStride;
    eliminate(b + i * bStride, weights, weightStep, finished, outStride, done, columns * FLOAT, scale, target);
  }
}
