// The chance-constrained receivers of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers".
// For each beam w, with ĥ its own column of Ĥ and g the other, and κ = σ_δ·erf⁻¹(2p − 1):
//
//   minimise √(wᵀŘw + ((gᵀw)² + ½σ_δ²‖w‖²)/(1 − p)) + μs   subject to   κ‖w‖ ≤ ĥᵀw − 1 + s,  s ≥ 0.
//
// `socp` has no slack s. `joint-socp` needs it, as it also holds the outputs in the code's polytope.
import { normalQuantile } from "../dsp/normal.js";
import { cholesky, dotRows, loadDiagonal, multiply, scaled, trace, transpose } from "../kernels/algebra.js";
import { energy, realForm } from "../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";
import { solveBeamformer, type Term } from "./admm.js";
import { ConeAnchor } from "./cone-anchor.js";
import type { Detector, DetectorSettings, Tile } from "./detector.js";
import { detectBlocks, responseCost, usualLoading } from "./joint-qp.js";
import { loadedCovariance } from "./linear.js";

/** γ, as a multiple of joint-qp's, when it isn't given. */
const LOADING = 2;
/** No beam meets the constraint once κ reaches ‖ĥ‖, so κ stops at this share of it. */
const WIDEST_CONE = 0.9;
/** An estimate is never trusted to better than this share of its energy. */
const SMALLEST_ERROR = 0.01;
/** ADMM's ρ for the norms, and for the code as a multiple of joint-qp's. They set the speed, and not the result. */
const PULL = 10;
const CODE_PULL = 2.5;
/** After this many steps towards the same outputs, the code's copies ask for them. */
const SETTLING_STEPS = 10;

/**
 * σ_δ², from how much power arrives along ĥ. If ĥ is the sum of two nearly orthogonal channels of energies P₁ ≥ P₂,
 * then ‖ĥ‖² = P₁ + P₂ and ĥᴴ(R − σ²I)ĥ = P₁² + P₂². The weaker one is taken as the error.
 */
export function estimateErrorVariance({ channel, covariance, noiseVariance }: Tile): number {
  const beams = transpose(realForm(channel));
  const sum = energy(channel);
  const squares = trace(dotRows(multiply(scaled(beams, 1 / sum), covariance), beams)) / sum - noiseVariance / sum;
  const share = (1 - Math.sqrt(Math.max(0, 2 * squares - 1))) / 2;
  return (Math.max(share, SMALLEST_ERROR) * sum) / channel.rows;
}

/** The columns [√(1 − p)·Uᵀ, κI, Ĥ] whose outputs the norms are of, where UᵀU = Ř + ½σ_δ²I/(1 − p). */
function coneColumns(tile: Tile, coding: Coding, settings: DetectorSettings): Matrix {
  const size = tile.covariance.rows;
  const strength = energy(tile.channel);
  const miss = 1 - settings.responseProbability;
  const variance = settings.errorVariance ?? estimateErrorVariance(tile);
  const loading = (settings.diagonalLoading ?? LOADING * usualLoading(tile, coding)) + variance / 2 / miss;
  const margin = Math.sqrt(variance / 2) * normalQuantile(settings.responseProbability);
  const rows = Matrix.zeros(2 * size + 2, size);
  rows.band(0, size).copyFrom(cholesky(scaled(loadedCovariance(tile, loading), miss)));
  loadDiagonal(rows.band(size, size), Math.min(margin, WIDEST_CONE * Math.sqrt(strength)));
  rows.band(2 * size, 2).copyFrom(transpose(realForm(tile.channel)));
  return transpose(rows);
}

function coneTerm(columns: Matrix, { responseProbability }: DetectorSettings, slackWeight: number) {
  const normWeight = 1 / Math.sqrt(1 - responseProbability);
  return {
    columns,
    pull: PULL,
    anchor: new ConeAnchor(columns.rows, normWeight / (2 * PULL), slackWeight / (2 * PULL)),
  };
}

export const socp: Detector = {
  description: "Minimum output energy, with a response that holds for most errors of the channel estimate",
  detect(tile, coding, settings) {
    const terms = [coneTerm(coneColumns(tile, coding, settings), settings, Infinity)];
    return [new ComplexMatrix(solveBeamformer({ terms }, settings).respondTo(tile.snapshots.parts))];
  },
};

const withCodePull = (anchored: Term): Term => ({ ...anchored, pull: CODE_PULL * anchored.pull });

/** @param consensus Of cooperating stations, on a tile of one block. The code's copies then start from it. */
export function jointSocpFrom(tile: Tile, coding: Coding, settings: DetectorSettings, consensus?: Matrix) {
  const columns = coneColumns(tile, coding, settings);
  const iterations = consensus ? 1 : settings.warmStart;
  const warmUp = iterations > 0 && responseCost(tile, coding, settings);
  return detectBlocks(tile, coding, settings, (term: Term) => {
    const anchored = withCodePull(term);
    const cones = coneTerm(columns, settings, settings.slackWeight);
    for (let step = 0; consensus && step < SETTLING_STEPS; step++) term.anchor.step(consensus);
    if (warmUp) {
      const start = solveBeamformer({ ...warmUp, terms: [anchored] }, { ...settings, detectorIterations: iterations });
      start.handOverTo({ terms: [cones] });
    }
    return solveBeamformer({ terms: [anchored, cones] }, settings).outputs[0];
  });
}

export const jointSocp: Detector = {
  description: "socp, with the outputs held in the user's own relaxed code",
  program: (tile, term, coding, settings) => ({
    terms: [withCodePull(term), coneTerm(coneColumns(tile, coding, settings), settings, settings.slackWeight)],
  }),
  warmUp: (tile, term, coding, settings) => ({ ...responseCost(tile, coding, settings), terms: [withCodePull(term)] }),
  detect: jointSocpFrom,
};
