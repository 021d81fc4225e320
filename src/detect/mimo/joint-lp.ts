// The receiver of Jalali and Ding, "A Joint Detection and Decoding Receiver Design for Polar Coded MIMO Wireless
// Transmissions":
//
//   minimise Σ ‖y − Hx‖₁   subject to   x = the mapped bits, with the bits in the code's polytope.
//
// ADMM keeps a copy u of Hx and the code's copies v of x. The x step is (Q + λI)⁻¹(Hᵀu + λv), with one inverse for all
// iterations.
import { combine } from "../../kernels/algebra.js";
import { Batch } from "../../kernels/batch.js";
import { Matrix } from "../../kernels/matrix.js";
import { AbsoluteCopies } from "../../kernels/mimo.js";
import { iterate, OVER_RELAXATION } from "../admm.js";
import type { Block, MimoDetector, MimoSettings } from "./detector.js";
import { relaxedDetection } from "./relaxed-llrs.js";
import { StreamAnchor } from "./stream-anchor.js";

/** λ over the mean of Q's diagonal. */
const LOADING = 0.5;
/** The ρ of the copies of Hx is this over the cube root of that mean, which converged fastest from 8 to 26 dB. */
const PULL = 2.5;

export function solveJointLp(block: Block, settings: MimoSettings): Matrix {
  const { received, channel, gram, size, times, strength } = block.model;
  const anchor = new StreamAnchor(block, settings.anchor);
  const copies = new AbsoluteCopies(received, PULL / Math.cbrt(strength));
  const loading = LOADING * strength;
  const inverse = gram.inverse(Batch.constant(size, loading));
  const [outputs, wish, heard] = [Matrix.blank(size, times), Matrix.blank(size, times), received.clone()];
  iterate(settings, () => {
    combine(channel.applyTransposed(copies.wishes, wish), 1, anchor.wishes, loading / anchor.copies, wish);
    inverse.apply(wish, outputs);
    copies.step(channel.apply(outputs, heard), OVER_RELAXATION);
    return anchor.step(outputs);
  });
  return outputs;
}

export const jointLp: MimoDetector = {
  description: "The least absolute error, with the symbols held in the user's relaxed code",
  detect: (block, settings) => relaxedDetection(block, solveJointLp(block, settings), settings),
};
