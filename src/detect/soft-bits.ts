import { energy, product } from "../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { decisionSums, demap } from "../kernels/symbols.js";
import type { Modulation } from "../link/modulation.js";

/** No symbol is believed more than this, so that the code can overrule one that was hit by a spike. */
export const LLR_LIMIT = 20;
const FIT_ROUNDS = 3;
/** Under this share of the squared half distance between points, the decisions were right and the fit is done. */
const CLEAN = 0.2;
const SMALLEST_VARIANCE = 1e-6;

/** Symbols at unit gain and with no rotation, and the variance of their noise and interference. */
export interface Equalised {
  readonly symbols: ComplexMatrix;
  readonly variance: number;
}

/**
 * A detector's outputs are gain·symbol + noise, with a gain that is near a positive number but is not known: the
 * outputs shrink, and a contaminated channel estimate misleads. This fits the gain and the variance to the
 * constellation, by expectation maximisation.
 */
export function equalise(outputs: ComplexMatrix, modulation: Modulation): Equalised {
  const count = outputs.columns;
  const power = energy(outputs) / count;
  if (!(power > 1e-36 && power < Infinity)) return { symbols: ComplexMatrix.zeros(1, count), variance: 1 };
  // Start where decisions are neither blind nor sure: a variance of the square of half the distance between points.
  let variance = modulation.unit ** 2 / 2;
  let [re, im] = [Math.sqrt(power / (1 + variance / 2)), 0];
  for (let round = 0; round < FIT_ROUNDS; round++) {
    const size = re * re + im * im;
    const sums = decisionSums(outputs, { re: re / size, im: -im / size }, modulation, variance);
    const [stepRe, stepIm] = [sums.inPhase / sums.energy, sums.quadrature / sums.energy];
    [re, im] = [re * stepRe - im * stepIm, re * stepIm + im * stepRe];
    variance = Math.max(SMALLEST_VARIANCE, power / (re * re + im * im) - sums.energy / count);
    if (variance < CLEAN * modulation.unit ** 2) break;
  }
  const size = re * re + im * im;
  const inverse = ComplexMatrix.blank(1, 1);
  inverse.set(0, 0, re / size, -im / size);
  return { symbols: product(inverse, outputs), variance };
}

export function llrsOf({ symbols, variance }: Equalised, modulation: Modulation): Matrix {
  return demap(symbols, modulation, variance, LLR_LIMIT);
}

/** A user's data in one burst, ready for the decoder. */
export interface SoftBits {
  /** In sent order. */
  readonly llrs: Matrix;
  /** The constellation that they came from. */
  readonly symbols: ComplexMatrix;
  /** Its mean variance: one over the SINR. */
  readonly variance: number;
}

/** Joins a detector's outputs, each run with a gain of its own, into the LLRs of a burst. */
export function softBits(outputs: readonly ComplexMatrix[], modulation: Modulation): SoftBits {
  const runs = outputs.map((run) => equalise(run, modulation));
  if (runs.length === 1)
    return { llrs: llrsOf(runs[0], modulation), symbols: runs[0].symbols, variance: runs[0].variance };
  const count = outputs.reduce((sum, run) => sum + run.columns, 0);
  const llrs = Matrix.blank(1, count * modulation.bitsPerSymbol);
  const symbols = ComplexMatrix.blank(1, count);
  let [done, variance] = [0, 0];
  for (const run of runs) {
    const { columns } = run.symbols;
    llrs.slice(done * modulation.bitsPerSymbol, columns * modulation.bitsPerSymbol).copyFrom(llrsOf(run, modulation));
    symbols.slice(done, columns).copyFrom(run.symbols);
    variance += (run.variance * columns) / count;
    done += columns;
  }
  return { llrs, symbols, variance };
}
