import { columnEnergies } from "../kernels/algebra.js";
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
/** Chance makes a leak more than this many times its mean once in 400. What is beyond that is the channel. */
const LARGEST_LEAK = 6;
/** Tracks and pulses are right to about this. With less noise, a beam would try to null its own user's misfit. */
const MODEL_ERROR = 1e-3;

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
 * An interferer of power λ leaks λ/L into the fit of L pilot symbols, along its own direction, and that can dwarf a
 * weak user's channel. Each channel is shrunk there by Wiener's rule, taking its power elsewhere as the prior.
 */
function removeLeakage(channels: ComplexMatrix, rest: Subspace, symbols: number): ComplexMatrix {
  const directions = rest.beams(rest.sources);
  const leaks = product(directions, channels);
  const [whole, along] = [columnEnergies(channels.parts), columnEnergies(leaks.parts)];
  for (let pilot = 0; pilot < channels.columns; pilot++) {
    const prior = Math.max(0, whole.get(0, pilot) - along.get(0, pilot)) / (channels.rows - rest.sources);
    for (let source = 0; source < rest.sources; source++) {
      const leakage = rest.powers[source] / symbols;
      const unexplained = leaks.re(source, pilot) ** 2 + leaks.im(source, pilot) ** 2 - LARGEST_LEAK * leakage;
      const share = leakage / (leakage + Math.max(prior, unexplained));
      leaks.set(source, pilot, share * leaks.re(source, pilot), share * leaks.im(source, pilot));
    }
  }
  return addScaled(channels, product(adjoint(directions), leaks), -1);
}

/**
 * Least squares over all known pilots at once, and the noise and interference from what is left.
 * @param symbols How many symbols the columns span.
 */
export function estimateChannels(received: ComplexMatrix, pilots: ComplexMatrix, symbols: number): ChannelEstimate {
  const fit = fitChannels(received, pilots);
  const freedom = Math.max(1, symbols - pilots.rows);
  const rest = new Subspace(addScaled(received, product(fit, pilots), -1), freedom);
  const channels = rest.sources > 0 ? removeLeakage(fit, rest, symbols) : fit;
  let modelCovariance = correlateRows(channels, channels);
  if (rest.sources > 0) {
    const interferers = adjoint(
      rest.beams(rest.sources, (power) => Math.sqrt(Math.max(0, power - rest.noiseVariance))),
    );
    modelCovariance = addScaled(modelCovariance, correlateRows(interferers, interferers), symbols / freedom);
  }
  const noiseVariance = Math.max((rest.noiseVariance * symbols) / freedom, ROUNDING * meanDiagonal(modelCovariance));
  const loading = Math.max(noiseVariance, MODEL_ERROR * meanDiagonal(modelCovariance));
  for (let i = 0; i < received.rows; i++) modelCovariance.set(i, i, modelCovariance.re(i, i) + loading, 0);
  return { channels, noiseVariance, modelCovariance };
}
