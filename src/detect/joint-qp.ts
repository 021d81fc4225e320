// The joint QP receiver of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers":
//
//   minimise tr(WᵀŘW) + α‖ĤᵀW − I‖²   subject to   WᵀY = the mapped bits, with the bits in the code's polytope.
//
// ADMM adds ρ‖WᵀY − copy‖² for each of an output's d copies. With M = Ř + αĤĤᵀ + ρd·YYᵀ = UᵀU, G = U⁻ᵀY and
// g = U⁻ᵀĤ, the W step gives the outputs X = (α·gᵀ + ρ·V·Gᵀ)·G, where V sums what the copies ask for.
import { cholesky, combine, dotRows, gram, multiply, scaled, transpose, whiten } from "../kernels/algebra.js";
import { energy, realForm } from "../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import { CodeAnchor } from "./code-anchor.js";
import type { Detector, DetectorSettings } from "./detector.js";
import { loadedCovariance } from "./linear.js";

/** γ, as a share of ‖ĥ‖², when it isn't given. */
const LOADING = 0.5;
/** ρ·d·T for T symbols in a codeword: the copies' pull, relative to the output power. */
const PENALTY = 56;

interface Program {
  /** Ř + αĤĤᵀ */
  readonly cost: Matrix;
  /** Ĥ */
  readonly channel: Matrix;
  readonly settings: DetectorSettings;
}

function solve({ cost, channel, settings }: Program, snapshots: Matrix, anchor: CodeAnchor, outputs: Matrix): void {
  const pull = PENALTY / snapshots.columns;
  const factor = cholesky(combine(cost, 1, gram(snapshots), pull));
  const white = whiten(factor, snapshots);
  const unanchored = scaled(transpose(whiten(factor, channel)), settings.responseWeight);
  const weights = Matrix.blank(2, snapshots.rows);
  for (let iteration = 0; iteration < settings.iterations; iteration++) {
    dotRows(anchor.wishes, white, pull / anchor.copies, weights);
    multiply(combine(weights, 1, unanchored, 1, weights), white, outputs);
    if (anchor.step(outputs) < settings.tolerance) break;
  }
}

export const jointQp: Detector = {
  description: "Minimum output energy, with the outputs held in the user's own relaxed code",

  refusal({ modulation, code }) {
    if (modulation.name !== "qpsk") return `it takes only qpsk, not ${modulation.name}`;
    if (code.length % 2 !== 0) return `it needs codewords of whole symbols, and ${code.length} bits are not`;
    return code.constraints ? undefined : "it takes only LDPC codes";
  },

  detect(tile, coding, settings) {
    const channel = realForm(tile.channel);
    const loading = settings.diagonalLoading ?? LOADING * energy(tile.channel);
    const cost = combine(loadedCovariance(tile, loading), 1, gram(channel), settings.responseWeight);
    const symbols = coding.code.length / coding.modulation.bitsPerSymbol;
    return Array.from({ length: tile.snapshots.columns / symbols }, (_, index) => {
      const outputs = ComplexMatrix.blank(1, symbols);
      withScratch(() => {
        const anchor = new CodeAnchor(coding, tile.firstCodeword + index, settings.anchor);
        solve({ cost, channel, settings }, tile.snapshots.slice(index * symbols, symbols).parts, anchor, outputs.parts);
      });
      return outputs;
    });
  },
};
