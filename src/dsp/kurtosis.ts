import { addScaled, adjoint, correlateRows, energy, product, times } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { cube } from "../kernels/symbols.js";

const MOST_STEPS = 24;
/** The beam has settled when a step moves it by less than this, squared. */
const SETTLED = 1e-4;

export function unitVector(vector: ComplexMatrix): ComplexMatrix {
  return times(vector, 1 / Math.sqrt(Math.max(energy(vector), 1e-36)));
}

/**
 * The beam w that passes one source alone, out of a white mixture Z: the one that `start` passes best.
 * A modulated signal has a steadier envelope than any mix, and the step w ← 2w − E[z·y*·|y|²], with y = wᴴz, seeks
 * that minimum of the kurtosis (Bingham and Hyvärinen's complex fixed point). It is blind to timing and carrier.
 */
export function extractSource(white: ComplexMatrix, start: ComplexMatrix): ComplexMatrix {
  let beam = unitVector(start);
  for (let step = 0; step < MOST_STEPS; step++) {
    const pull = correlateRows(white, cube(product(adjoint(beam), white)), 1 / white.columns);
    const next = unitVector(addScaled(beam, pull, -0.5));
    const moved = energy(addScaled(next, beam, -1));
    beam = next;
    if (moved < SETTLED) break;
  }
  return beam;
}
