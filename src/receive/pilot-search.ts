import { shareThreshold } from "../dsp/statistics.js";
import { columnEnergies } from "../kernels/algebra.js";
import { correlateRows } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { Geometry } from "./geometry.js";
import type { Fix } from "./lock.js";
import { orthonormalise, symbolSpaced } from "./pilot-fit.js";

/** How often a pilot that nobody sent is taken as heard, at each delay and carrier offset tried. */
const FALSE_PILOT_RATE = 1e-4;

export interface PilotFix extends Fix {
  /** The whole column and the template at which it was clearest, and the share of it that was found there. */
  readonly column: number;
  readonly template: number;
  readonly share: number;
  readonly heard: boolean;
}

const thresholds = new Map<number, number>();

function thresholdFor(beams: number, pilotSymbols: number): number {
  const key = pilotSymbols * 1024 + beams;
  const threshold = thresholds.get(key) ?? shareThreshold(beams, pilotSymbols, FALSE_PILOT_RATE);
  thresholds.set(key, threshold);
  return threshold;
}

/** Where the parabola through three values peaks, from the middle one. */
function peakOffset(before: number, middle: number, after: number): number {
  const curvature = before - 2 * middle + after;
  return curvature < 0 ? Math.max(-0.5, Math.min(0.5, (before - after) / (2 * curvature))) : 0;
}

/** For each of the link's pilots, the delay and carrier offset at which some mix of a burst's beams matches it best. */
export function searchPilots(geometry: Geometry, beams: ComplexMatrix): PilotFix[] {
  const { oversampling, margin, templates, carriers, link } = geometry;
  // Users start within a symbol of each other, and a peak needs a neighbour either side.
  const reach = 2 * oversampling - 1;
  const lags = 2 * reach + 1;
  // Column lag·templates + template holds the beams' correlations with that template at that lag.
  const correlations = ComplexMatrix.blank(beams.rows, lags * templates.rows);
  const nearby = templates.clone();
  for (let lag = 0; lag < lags; lag++) {
    const window = symbolSpaced(beams, margin - reach + lag, link.pilotSymbols, oversampling);
    correlations
      .slice(lag * templates.rows, templates.rows)
      .copyFrom(correlateRows(window, nearby, Math.sqrt(oversampling)));
  }
  const shares = columnEnergies(
    orthonormalise(beams.slice(margin, link.pilotSymbols * oversampling), correlations).parts,
  );

  return link.pilots.map((_, pilot) => {
    let cell = reach * templates.rows + pilot * carriers.length;
    for (let first = pilot * carriers.length; first < shares.columns; first += templates.rows) {
      for (let other = first; other < first + carriers.length; other++) {
        if (shares.get(0, other) > shares.get(0, cell)) cell = other;
      }
    }
    const share = shares.get(0, cell);
    const lag = Math.floor(cell / templates.rows);
    const size = (step: number) => Math.sqrt(shares.get(0, cell + step * templates.rows));
    const between = oversampling > 1 && lag > 0 && lag < lags - 1;
    const column = margin - reach + lag;
    return {
      origin: column + (between ? peakOffset(size(-1), size(0), size(1)) : 0),
      frequency: carriers[cell % carriers.length],
      column,
      template: cell % templates.rows,
      share,
      heard: share > thresholdFor(beams.rows, link.pilotSymbols),
    };
  });
}
