import { shareThreshold } from "../dsp/statistics.js";
import { columnEnergies } from "../kernels/algebra.js";
import { correlateRows } from "../kernels/complex-algebra.js";
import type { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Geometry } from "./geometry.js";
import { orthonormalise, SPACING_MARGIN, symbolSpaced } from "./pilot-fit.js";
import type { Fix } from "./tracker.js";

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
  const span = link.pilotSymbols * oversampling;
  const region = beams.slice(margin - reach, span + 2 * reach + SPACING_MARGIN);
  const white = orthonormalise(beams.slice(margin, span), region);
  const shares: Matrix[] = [];
  for (let lag = 0; lag <= 2 * reach; lag++) {
    const window = symbolSpaced(white, lag, link.pilotSymbols, oversampling);
    shares.push(columnEnergies(correlateRows(window, templates, Math.sqrt(oversampling)).parts));
  }
  return link.pilots.map((_, pilot) => {
    let [lag, template] = [reach, pilot * carriers.length];
    for (let row = pilot * carriers.length; row < (pilot + 1) * carriers.length; row++) {
      for (let other = 0; other < shares.length; other++) {
        if (shares[other].get(0, row) > shares[lag].get(0, template)) [lag, template] = [other, row];
      }
    }
    const share = shares[lag].get(0, template);
    const size = (at: number) => Math.sqrt(shares[at].get(0, template));
    const between = oversampling > 1 && lag > 0 && lag < 2 * reach;
    const column = margin - reach + lag;
    return {
      origin: column + (between ? peakOffset(size(lag - 1), size(lag), size(lag + 1)) : 0),
      frequency: carriers[template % carriers.length],
      column,
      template,
      share,
      heard: share > thresholdFor(beams.rows, link.pilotSymbols),
    };
  });
}
