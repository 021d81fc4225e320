import { FirFilter } from "../kernels/fir.js";
import type { ComplexMatrix } from "../kernels/matrix.js";

/** Positions are rounded to this many steps in a sample, which leaves an error under −45 dB. */
const PHASES = 128;

/** Reads a signal between its samples: out[n] = Σₖ kernel(k − position − n·step)·input[k]. */
export class FractionalFilter {
  private readonly filters = new Array<FirFilter | undefined>(PHASES);
  private readonly kernel: (offset: number) => number;
  private readonly reach: number;
  private readonly step: number;

  /** The kernel is taken as zero from `reach` samples either side. */
  constructor(kernel: (offset: number) => number, reach: number, step: number) {
    this.kernel = kernel;
    this.reach = reach;
    this.step = step;
  }

  read(input: ComplexMatrix, position: number, count: number, out?: ComplexMatrix): ComplexMatrix {
    const steps = Math.round(position * PHASES);
    const phase = steps % PHASES;
    const first = (steps - phase) / PHASES - this.reach + 1;
    if (!(first >= 0)) throw new RangeError(`Position ${position} is too near the start of the input`);
    this.filters[phase] ??= new FirFilter(
      (offset) => this.kernel(offset + 1 - this.reach - phase / PHASES),
      2 * this.reach,
      this.step,
    );
    return this.filters[phase].apply(input.slice(first), count, out);
  }
}
