import { shareThreshold } from "../dsp/statistics.js";
import { columnEnergies, firstAbove } from "../kernels/algebra.js";
import { Correlator } from "../kernels/correlator.js";
import { inWholeLanes, LANES } from "../kernels/fft.js";
import type { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Geometry } from "./geometry.js";
import { pilotShare, SPACING_MARGIN, symbolSpaced } from "./pilot-fit.js";
import { Subspace } from "./subspace.js";

/** The screen passes noise this many times as often as the final test does. */
const SCREEN_LOOSENESS = 100;
/** Pilots that start within this many symbols of each other were sent together. */
const TOGETHER = 2;
/** The burst before may reach this far into a pilot, from directions that are not whitened. It must not hide it. */
const TAIL_SYMBOLS = 3;
/** Of the segments where nothing passes the screen, one in this many has its best lag tested for `onMiss`. */
const QUIET_SCANS = 16;

/** Hears of a share that failed the test. */
export type OnMiss = (share: number, threshold: number) => void;

export interface Sighting {
  /** Where the pilot starts, as a column of the samples scanned. */
  readonly lag: number;
  /** The share of the pilot that was found, and the share that it had to pass. */
  readonly share: number;
  readonly threshold: number;
  /** Every listed pilot starts there. */
  readonly everyPilot: boolean;
}

/** A lag and template whose correlation passed the screen, with its power over what it had to pass. */
interface Candidate {
  readonly lag: number;
  readonly template: number;
  readonly excess: number;
}

/**
 * Looks for any listed pilot at each lag of a segment of the stream.
 *
 * A burst that starts within the segment still lasts through the stretch that follows it, so that stretch tells from
 * where all who send with it arrive. The segment is seen through those directions, each scaled to unit power: a weak
 * user then counts as much as a strong one, and the work grows with the users, not the antennas. An FFT correlation
 * screens the lags. Those that pass face an exact test, whose false-alarm rate is the same for any noise.
 */
export class PilotScanner {
  /** In samples: the lags in a segment, the stretch after it, and all that a scan reads. */
  readonly lags: number;
  readonly stretch: number;
  readonly reach: number;
  private readonly geometry: Geometry;
  private readonly totals: Float64Array;
  private readonly correlator: Correlator;
  private readonly falseAlarmRate: number;
  private readonly mostBeams: number;
  /** Of the user who has the most. */
  private readonly streams: number;
  private readonly thresholds: { screen: number; final: number }[] = [];
  private quietScans = 0;

  constructor(geometry: Geometry, antennas: number, falseAlarmRate?: number) {
    const { pilotSymbols, burstSymbols } = geometry.link;
    const transformSize = 4 ** Math.max(4, Math.ceil(Math.log2(2 * pilotSymbols) / 2));
    const stretch = Math.min(Math.max(96, 4 * antennas), Math.floor(burstSymbols / 2));
    const lags = Math.min(transformSize - pilotSymbols, burstSymbols - stretch) & ~3;
    this.geometry = geometry;
    this.lags = lags * geometry.oversampling;
    this.stretch = Math.min(burstSymbols - lags, Math.max(stretch, pilotSymbols, 128)) * geometry.oversampling;
    this.reach = this.lags + Math.max(this.stretch, pilotSymbols * geometry.oversampling + SPACING_MARGIN);
    this.totals = new Float64Array(this.reach);
    this.correlator = new Correlator(geometry.templates, transformSize);
    // A short pilot turns up by chance in other users' data, and a strict test would miss it when it is there.
    this.falseAlarmRate = falseAlarmRate ?? 10 ** -Math.min(8, pilotSymbols / 4);
    this.streams = Math.max(...geometry.link.pilots.map(({ rows }) => rows));
    this.mostBeams = Math.min(antennas, Math.max(LANES, LANES * Math.floor(pilotSymbols / (3 * LANES))));
  }

