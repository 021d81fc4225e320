import { noiseFloor, smallestEigenvalue } from "../dsp/statistics.js";
import { combine } from "../kernels/algebra.js";
import { covariance, product } from "../kernels/complex-algebra.js";
import { type Eigensystem, eigensystem } from "../kernels/eigen.js";
import type { ComplexMatrix } from "../kernels/matrix.js";

/** The directions from which a run of snapshots arrives, strongest first. */
export class Subspace {
  /** The power in each direction. */
  readonly powers: number[] = [];
  /** How many directions stand above the noise, and the noise's variance. */
  readonly sources: number;
  readonly noiseVariance: number;
  private readonly eigensystem: Eigensystem;

  /** @param independent How many of the snapshots have independent noise: fewer than all when oversampled. */
  constructor(snapshots: ComplexMatrix, independent = snapshots.columns) {
    this.eigensystem = eigensystem(covariance(snapshots));
    const floor = smallestEigenvalue(this.eigensystem.values);
    const { sources, variance } = noiseFloor(this.eigensystem.values, independent);
    for (const value of this.eigensystem.values) this.powers.push(Math.max(value, floor));
    this.sources = sources;
    this.noiseVariance = variance;
  }

  /** Orthogonal beams in the strongest directions, one in each row, scaled by `gain` of each one's power. */
  beams(count: number, gain?: (power: number) => number): ComplexMatrix {
    const beams = this.eigensystem.beams(count);
    for (let row = 0; gain && row < count; row++) {
      const { parts } = beams.band(row);
      combine(parts, gain(this.powers[row]), parts, 0, parts);
    }
    return beams;
  }

  /** Snapshots as seen through the strongest beams, each scaled to unit power. */
  whiten(snapshots: ComplexMatrix, count: number): ComplexMatrix {
    return product(
      this.beams(count, (power) => 1 / Math.sqrt(power)),
      snapshots,
    );
  }
}
