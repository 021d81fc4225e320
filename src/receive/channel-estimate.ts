import {
  addScaled,
  adjoint,
  correlateRows,
  meanDiagonal,
  product,
  solveHermitian,
} from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { Subspace } from "./subspace.js";

/** Keeps the fit solvable when pilots are nearly alike, and a covariance invertible in float32. */
const ROUNDING = 1e-5;

export interface ChannelEstimate {
  /** Ĥ: a column for each pilot. For a shared pilot it is the sum of its users' channels. */
  readonly channels: ComplexMatrix;
  /** On each antenna. */
  readonly noiseVariance: number;
  /** ĤĤᴴ, plus the noise, plus the interferers that the pilots leave unexplained. */
  readonly modelCovariance: ComplexMatrix;
}

/** The Ĥ that minimises ‖Y − ĤP‖², for known signals in the rows of P. */
export function fitChannels(received: ComplexMatrix, sent: ComplexMatrix): ComplexMatrix {
  const products = correlateRows(sent, sent);
  return adjoint(solveHermitian(products, correlateRows(sent, received), ROUNDING * meanDiagonal(products)));
}

/**
 * Least squares over all known pilots at once, and the noise and interference from what is left.
 * @param symbols How many symbols the columns span.
 */
export function estimateChannels(received: ComplexMatrix, pilots: ComplexMatrix, symbols: number): ChannelEstimate {
  const channels = fitChannels(received, pilots);
  const freedom = Math.max(1, symbols - pilots.rows);
  const rest = new Subspace(addScaled(received, product(channels, pilots), -1), freedom);
  let modelCovariance = correlateRows(channels, channels);
  if (rest.sources > 0) {
    const interferers = adjoint(
      rest.beams(rest.sources, (power) => Math.sqrt(Math.max(0, power - rest.noiseVariance))),
    );
    modelCovariance = addScaled(modelCovariance, correlateRows(interferers, interferers), symbols / freedom);
  }
  const noiseVariance = Math.max((rest.noiseVariance * symbols) / freedom, ROUNDING * meanDiagonal(modelCovariance));
  for (let i = 0; i < received.rows; i++) modelCovariance.set(i, i, modelCovariance.re(i, i) + noiseVariance, 0);
  return { channels, noiseVariance, modelCovariance };
}
