// Small matrices, one for each symbol time, four times to a vector. Each entry is a row that runs along time.
// An `advance` is the bytes from one vector of times to the next: 16, or 0 for a matrix that all times share.
import { addProduct, FLOAT, subtractProduct, VECTOR, zeros } from "./lanes";

/** out = A·B at each time. The steps are the bytes from an entry to the next along each index. */
export function multiplyEach(
  a: usize,
  aRowStep: usize,
  aInnerStep: usize,
  aAdvance: usize,
  b: usize,
  bStride: usize,
  bAdvance: usize,
  rows: usize,
  inner: usize,
  columns: usize,
  count: usize,
  out: usize,
  outStride: usize,
): void {
  const bInnerStep = columns * bStride;
  for (let time: usize = 0; time < count * FLOAT; time += VECTOR, a += aAdvance, b += bAdvance) {
    for (let row: usize = 0, to = out + time; row < rows; row++) {
      for (let column: usize = 0; column < columns; column++, to += outStride) {
        let sum = zeros();
        let left = a + row * aRowStep;
        let right = b + column * bStride;
        for (let k = inner; k > 0; k--, left += aInnerStep, right += bInnerStep) {
          sum = addProduct(sum, v128.load(left), v128.load(right));
        }
        v128.store(to, sum);
      }
    }
  }
}

/** Gauss-Jordan inversion in place of a positive definite matrix of vectors, which needs no pivoting. */
function invert(matrix: usize, size: usize): void {
  const rowBytes = size * VECTOR;
  const one = f32x4.splat(1);
  for (let column: usize = 0, pivotRow = matrix; column < rowBytes; column += VECTOR, pivotRow += rowBytes) {
    const scale = f32x4.div(one, v128.load(pivotRow + column));
    v128.store(pivotRow + column, one);
    for (let at = pivotRow; at < pivotRow + rowBytes; at += VECTOR) v128.store(at, f32x4.mul(v128.load(at), scale));
    for (let row = matrix; row < matrix + size * rowBytes; row += rowBytes) {
      if (row === pivotRow) continue;
      const factor = v128.load(row + column);
      v128.store(row + column, zeros());
      for (let j: usize = 0; j < rowBytes; j += VECTOR) {
        v128.store(row + j, subtractProduct(v128.load(row + j), factor, v128.load(pivotRow + j)));
      }
    }
  }
}

/** out = (A + diag(loading))⁻¹ at each time. `work` holds size² vectors. */
export function invertEach(
  a: usize,
  aStride: usize,
  aAdvance: usize,
  loading: usize,
  loadingStride: usize,
  loadingAdvance: usize,
  size: usize,
  count: usize,
  work: usize,
  out: usize,
  outStride: usize,
): void {
  for (let time: usize = 0; time < count * FLOAT; time += VECTOR, a += aAdvance, loading += loadingAdvance) {
    for (let entry: usize = 0; entry < size * size; entry++) {
      v128.store(work + entry * VECTOR, v128.load(a + entry * aStride));
    }
    for (let i: usize = 0; i < size; i++) {
      const diagonal = work + i * (size + 1) * VECTOR;
      v128.store(diagonal, f32x4.add(v128.load(diagonal), v128.load(loading + i * loadingStride)));
    }
    invert(work, size);
    for (let entry: usize = 0; entry < size * size; entry++) {
      v128.store(out + time + entry * outStride, v128.load(work + entry * VECTOR));
    }
  }
}
