import type { ComplexMatrix } from "../kernels/matrix.js";
import { correct } from "../kernels/samples.js";

/** The means forget over this many samples. */
export const MEMORY = 65_536;
/** A mean counts as DC once its power is this many times what white noise of the same power would leave. */
const DC_SIGNIFICANCE = 8;
/** A block of this many times the usual power would spoil the means for long after, so it is left out. */
const LOUD = 100;
/** When so many samples in a row are loud, or a block has this share of the usual power, the level has changed. */
const LONGEST_LOUDNESS = 16_384;
const QUIET = 1e-4;

/** Running means of I, Q, I², Q² and IQ on one antenna, and the corrections that follow from them. */
export class AntennaStatistics {
  private readonly means = new Float64Array(5);
  private count = 0;
  private loudSamples = 0;

  /** The power, less that of DC. */
  get variance(): number {
    const { 0: i, 1: q, 2: ii, 3: qq } = this.means;
    return ii + qq - i * i - q * q;
  }

  add(sums: readonly number[], samples: number): void {
    const { means } = this;
    const change = (sums[2] + sums[3]) / samples / (means[2] + means[3]);
    this.loudSamples = this.count > 0 && change > LOUD ? this.loudSamples + samples : 0;
    if (this.loudSamples > 0 && this.loudSamples < LONGEST_LOUDNESS) return;
    if (change > LOUD || change < QUIET) {
      means.fill(0);
      this.count = 0;
    }
    this.count = Math.min(this.count + samples, MEMORY);
    for (let i = 0; i < sums.length; i++) means[i] += (sums[i] - samples * means[i]) / this.count;
  }

  /** The mean, shrunk by as much as it could be chance. */
  get dc(): [number, number] {
    const { 0: i, 1: q } = this.means;
    const chance = (DC_SIGNIFICANCE * this.variance) / this.count;
    const share = i * i + q * q > Math.max(chance, 0) ? 1 - chance / (i * i + q * q) : 0;
    return [share * i, share * q];
  }

  correct(row: ComplexMatrix, removeDc: boolean, balanceIq: boolean): void {
    const { 0: i, 1: q, 2: ii, 3: qq, 4: iq } = this.means;
    const [varianceI, varianceQ, covariance] = [ii - i * i, qq - q * q, iq - i * q];
    const [dcI, dcQ] = removeDc ? this.dc : [0, 0];
    // Take out of Q what it shares with I, and scale the rest to I's power.
    const ownQ = varianceQ - covariance ** 2 / varianceI;
    const balance = balanceIq && varianceI > 0 && ownQ > 1e-3 * varianceI;
    const gain = balance ? Math.sqrt(varianceI / ownQ) : 1;
    if (balance || dcI !== 0 || dcQ !== 0) correct(row, dcI, dcQ, gain, balance ? (-gain * covariance) / varianceI : 0);
  }
}