  /** Scans the first `lags` columns of `samples`, by the directions found in `stretch`. */
  scan(samples: ComplexMatrix, stretch: ComplexMatrix, onMiss?: OnMiss): Sighting[] {
    const { oversampling, templates, carriers, searched, link } = this.geometry;
    const subspace = new Subspace(stretch, stretch.columns / oversampling);
    // As many streams as antennas leave no direction to the noise, and may pass for it.
    const wanted = Math.max(subspace.sources + 1, this.streams);
    const count = Math.min(this.mostBeams, LANES * Math.ceil(wanted / LANES));
    const needed = samples.slice(0, this.lags + link.pilotSymbols * oversampling + SPACING_MARGIN);
    const beams = subspace.whiten(needed, count);
    const power = this.correlator.power(inWholeLanes(beams), oversampling, this.lags / oversampling);
    const candidates = this.screen(power, beams);
    const threshold = this.thresholdsFor(count).final;
    const shareAt = (lag: number, template: number) =>
      pilotShare(symbolSpaced(beams, lag, link.pilotSymbols, oversampling), templates.band(template));
    if (onMiss && candidates.length === 0 && this.quietScans++ % QUIET_SCANS === 0)
      onMiss(shareAt(...this.strongest(power)), threshold);
    const sightings: Sighting[] = [];
    for (const { lag, template } of candidates) {
      // The strongest comes first, and those beside it are the same burst.
      const beside = (other: { lag: number }) => Math.abs(other.lag - lag) <= TOGETHER * oversampling;
      if (sightings.some(beside)) continue;
      const share = shareAt(lag, template);
      if (share <= threshold) {
        onMiss?.(share, threshold);
        continue;
      }
      const pilots = new Set(
        candidates.filter(beside).map((other) => searched[Math.floor(other.template / carriers.length)].pilot),
      );
      sightings.push({ lag, share, threshold, everyPilot: pilots.size === link.pilots.length });
    }
    return sightings.sort((a, b) => a.lag - b.lag);
  }

  /**
   * The correlations that stand out, strongest first. Beams of unit power give the usual threshold. Where the window
   * holds another burst they have more, and all of the excess may lie in one direction, or in one for each stream.
   */
  private screen(power: Matrix, beams: ComplexMatrix): Candidate[] {
    const { oversampling, templates, link } = this.geometry;
    const usual = this.thresholdsFor(beams.rows).screen * link.pilotSymbols;
    const perSurplus = Math.max(this.thresholdsFor(1).screen / this.streams, usual / (beams.rows * link.pilotSymbols));
    const { rows, columns } = power;
    const candidates: Candidate[] = [];
    let totals: Float64Array | undefined;
    for (let row = 0; row < rows; row++) {
      for (let at = firstAbove(power, row, 0, usual); at < columns; at = firstAbove(power, row, at + 1, usual)) {
        totals ??= this.runningEnergies(beams);
        const lag = at * oversampling + Math.floor(row / templates.rows);
        const energy = totals[lag + link.pilotSymbols * oversampling] - totals[lag + TAIL_SYMBOLS * oversampling];
        const surplus = energy - beams.rows * link.pilotSymbols;
        const excess = power.get(row, at) / (usual + perSurplus * Math.max(0, surplus));
        if (excess > 1) candidates.push({ lag, template: row % templates.rows, excess });
      }
    }
    return candidates.sort((a, b) => b.excess - a.excess);
  }

  /** For each column, the energy of those before it that are a whole number of symbols away. */
  private runningEnergies(beams: ComplexMatrix): Float64Array {
    const { totals } = this;
    const { oversampling } = this.geometry;
    const { data, offset, columns } = columnEnergies(beams.parts);
    for (let phase = 0; phase < oversampling; phase++) {
      let total = 0;
      for (let at = phase; at < columns; at += oversampling) {
        totals[at] = total;
        total += data[offset + at];
      }
    }
    return totals;
  }

  private strongest(power: Matrix): [lag: number, template: number] {
    const { oversampling, templates } = this.geometry;
    let [bestRow, bestSymbol] = [0, 0];
    for (let row = 0; row < oversampling * templates.rows; row++) {
      for (let symbol = 0; symbol < power.columns; symbol++)
        if (power.get(row, symbol) > power.get(bestRow, bestSymbol)) [bestRow, bestSymbol] = [row, symbol];
    }
    return [bestSymbol * oversampling + Math.floor(bestRow / templates.rows), bestRow % templates.rows];
  }

  private thresholdsFor(beams: number): { screen: number; final: number } {
    const { pilotSymbols } = this.geometry.link;
    const loose = Math.max(this.falseAlarmRate * SCREEN_LOOSENESS, 1e-5);
    this.thresholds[beams] ??= {
      screen: shareThreshold(beams, pilotSymbols, loose),
      final: shareThreshold(beams, pilotSymbols, this.falseAlarmRate),
    };
    return this.thresholds[beams];
  }
}
