import { cholesky, loadDiagonal, whiten } from "../kernels/algebra.js";
import { correlateRows, energy, meanDiagonal, realForm } from "../kernels/complex-algebra.js";
import { everyOther } from "../kernels/fir.js";
import { ComplexMatrix } from "../kernels/matrix.js";

/** Keeps a covariance invertible in float32 when some beams carry nothing. */
const ROUNDING = 1e-5;

/** The samples that `symbolSpaced` may read past the last one that it takes. */
export const SPACING_MARGIN = 8;

/** `count` samples, one for each symbol, from column `first` on. */
export function symbolSpaced(
  samples: ComplexMatrix,
  first: number,
  count: number,
  oversampling: number,
): ComplexMatrix {
  return oversampling === 1 ? samples.slice(first, count) : everyOther(samples.slice(first), count);
}

/** Mixes the rows of `samples` as the rows of `window` must be mixed to become orthonormal. */
export function orthonormalise(window: ComplexMatrix, samples: ComplexMatrix): ComplexMatrix {
  const products = correlateRows(window, window);
  const loading = ROUNDING * meanDiagonal(products) + Number.MIN_VALUE;
  return new ComplexMatrix(whiten(cholesky(loadDiagonal(realForm(products), loading)), samples.parts));
}

/** The share of a unit-energy template that the best mix of the window's rows reproduces: cᴴ(YYᴴ)⁻¹c, c = Y·pᴴ. */
export function pilotShare(window: ComplexMatrix, template: ComplexMatrix): number {
  return energy(orthonormalise(window, correlateRows(window, template)));
}
