import { ComplexMatrix } from "./matrix.js";
import { withScratch } from "./memory.js";
import { ReusableMatrix } from "./reusable.js";

/** Makes matrices that outlive scratch memory, in buffers that are used again if they were only lent. */
export class Lender {
  private readonly reuse: boolean;
  private readonly buffers: ReusableMatrix[] = [];
  private lent = 0;

  /** @param reuse Every matrix is done with by the next `recall`. Otherwise each is new, and for keeps. */
  constructor(reuse: boolean) {
    this.reuse = reuse;
  }

  recall(): void {
    this.lent = 0;
  }

  copy(matrix: ComplexMatrix): ComplexMatrix {
    return this.reuse ? this.lend(matrix.rows, matrix.columns).copyFrom(matrix) : matrix.keep();
  }

  /** A matrix that `fill` writes, with scratch memory to work in. */
  make(rows: number, columns: number, fill: (matrix: ComplexMatrix) => void): ComplexMatrix {
    return withScratch(() => {
      const matrix = this.reuse ? this.lend(rows, columns) : ComplexMatrix.blank(rows, columns);
      fill(matrix);
      return this.reuse ? matrix : matrix.keep();
    });
  }

  private lend(rows: number, columns: number): ComplexMatrix {
    const index = this.lent++;
    const known = this.buffers[index]?.matrix;
    if (known?.rows !== rows || known.columns < columns) this.buffers[index] = new ReusableMatrix(rows, columns);
    return this.buffers[index].matrix.slice(0, columns);
  }
}
