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

/** The eigenvalues and eigenvectors of a positive semidefinite Hermitian matrix. */
export function eigensystem(hermitian: ComplexMatrix): Eigensystem {
  const size = hermitian.rows;
  const trace = size * meanDiagonal(hermitian) || 1;
  const reflectors = Matrix.zeros(2 * size, size);
  for (let row = 0; row < 2 * size; row++) {
    for (let column = 0; column < size; column++) reflectors.set(row, column, hermitian.parts.get(row, column) / trace);
  }
  const work = Matrix.zeros(size + 5, size);
  const unsorted = Matrix.zeros(1, size);
  wasm.eigenvalues(write(reflectors), size, work.strideBytes, write(work), write(unsorted));
  finish();

  const order: number[] = [];
  for (let index = 0; index < size; index++) {
    let place = index;
    for (; place > 0 && unsorted.get(0, order[place - 1]) < unsorted.get(0, index); place--)
      order[place] = order[place - 1];
    order[place] = index;
  }
  return {
    values: order.map((index) => trace * unsorted.get(0, index)),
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
