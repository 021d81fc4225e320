import { ComplexMatrix } from "./matrix.js";

/** Copies matrices out of scratch memory, into buffers that are used again if the copies were only lent. */
export class Lender {
  private readonly reuse: boolean;
  private readonly buffers: ComplexMatrix[] = [];
  private lent = 0;

  /** @param reuse Every copy is done with by the next `recall`. Otherwise each is new, and for keeps. */
  constructor(reuse: boolean) {
    this.reuse = reuse;
  }

  recall(): void {
    this.lent = 0;
  }

  copy(matrix: ComplexMatrix): ComplexMatrix {
    if (!this.reuse) return matrix.keep();
    const { rows, columns } = matrix;
    const index = this.lent++;
    const fits = this.buffers[index]?.rows === rows && this.buffers[index].columns >= columns;
    if (!fits) this.buffers[index] = ComplexMatrix.lasting(rows, columns);
    return this.buffers[index].slice(0, columns).copyFrom(matrix);
  }
}
