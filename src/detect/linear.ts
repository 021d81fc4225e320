// The classic beamformers. None of them knows the code.

import { cholesky, dotRows, loadDiagonal, multiply, solve, transpose } from "../kernels/algebra.js";
import { adjoint, energy, product, realForm, solveHermitian } from "../kernels/complex-algebra.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
import type { Detector, Tile } from "./detector.js";
import { equalise } from "./soft-bits.js";

/** w = ĥ/‖ĥ‖² */
export const matchedFilter: Detector = {
  description: "Matched filter: a beam towards the channel estimate",
  detect: ({ snapshots, channel }) => [product(adjoint(channel, 1 / energy(channel)), snapshots)],
};

/** w = (ĤĤᴴ + Q)⁻¹ĥ, where Q is the noise and the interference that the pilots leave unexplained. */
export const mmse: Detector = {
  description: "Linear MMSE from the least-squares channel estimates, with interference rejection",
  detect: ({ snapshots, channel, modelCovariance }) => [
    product(adjoint(solveHermitian(modelCovariance, channel)), snapshots),
  ],
};

/** R + γI */
export function loadedCovariance(tile: Tile, loading: number): Matrix {
  return loadDiagonal(tile.covariance.clone(), loading);
}

/** W = Ř⁻¹Ĥ(ĤᵀŘ⁻¹Ĥ)⁻¹ in real form, with Ř = R + γI. */
function minimumVariance(tile: Tile, loading: number): ComplexMatrix {
  const channel = realForm(tile.channel);
  const beams = transpose(solve(cholesky(loadedCovariance(tile, loading)), channel));
  const response = dotRows(beams, transpose(channel));
  return new ComplexMatrix(multiply(solve(cholesky(response), beams), tile.snapshots.parts));
}

/** As shares of ‖ĥ‖². Light loading nulls interferers but lets the beam cancel its own user; heavy does neither. */
const LOADINGS = [0.002, 0.01, 0.05, 0.25, 1.25, 10];

/** No one γ suits every channel, so unless it is given, the one that leaves the cleanest constellation is taken. */
export const dlmv: Detector = {
  description: "Diagonally loaded minimum variance",
  detect(tile, { modulation }, { diagonalLoading }) {
    if (diagonalLoading !== undefined) return [minimumVariance(tile, diagonalLoading)];
    const tries = LOADINGS.map((share) => equalise(minimumVariance(tile, share * energy(tile.channel)), modulation));
    return [tries.reduce((best, next) => (next.variance < best.variance ? next : best)).symbols];
  },
};
