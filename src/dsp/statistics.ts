/** P(at most `most` successes in `trials`), each with this probability. */
export function binomialTail(most: number, trials: number, probability: number): number {
  let logTerm = trials * Math.log1p(-probability);
  let sum = Math.exp(logTerm);
  for (let count = 1; count <= most; count++) {
    logTerm += Math.log(((trials - count + 1) / count) * (probability / (1 - probability)));
    sum += Math.exp(logTerm);
  }
  return sum;
}

/**
 * The share of a sequence's energy that a least-squares fit from `beams` rows of noise passes with this probability.
 * Whatever the noise's power and correlation across the rows, that share is Beta(beams, length − beams).
 */
export function shareThreshold(beams: number, length: number, probability: number): number {
  let low = 0;
  let high = 1;
  while (high - low > 1e-6) {
    const share = (low + high) / 2;
    if (binomialTail(beams - 1, length - 1, share) > probability) low = share;
    else high = share;
  }
  return high;
}

/** Noise eigenvalues stray a little past the Marchenko–Pastur edge; this margin leaves about one in a hundred. */
const EDGE_MARGIN = 1.1;

export interface NoiseFloor {
  /** How many eigenvalues stand above it. */
  readonly sources: number;
  /** The mean of the others. */
  readonly variance: number;
}

/** Splits the falling eigenvalues of a sample covariance into sources and noise. At least one is taken as noise. */
export function noiseFloor(eigenvalues: readonly number[], snapshots: number): NoiseFloor {
  let rest = eigenvalues.reduce((sum, value) => sum + value, 0);
  const smallest = smallestEigenvalue(eigenvalues);
  for (let sources = 0; ; sources++) {
    const count = eigenvalues.length - sources;
    // Each source's eigenvector also takes up one snapshot's worth of the noise.
    const freedom = Math.max(1, snapshots - sources);
    const variance = Math.max(smallest, ((rest / count) * snapshots) / freedom);
    const edge = (EDGE_MARGIN * variance * (Math.sqrt(freedom) + Math.sqrt(count)) ** 2) / snapshots;
    if (count === 1 || eigenvalues[sources] <= edge) return { sources, variance };
    rest -= eigenvalues[sources];
  }
}

/** Below this, a float32 eigenvalue is rounding error. */
export function smallestEigenvalue(eigenvalues: readonly number[]): number {
  return Math.max(1e-6 * eigenvalues[0], 1e-36);
}
