// The classic beamformers. None of them knows the code.
import { cholesky, dotRows, loadDiagonal, multiply, solve, transpose } from "../kernels/algebra.js";
import { adjoint, energy, product, realForm, solveHermitian } from "../kernels/complex-algebra.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
import type { Detector, DetectorSettings, Tile } from "./detector.js";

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

/** R + γI. Unless it is given, γ is `share` of ‖ĥ‖². */
export function loadedCovariance(tile: Tile, { diagonalLoading }: DetectorSettings, share: number): Matrix {
  return loadDiagonal(tile.covariance.clone(), diagonalLoading ?? share * energy(tile.channel));
}

/** Lighter loading lets the beam cancel its own user; heavier makes it a matched filter. */
const DLMV_LOADING = 0.5;

/** W = Ř⁻¹Ĥ(ĤᵀŘ⁻¹Ĥ)⁻¹ in real form, with Ř = R + γI. */
export const dlmv: Detector = {
  description: "Diagonally loaded minimum variance",
  detect(tile, _coding, settings) {
    const channel = realForm(tile.channel);
    const beams = transpose(solve(cholesky(loadedCovariance(tile, settings, DLMV_LOADING)), channel));
    const response = dotRows(beams, transpose(channel));
    return [new ComplexMatrix(multiply(solve(cholesky(response), beams), tile.snapshots.parts))];
  },
};
