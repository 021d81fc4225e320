// The cooperative receiver of Wang and Ding, "FEC Code Anchored Robust Design of Massive MIMO Receivers", section V:
//
//   minimise Σᵢ tr(WᵢᵀŘᵢWᵢ) + α‖ĤᵢᵀWᵢ − I‖² + β‖WᵢᵀYᵢ − x‖²   over each station's Wᵢ, and x in the code's polytope.
//
// In consensus ADMM station i has its own copy xᵢ, held to a target vᵢ = x − uᵢ by ρ‖xᵢ − vᵢ‖². The best copy is
// (βWᵢᵀYᵢ + ρvᵢ)/(β + ρ), which leaves a pull of βρ/(β + ρ) from the outputs to the target. So a station only turns
// targets into outputs and remembers nothing between rounds, while the head keeps every copy and dual.
import { cholesky, combine, dotRows, gram, multiply, scaled, transpose, whiten } from "../kernels/algebra.js";
import type { Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import { CodeAnchor } from "./code-anchor.js";
import type { DetectorSettings, Tile } from "./detector.js";
import { responseCost } from "./joint-qp.js";
import { circularise, tieBeams } from "./strictly-linear.js";

/** ρ/β, and the code's pull on x over all the stations'. With the next two, they set the speed and not the result. */
const PENALTY = 0.5;
const CODE_PULL = 2;
const RELAXATION = 1.6;
/** The head's steps towards the code in each round. They cost far less than a round trip. */
const CODE_STEPS = 5;

/** One station's side of one block of codewords. It outlives scratch memory. */
export class StationBeam {
  private readonly pull: number;
  private readonly strict: boolean;
  private readonly white: Matrix;
  private readonly unanchored: Matrix;

  /** @param weight β */
  constructor(block: Tile, coding: Coding, settings: DetectorSettings, weight: number) {
    this.pull = (weight * PENALTY) / (1 + PENALTY);
    this.strict = settings.beamformer === "strictly-linear";
    [this.white, this.unanchored] = withScratch(() => {
      const { quadratic, linear } = responseCost(block, coding, settings);
      const columns = block.snapshots.parts.clone();
      const cost = combine(quadratic, 1, gram(columns), this.pull);
      const factor = cholesky(this.strict ? circularise(cost) : cost);
      return [whiten(factor, columns).keep(), transpose(whiten(factor, linear)).keep()];
    });
  }

  /** WᵀY, for the W that does best by this target. */
  respond(target: Matrix): Matrix {
    const weights = combine(this.unanchored, 1, dotRows(target, this.white, this.pull), 1);
    if (this.strict) tieBeams(weights);
    return multiply(weights, this.white);
  }
}

/** The head's side of one block. A station may be left out from any round on. */
export class Consensus<Station> {
  /** x */
  readonly symbols: Matrix;
  private readonly anchor: CodeAnchor;
  private readonly duals = new Map<Station, Matrix>();

  /** @param codeword The first of the block. */
  constructor(coding: Coding, codeword: number, kind: DetectorSettings["anchor"], start: Matrix) {
    this.anchor = new CodeAnchor(coding, codeword, kind);
    this.symbols = start.clone();
    this.moveTowards(start);
  }

  targetFor(station: Station): Matrix {
    const dual = this.duals.get(station);
    return dual ? combine(this.symbols, 1, dual, -1) : this.symbols;
  }

  /** Takes each station's response to its target. */
  update(responses: ReadonlyMap<Station, Matrix>): void {
    const wishes = Array.from(responses, ([station, outputs]) => {
      const copy = combine(outputs, 1 / (1 + PENALTY), this.targetFor(station), PENALTY / (1 + PENALTY));
      const relaxed = combine(copy, RELAXATION, this.symbols, 1 - RELAXATION);
      const dual = this.duals.get(station);
      return { station, wish: dual ? combine(relaxed, 1, dual, 1) : relaxed };
    });
    const sum = wishes.map(({ wish }) => wish).reduce((total, wish) => combine(total, 1, wish, 1));
    this.moveTowards(scaled(sum, 1 / wishes.length));
    for (const { station, wish } of wishes) this.duals.set(station, combine(wish, 1, this.symbols, -1));
  }

  /** Carries on projecting onto the polytope from where the last round left off. */
  private moveTowards(mean: Matrix): void {
    const { anchor, symbols } = this;
    for (let step = 0; step < CODE_STEPS; step++) {
      anchor.step(
        combine(mean, 1 / (1 + CODE_PULL), anchor.wishes, CODE_PULL / (1 + CODE_PULL) / anchor.copies, symbols),
      );
    }
  }
}
