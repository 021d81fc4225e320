// The semidefinite relaxations of Wang's paper on a receiver for the Internet of Things, for QPSK:
//
//   minimise Σ tr(CX)   subject to   X ⪰ 0 with a unit diagonal, at each symbol time,   where C = MᵀM, M = [H/√2, −y].
//
// The last column of X holds the relaxed bits 1 − 2f, and joint-sdr keeps those in the code's polytope.

import { combine } from "../../kernels/algebra.js";
import type { Matrix } from "../../kernels/matrix.js";
import { UnitRows } from "../../kernels/mimo.js";
import type { Coding } from "../../link/coding.js";
import { iterate } from "../admm.js";
import type { Block, MimoDetector, MimoSettings } from "./detector.js";
import { relaxedDetection } from "./relaxed-llrs.js";
import { inRounds } from "./rounds.js";
import { StreamAnchor } from "./stream-anchor.js";

/** ρ over the mean of Q's diagonal. */
const PENALTY = 0.5;
/** iterative-sdr tightens the boxes of this share of the bits. */
const SUREST_SHARE = 0.6;
/** Bits that the code has agreed to are surer than their distance from 0 or 1 says. */
const ANCHORED_DOUBT = 0.5;

const refusal = ({ modulation }: Coding) =>
  modulation.bitsPerAxis === 1 ? undefined : `the relaxation is for QPSK only, and the link has ${modulation.name}`;

/** With no code, each time is a problem of its own. */
export function solveSdr({ model, coding }: Block, { detectorIterations }: MimoSettings): UnitRows {
  const rows = new UnitRows(model.size, model.times, coding.modulation.unit);
  for (let sweep = 0; sweep < detectorIterations; sweep++) rows.sweep(model.gram, model.matched, 0);
  return rows;
}

/** ADMM, with one sweep of the rows in each iteration. It can be run on after the bounds have changed. */
export class JointSdr {
  readonly rows: UnitRows;
  private readonly block: Block;
  private readonly settings: MimoSettings;
  private readonly anchor: StreamAnchor;

  constructor(block: Block, settings: MimoSettings) {
    this.rows = new UnitRows(block.model.size, block.model.times, block.coding.modulation.unit);
    this.block = block;
    this.settings = settings;
    this.anchor = new StreamAnchor(block, settings.anchor);
  }

  solve(): Matrix {
    const { anchor, rows } = this;
    const { gram, matched, strength } = this.block.model;
    const pull = PENALTY * strength;
    const linear = matched.clone();
    iterate(this.settings, () => {
      combine(matched, 1, anchor.wishes, pull / anchor.copies, linear);
      return anchor.step(rows.sweep(gram, linear, pull));
    });
    return rows.outputs.clone();
  }

  /** Each of the surest bits must be at least as sure, in the relaxation, as the decoder is of it. */
  tighten(posterior: Matrix): void {
    const { bounds } = this.rows;
    const llrs = posterior.values();
    const least = llrs.map(Math.abs).sort()[Math.floor((1 - SUREST_SHARE) * llrs.length)];
    for (const [place, llr] of llrs.entries()) {
      const bound = Math.abs(llr) >= least ? Math.tanh(llr / 2) : 0;
      bounds.set(place % bounds.rows, Math.floor(place / bounds.rows), bound);
    }
  }
}

export const sdr: MimoDetector = {
  description: "The semidefinite relaxation of maximum likelihood, for QPSK",
  refusal,
  detect: (block, settings) => relaxedDetection(block, solveSdr(block, settings).outputs, settings),
};

export const jointSdr: MimoDetector = {
  description: "The semidefinite relaxation, with its bits held in the user's relaxed code",
  refusal,
  detect: (block, settings) => relaxedDetection(block, new JointSdr(block, settings).solve(), settings, ANCHORED_DOUBT),
};

export const iterativeSdr: MimoDetector = {
  description: "joint-sdr, solved again with tighter boxes on the bits that the decoder is surest of",
  refusal,
  detect(block, settings) {
    const program = new JointSdr(block, settings);
    const solve = () => relaxedDetection(block, program.solve(), settings, ANCHORED_DOUBT);
    return inRounds(block, settings, solve(), (posterior) => {
      program.tighten(posterior);
      return solve();
    });
  },
};
