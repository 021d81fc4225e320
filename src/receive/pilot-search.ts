import { shareThreshold } from "../dsp/statistics.js";
import { columnEnergies } from "../kernels/algebra.js";
import { correlateRows } from "../kernels/complex-algebra.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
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

/** The lags tried either side: users start within a symbol of each other, and a peak needs a neighbour. */
function reachOf({ oversampling, synchronised }: Geometry): number {
  return synchronised ? 0 : 2 * oversampling - 1;
}

/** Column lag·templates + template holds the beams' correlations with that template at that lag. */
function correlate(geometry: Geometry, beams: ComplexMatrix, templates: ComplexMatrix, scale: number): ComplexMatrix {
  const { oversampling, margin, link } = geometry;
  const reach = reachOf(geometry);
  const correlations = ComplexMatrix.blank(beams.rows, (2 * reach + 1) * templates.rows);
  const nearby = templates.clone();
  const count = link.pilotSymbols + Math.floor((2 * reach) / oversampling);
  const phases: ComplexMatrix[] = [];
  for (let lag = 0; lag <= 2 * reach; lag++) {
    const phase = lag % oversampling;
    phases[phase] ??= symbolSpaced(beams, margin - reach + phase, count, oversampling);
    const window = phases[phase].slice((lag - phase) / oversampling, link.pilotSymbols);
    correlations.slice(lag * templates.rows, templates.rows).copyFrom(correlateRows(window, nearby, scale));
  }
  return correlations;
}

/** The column with the highest score, among `count` from `first` on in every `period`. */
function bestCell(scores: Matrix, first: number, count: number, period: number): number {
  let best = first;
  for (let start = first; start < scores.columns; start += period) {
    for (let cell = start; cell < start + count; cell++) if (scores.get(0, cell) > scores.get(0, best)) best = cell;
  }
  return best;
}

/** The beams' correlations with one pilot, at the delay and carrier offset where they are largest. */
export function strongestTrace(geometry: Geometry, beams: ComplexMatrix, pilot: number): ComplexMatrix {
  const count = geometry.carriers.length;
  const correlations = correlate(geometry, beams, geometry.templates.band(pilot * count, count), 1);
  return correlations.slice(bestCell(columnEnergies(correlations.parts), 0, count, count), 1);
}

/** The strongest of the beams, as many as a pilot can tell apart: with more, some mix would fit anything. */
export function fewBeams({ link }: Geometry, beams: ComplexMatrix): ComplexMatrix {
  return beams.band(0, Math.min(beams.rows, link.pilotSymbols >> 1));
}

/** For each of the link's pilots, the delay and carrier offset at which some mix of a burst's beams matches it best. */
export function searchPilots(geometry: Geometry, allBeams: ComplexMatrix): PilotFix[] {
  const { oversampling, margin, templates, carriers, searched, link } = geometry;
  const beams = fewBeams(geometry, allBeams);
  const reach = reachOf(geometry);
  const correlations = correlate(geometry, beams, templates, Math.sqrt(oversampling));
  const window = beams.slice(margin, link.pilotSymbols * oversampling);
  const shares = columnEnergies(orthonormalise(window, correlations).parts);
  return link.pilots.map((_, pilot) => {
    let cell = bestCell(shares, pilot * carriers.length, carriers.length, templates.rows);
    for (let run = link.pilots.length; run < searched.length; run++) {
      if (searched[run].pilot !== pilot) continue;
      const other = bestCell(shares, run * carriers.length, carriers.length, templates.rows);
      if (shares.get(0, other) > shares.get(0, cell)) cell = other;
    }
    const lag = Math.floor(cell / templates.rows);
    const size = (step: number) => Math.sqrt(shares.get(0, cell + step * templates.rows));
    const between = oversampling > 1 && lag > 0 && lag < 2 * reach;
    const column = margin - reach + lag;
    return {
      origin: column + (between ? peakOffset(size(-1), size(0), size(1)) : 0),
      frequency: carriers[cell % carriers.length],
      column,
      template: cell % templates.rows,
      share: shares.get(0, cell),
      heard: shares.get(0, cell) > thresholdFor(beams.rows, link.pilotSymbols),
    };
  });
}
