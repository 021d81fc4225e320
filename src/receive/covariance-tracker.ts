import type { Observation, Tile } from "../detect/detector.js";
import { blockOf } from "../detect/relaxation.js";
import { combine, gram } from "../kernels/algebra.js";
import type { Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";

export interface CovarianceSettings {
  /** `burst` uses each burst's own snapshots. The others move on codeword by codeword, and carry over between bursts. */
  readonly covariance: "burst" | "sliding" | "exponential";
  /** In symbols: the sliding window's length, or the time in which the exponential one forgets to 1/e. */
  readonly covarianceWindow: number;
}

/** Cuts one user's bursts into tiles, each with the covariance that its detector should use. */
export class CovarianceTracker {
  private readonly settings: CovarianceSettings;
  private readonly coding: Coding;
  /** The covariances in the sliding window, oldest first, or the one exponential mean. */
  private history: Matrix[] = [];
  /** The exponential mean's total weight so far, in tiles. */
  private weight = 0;

  constructor(coding: Coding, settings: CovarianceSettings) {
    this.coding = coding;
    this.settings = settings;
  }

  tiles(observation: Observation): Tile[] {
    const { codewords: all, symbolTimes } = this.coding;
    const codewords = this.settings.covariance === "burst" ? all : blockOf(this.coding).codewords;
    const symbols = (symbolTimes * codewords) / all;
    const { channel, noiseVariance, modelCovariance, pilotSymbols } = observation;
    return Array.from({ length: all / codewords }, (_, index) => {
      const snapshots = observation.snapshots.slice(index * symbols, symbols);
      const covariance = this.update(gram(snapshots.parts, 1 / symbols), symbols);
      return {
        snapshots,
        channel,
        noiseVariance,
        modelCovariance,
        pilotSymbols,
        covariance,
        firstCodeword: index * codewords,
      };
    });
  }

  private update(latest: Matrix, symbols: number): Matrix {
    const { covariance, covarianceWindow } = this.settings;
    if (covariance === "burst") return latest;
    if (covariance === "sliding") {
      this.history = [...this.history, latest.keep()].slice(-Math.ceil(covarianceWindow / symbols));
      return this.history.reduce((mean, next, count) => combine(mean, count / (count + 1), next, 1 / (count + 1)));
    }
    this.weight = this.weight * Math.exp(-symbols / covarianceWindow) + 1;
    this.history = [combine(this.history[0] ?? latest, 1 - 1 / this.weight, latest, 1 / this.weight).keep()];
    return this.history[0];
  }
}
