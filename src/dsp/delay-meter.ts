import { Correlator } from "../kernels/correlator.js";
import { LANES } from "../kernels/fft.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";

/** The samples that are compared. This many lift a signal that is under the noise on each antenna well clear of it. */
const LENGTH = 16_384;
const TRANSFORM = 65_536;
/** A peak's lobe ends where the power has fallen by this factor. */
const LOBE_DEPTH = 4;

export interface Delay {
  readonly samples: number;
  /** The peak's power over that of the next. Noise gives about 1, and a pilot that each burst repeats lowers it. */
  readonly dominance: number;
}

function withoutMean(row: ComplexMatrix): ComplexMatrix {
  const out = row.keep();
  for (const part of [out.real(), out.imaginary()]) {
    let sum = 0;
    for (let t = 0; t < part.length; t++) sum += Number.isFinite(part[t]) ? part[t] : 0;
    for (let t = 0; t < part.length; t++) part[t] = Number.isFinite(part[t]) ? part[t] - sum / part.length : 0;
  }
  return out;
}

/** The energy of the `LENGTH` samples from each index on. */
function energies(row: ComplexMatrix): Float64Array {
  const [real, imaginary] = [row.real(), row.imaginary()];
  const sums = new Float64Array(real.length + 1);
  for (let t = 0; t < real.length; t++) sums[t + 1] = sums[t] + real[t] * real[t] + imaginary[t] * imaginary[t];
  for (let t = 0; t + LENGTH < sums.length; t++) sums[t] = sums[t + LENGTH] - sums[t];
  return sums.subarray(0, sums.length - LENGTH);
}

function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[best]) best = index;
  return best;
}

/** Where the highest peak lies, to a fraction of an index. Silence and a bare carrier have none. */
function highestPeak(scores: Float64Array): Delay | undefined {
  const peak = indexOfLargest(scores);
  const bar = scores[peak] / LOBE_DEPTH;
  let [left, right] = [peak, peak];
  while (left >= 0 && scores[left] >= bar) left--;
  while (right < scores.length && scores[right] >= bar) right++;
  if (left < 0 || right === scores.length) return undefined;
  const rival = Math.max(
    ...[scores.subarray(0, left + 1), scores.subarray(right)].map((side) => side[indexOfLargest(side)]),
  );
  // The vertex of a parabola through the three magnitudes.
  const [before, at, after] = [-1, 0, 1].map((step) => Math.sqrt(scores[peak + step]));
  return { samples: peak + (before - after) / (2 * (before - 2 * at + after)), dominance: scores[peak] / rival };
}

/** Measures by cross-correlation how much later other antennas have the signal that one antenna has. */
export class DelayMeter {
  private readonly correlator: Correlator;
  private readonly reach: number;
  /** Where the search starts in another antenna's samples. */
  private readonly first: number;

  /**
   * @param reference One row of at least `samplesFor(reach)` samples. Its strongest stretch is what is looked for.
   * @param reach The largest delay either way, in samples.
   */
  constructor(reference: ComplexMatrix, reach: number) {
    const middle = withoutMean(reference.slice(reach, reference.columns - 2 * reach));
    this.reach = reach;
    this.first = indexOfLargest(energies(middle));
    this.correlator = new Correlator(middle.slice(this.first, LENGTH), TRANSFORM);
  }

  static samplesFor(reach: number): number {
    return 3 * reach + LENGTH;
  }

  /** For one row that spans the same indices as the reference. */
  delayOf(other: ComplexMatrix): Delay | undefined {
    const row = withoutMean(other.slice(this.first, 2 * this.reach + LENGTH));
    const scores = energies(row);
    const floor = 1e-6 * scores[indexOfLargest(scores)] + Number.MIN_VALUE;
    for (let first = 0; first < scores.length; first += TRANSFORM - LENGTH) {
      const lags = Math.min(TRANSFORM - LENGTH, scores.length - first);
      withScratch(() => {
        const beams = ComplexMatrix.zeros(LANES, lags + LENGTH - 1);
        beams.band(0).copyFrom(row.slice(first, beams.columns));
        const power = this.correlator.power(beams, 1, lags).values();
        // Relative to the energy at each lag, so that a loud stretch doesn't pass for a similar one.
        for (let lag = 0; lag < lags; lag++) scores[first + lag] = power[lag] / (scores[first + lag] + floor);
      });
    }
    const peak = highestPeak(scores);
    return peak && { ...peak, samples: peak.samples - this.reach };
  }
}
