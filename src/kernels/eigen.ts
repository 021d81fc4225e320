import { scaled } from "./algebra.js";
import { meanDiagonal } from "./complex-algebra.js";
import { ComplexMatrix, Matrix } from "./matrix.js";
import { finish, read, write } from "./memory.js";
import { wasm } from "./wasm.js";

export interface Eigensystem {
  /** Falling. */
  readonly values: readonly number[];
  /** The first `count` eigenvectors as rows uᴴ, so that each row is a beam. Only those asked for are computed. */
  beams(count: number): ComplexMatrix;
}

/** By insertion, which is the quickest for a few values that are nearly in order. */
function sortFalling(unsorted: Matrix, scale: number): { order: number[]; values: number[] } {
  const order: number[] = [];
  const values: number[] = [];
  for (let index = 0; index < unsorted.columns; index++) {
    const value = scale * unsorted.get(0, index);
    let place = index;
    for (; place > 0 && values[place - 1] < value; place--) {
      order[place] = order[place - 1];
      values[place] = values[place - 1];
    }
    order[place] = index;
    values[place] = value;
  }
  return { order, values };
}

/** The eigenvalues and eigenvectors of a positive semidefinite Hermitian matrix. */
export function eigensystem(hermitian: ComplexMatrix): Eigensystem {
  const size = hermitian.rows;
  const trace = size * meanDiagonal(hermitian) || 1;
  const reflectors = Matrix.zeros(2 * size, size);
  // The kernel needs zeros in the padding, which a plain copy leaves alone.
  reflectors.copyFrom(scaled(hermitian.parts, 1 / trace));
  const work = Matrix.zeros(size + 5, size);
  const unsorted = Matrix.zeros(1, size);
  wasm.eigenvalues(write(reflectors), size, work.strideBytes, write(work), write(unsorted));
  finish();

  const { order, values } = sortFalling(unsorted, trace);
  return {
    values,
    beams(count) {
      const out = ComplexMatrix.zeros(count, size);
      const [from, state, to] = [read(reflectors), read(work), write(out.parts)];
      for (let row = 0; row < count; row++) {
        wasm.eigenvector(from, size, work.strideBytes, state, order[row], to + 2 * row * work.strideBytes);
      }
      finish();
      return out;
    },
  };
}
