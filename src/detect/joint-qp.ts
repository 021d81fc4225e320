// The joint QP receiver of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers":
//
//   minimise tr(WᵀŘW) + α‖ĤᵀW − I‖²   subject to   WᵀY = the mapped bits, with the bits in the code's polytope.
import { combine, gram, scaled } from "../kernels/algebra.js";
import { energy, realForm } from "../kernels/complex-algebra.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import { type Anchor, type Program, solveBeamformer, type Term } from "./admm.js";
import { CodeAnchor } from "./code-anchor.js";
import type { Detector, DetectorSettings, Tile } from "./detector.js";
import { loadedCovariance } from "./linear.js";
import { blockOf } from "./relaxation.js";

/** ρ times the bits on one axis of a block: the copies' pull, relative to the output power. */
const PENALTY = 56;
/** For each antenna, in units of σ². On 32 antennas that is near the paper's 200σ². */
const NOISE_LOADING = 8;

/**
 * The γ that is used when none is given. QAM's box is loose around most symbols, so it leans more on the loading. In
 * noise the loading grows, which shrinks the outputs, so that the beam is not bent to hold the noise's peaks in the box.
 */
export function usualLoading({ channel, noiseVariance }: Tile, { modulation }: Coding): number {
  return (modulation.bitsPerAxis === 1 ? 0.5 : 1) * energy(channel) + NOISE_LOADING * channel.rows * noiseVariance;
}

export function anchoredTerm({ parts, columns }: ComplexMatrix, anchor: Anchor, { modulation }: Coding): Term {
  return { columns: parts, pull: PENALTY / (columns * modulation.bitsPerAxis), anchor };
}

/** Solves each block of a tile on its own. `solve` is given the term that anchors the block to the code. */
export function detectBlocks(
  tile: Tile,
  coding: Coding,
  settings: DetectorSettings,
  solve: (anchored: Term) => Matrix,
): ComplexMatrix[] {
  const { codewords, symbols } = blockOf(coding);
  return Array.from({ length: tile.snapshots.columns / symbols }, (_, index) => {
    const outputs = ComplexMatrix.blank(1, symbols);
    withScratch(() => {
      const anchor = new CodeAnchor(coding, tile.firstCodeword + index * codewords, settings.anchor);
      outputs.parts.copyFrom(solve(anchoredTerm(tile.snapshots.slice(index * symbols, symbols), anchor, coding)));
    });
    return outputs;
  });
}

/** Ř + αĤĤᵀ and αĤ */
export function responseCost(tile: Tile, coding: Coding, settings: DetectorSettings): Required<Omit<Program, "terms">> {
  const channel = realForm(tile.channel);
  const loading = settings.diagonalLoading ?? usualLoading(tile, coding);
  return {
    quadratic: combine(loadedCovariance(tile, loading), 1, gram(channel), settings.responseWeight),
    linear: scaled(channel, settings.responseWeight),
  };
}

export const jointQp: Detector = {
  description: "Minimum output energy, with the outputs held in the user's own relaxed code",
  program: (tile, anchored, coding, settings) => ({ ...responseCost(tile, coding, settings), terms: [anchored] }),
  detect(tile, coding, settings) {
    const cost = responseCost(tile, coding, settings);
    const solve = (anchored: Term) => solveBeamformer({ ...cost, terms: [anchored] }, settings).outputs[0];
    return detectBlocks(tile, coding, settings, solve);
  },
};
