import { shareThreshold } from "../../dsp/statistics.js";
import { cholesky, columnEnergies, dotRows, gram, multiply, whiten } from "../../kernels/algebra.js";
import { energy } from "../../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { delayed, delayOf } from "./ramp.js";

/** Paths may lie this share of the prefix either side of their mean. */
const REACH = 0.75;
/** Cosines enough for a channel with little delay spread. */
const FEW = 6;
/** A cosine is dropped unless its power is this many times the noise's. */
const CAUTION = 1.3;
const FALSE_ALARM_RATE = 1e-6;

export interface Smoothed {
  /** Antennas × subcarriers. */
  readonly channel: ComplexMatrix;
  /** In samples after the FFT window opens. */
  readonly delay: number;
  /** How smooth it was, where 1 is the most that noise or another pilot is likely to be. */
  readonly clarity: number;
}

/**
 * Takes the noise out of a channel estimate. Without its mean delay a channel is a sum of a few slow cosines over
 * frequency. Each is weighted by Wiener's rule, with its power taken over the antennas, so no delay spread is assumed.
 */
export class Smoother {
  private readonly layout: OfdmLayout;
  /** Orthonormal rows. */
  private readonly cosines: Matrix;
  private readonly tests: readonly { count: number; threshold: number }[];

  constructor(layout: OfdmLayout) {
    const { subcarriers, prefix, fftSize, bins } = layout;
    const count = Math.min(Math.ceil((2 * REACH * subcarriers * prefix) / fftSize) + FEW, (3 * subcarriers) / 4);
    const cosine = (order: number) => bins.map((bin) => Math.cos(Math.PI * order * (bin / (subcarriers + 1) + 0.5)));
    const cosines = Matrix.from(Array.from({ length: count }, (_, order) => cosine(order)));
    this.layout = layout;
    this.cosines = whiten(cholesky(gram(cosines)), cosines).keep();
    this.tests = [FEW, count].map((count) => ({
      count,
      threshold: shareThreshold(count, subcarriers, FALSE_ALARM_RATE),
    }));
  }

  smooth(rough: ComplexMatrix): Smoothed {
    const channel = ComplexMatrix.blank(rough.rows, rough.columns);
    return withScratch(() => this.smoothInto(rough, channel));
  }

  private smoothInto(rough: ComplexMatrix, out: ComplexMatrix): Smoothed {
    const { layout } = this;
    const cosines = this.cosines.clone();
    const delay = delayOf(layout, rough);
    const weights = dotRows(delayed(layout, rough, -delay).parts, cosines);
    const powers = columnEnergies(weights).values();
    const total = energy(rough);
    const within = (count: number) => powers.subarray(0, count).reduce((sum, power) => sum + power, 0);
    const noise = Math.max(0, total - within(powers.length)) / (layout.subcarriers - powers.length);
    let kept = 1;
    for (let order = 0; order < powers.length; order++) {
      const power = (2 * powers[order] + (powers[order - 1] ?? powers[0]) + (powers[order + 1] ?? noise)) / 4;
      const gain = power > CAUTION * noise ? 1 - noise / power : 0;
      for (let row = 0; row < weights.rows; row++) weights.set(row, order, gain * weights.get(row, order));
      if (gain > 0) kept = order + 1;
    }
    const clarity = Math.max(...this.tests.map(({ count, threshold }) => within(count) / total / threshold)) || 0;
    return {
      channel: out.copyFrom(
        delayed(layout, new ComplexMatrix(multiply(weights.slice(0, kept), cosines.band(0, kept))), delay),
      ),
      delay,
      clarity,
    };
  }
}
