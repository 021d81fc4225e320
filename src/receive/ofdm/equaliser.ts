// Linear MMSE on each subcarrier, after soft cancellation. With G = HᴴQ⁻¹H, and the variances V left in the symbols
// once their expected values s are taken out, sender u's estimate and its variance are
//
//   sᵤ + [(GV + I)⁻¹HᴴQ⁻¹(y − Hs)]ᵤ/μᵤ   and   1/μᵤ − Vᵤ,   where μᵤ = [(GV + I)⁻¹G]ᵤᵤ.
import { joinStreams } from "../../detect/mimo/model.js";
import { LLR_LIMIT, type SoftBits } from "../../detect/soft-bits.js";
import { combine } from "../../kernels/algebra.js";
import { stacked } from "../../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";
import { productOnSubcarriers, solveOnSubcarriers } from "../../kernels/subcarriers.js";
import { demap } from "../../kernels/symbols.js";
import type { Link } from "../../link/link.js";

const SMALLEST_VARIANCE = 1e-4;
const SMALLEST_GAIN = 1e-6;

export interface Estimate {
  /** One sender's grid at unit gain, less the symbols that were cancelled. */
  readonly grid: ComplexMatrix;
  /** On each subcarrier. */
  readonly variances: Float32Array;
}

/**
 * @param channels H: antennas × senders on each subcarrier.
 * @param weighted Q⁻¹H, where Q is the covariance of noise and of any interference.
 * @param rest y − Hs
 */
export function equaliseSubcarriers(
  channels: ComplexMatrix,
  weighted: ComplexMatrix,
  rest: ComplexMatrix,
  left: readonly number[],
): Estimate[] {
  const width = channels.columns / left.length;
  const gains = productOnSubcarriers(weighted, channels, width, "first");
  const system = ComplexMatrix.blank(left.length, 2 * gains.columns + rest.columns);
  system.slice(gains.columns, gains.columns).copyFrom(gains);
  system.slice(2 * gains.columns).copyFrom(productOnSubcarriers(weighted, rest, width, "first"));
  for (const [sender, variance] of left.entries()) {
    const [from, to] = [gains.slice(sender * width, width).parts, system.slice(sender * width, width)];
    const diagonal = to.real(sender);
    combine(from, variance, from, 0, to.parts);
    for (let k = 0; k < width; k++) diagonal[k] += 1;
  }
  const solved = solveOnSubcarriers(system, width);
  return left.map((variance, sender) => {
    const own = solved.slice(sender * width, width).real(sender);
    const scales = ComplexMatrix.zeros(1, width);
    const [inverses, variances] = [scales.real(), new Float32Array(width)];
    for (let k = 0; k < width; k++) {
      inverses[k] = 1 / Math.max(own[k], SMALLEST_GAIN);
      variances[k] = Math.max(inverses[k] - variance, SMALLEST_VARIANCE);
    }
    return { grid: productOnSubcarriers(scales, solved.band(sender).slice(gains.columns), width), variances };
  });
}

/** The LLRs of a grid's data, each by its own subcarrier's variance. The variance given is that of the mean SINR. */
export function softBitsOf({ pilotSymbols, dataSymbols, modulation }: Link, { grid, variances }: Estimate): SoftBits {
  const width = variances.length;
  const symbols = grid.slice(pilotSymbols, dataSymbols);
  const weights = ComplexMatrix.zeros(1, width);
  const sinrs = weights.real();
  let sum = 0;
  for (let k = 0; k < width; k++) {
    sinrs[k] = 1 / variances[k];
    sum += sinrs[k];
  }
  const variance = width / sum;
  if (modulation.bitsPerAxis === 1) {
    // QPSK's LLRs are linear in the symbols, so those can take the weights.
    const weighted = productOnSubcarriers(weights, grid, width).slice(pilotSymbols, dataSymbols);
    return { llrs: demap(weighted, modulation, 1, LLR_LIMIT), symbols, variance };
  }
  const llrs = demap(symbols, modulation, 1, Infinity);
  const [values, { bitsPerSymbol }] = [llrs.values(), modulation];
  for (let symbol = 0, bit = 0; symbol < dataSymbols; symbol++) {
    const weight = sinrs[symbol % width];
    for (const end = bit + bitsPerSymbol; bit < end; bit++)
      values[bit] = Math.max(-LLR_LIMIT, Math.min(weight * values[bit], LLR_LIMIT));
  }
  return { llrs, symbols, variance };
}

/** The first `count` symbols of each of a user's streams, in sent order. */
export function joinSoftBits(streams: readonly SoftBits[], count: number): SoftBits {
  const bits = streams[0].llrs.columns / streams[0].symbols.columns;
  const llrs = Matrix.blank(1, streams.length * count * bits);
  for (const [stream, own] of streams.entries()) {
    for (let time = 0; time < count; time++) {
      for (let bit = 0; bit < bits; bit++)
        llrs.set(0, (time * streams.length + stream) * bits + bit, own.llrs.get(0, time * bits + bit));
    }
  }
  const symbols = joinStreams(stacked(streams.map((own) => own.symbols.slice(0, count))).parts);
  return { llrs, symbols, variance: streams.reduce((sum, own) => sum + own.variance, 0) / streams.length };
}
