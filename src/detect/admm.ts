// The ADMM core of every anchored beamformer. It minimises tr(WᵀCW) − 2·tr(BᵀW), plus what anchors ask of outputs WᵀY.
//
// An anchor's copies add ρ‖WᵀY − V‖², where V is their mean wish. With C + Σ ρYYᵀ = UᵀU and G = U⁻ᵀY, the W step is
// (UW)ᵀ = (U⁻ᵀB)ᵀ + Σ ρV·Gᵀ, and the outputs are (UW)ᵀG: one Cholesky factor, then two thin products an iteration.
import { cholesky, combine, dotRows, gram, multiply, transpose, whiten } from "../kernels/algebra.js";
import { Matrix } from "../kernels/matrix.js";
import { circularise, tieBeams } from "./strictly-linear.js";

/** Anything from 1 to 2 converges, and this is the fastest. */
export const OVER_RELAXATION = 1.8;

export interface AdmmSettings {
  /** ADMM stops after this many iterations, or once no output is further than `tolerance` from its copies. */
  readonly detectorIterations: number;
  readonly tolerance: number;
  /** A strictly linear beam is one complex vector. A widely linear one treats real and imaginary parts apart. */
  readonly beamformer: "widely-linear" | "strictly-linear";
}

/** The loop of every ADMM detector. `step` does one iteration, and returns how far the outputs are from their copies. */
export function iterate({ detectorIterations, tolerance }: Omit<AdmmSettings, "beamformer">, step: () => number): void {
  let distance = Infinity;
  for (let iteration = 0; iteration < detectorIterations && distance >= tolerance; iteration++) distance = step();
}

/** Keeps copies of some outputs within a constraint, or at the minimum of a cost. */
export interface Anchor {
  /** How many copies each output has. */
  readonly copies: number;
  /** After a step: for each output, the sum of the values that its copies ask for. */
  readonly wishes: Matrix;
  /** Moves the copies towards new outputs, and returns how far apart they are. */
  step(outputs: Matrix): number;
  /** Puts the copies at the outputs of another solution. */
  startFrom?(outputs: Matrix): void;
}

export interface Term {
  /** Y */
  readonly columns: Matrix;
  /** ρ, for all of an output's copies together. */
  readonly pull: number;
  readonly anchor: Anchor;
}

export interface Program {
  readonly terms: readonly Term[];
  /** C and B, which are zero if left out. */
  readonly quadratic?: Matrix;
  readonly linear?: Matrix;
}

/** A program on its way to the solution. */
export class Beamformer {
  /** WᵀY for each term. */
  readonly outputs: readonly Matrix[];
  private readonly terms: readonly Term[];
  private readonly strict: boolean;
  private readonly factor: Matrix;
  private readonly whites: readonly Matrix[];
  private readonly unanchored: Matrix;
  private readonly weights: Matrix;
  private readonly share: Matrix;

  constructor({ terms, quadratic, linear }: Program, { beamformer }: AdmmSettings) {
    const size = terms[0].columns.rows;
    const cost = terms.reduce(
      (sum, { columns, pull }) => combine(sum, 1, gram(columns), pull),
      quadratic ?? Matrix.zeros(size, size),
    );
    this.terms = terms;
    this.strict = beamformer === "strictly-linear";
    this.factor = cholesky(this.strict ? circularise(cost) : cost);
    this.whites = terms.map(({ columns }) => whiten(this.factor, columns));
    this.outputs = terms.map(({ columns }) => Matrix.blank(2, columns.columns));
    this.unanchored = linear ? transpose(whiten(this.factor, linear)) : Matrix.zeros(2, size);
    this.weights = Matrix.blank(2, size);
    this.share = Matrix.blank(2, size);
  }

  /** One iteration. Returns how far the outputs are from their copies. */
  step(): number {
    const { terms, whites, weights, share, outputs } = this;
    for (let index = 0; index < terms.length; index++) {
      const { anchor, pull } = terms[index];
      dotRows(anchor.wishes, whites[index], pull / anchor.copies, share);
      combine(index === 0 ? this.unanchored : weights, 1, share, 1, weights);
    }
    // A circular cost has a circular factor, so the whitened beams are tied just as the beams are.
    if (this.strict) tieBeams(weights);
    let distance = 0;
    for (let index = 0; index < terms.length; index++) {
      distance = Math.max(distance, terms[index].anchor.step(multiply(weights, whites[index], outputs[index])));
    }
    return distance;
  }

  /** WᵀY for any other Y. */
  respondTo(columns: Matrix): Matrix {
    return multiply(this.weights, whiten(this.factor, columns));
  }

  /** Starts the anchors of another program from this one's beams. */
  handOverTo({ terms }: Program): void {
    for (const { anchor, columns } of terms) anchor.startFrom?.(this.respondTo(columns));
  }
}

export function solveBeamformer(program: Program, settings: AdmmSettings): Beamformer {
  const beam = new Beamformer(program, settings);
  iterate(settings, () => beam.step());
  return beam;
}
