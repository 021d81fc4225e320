import { KedgeError } from "../../config/errors.js";
import { shareThreshold } from "../../dsp/statistics.js";
import { columnEnergies } from "../../kernels/algebra.js";
import { Correlator } from "../../kernels/correlator.js";
import { inWholeLanes, LANES } from "../../kernels/fft.js";
import { ComplexMatrix, type Matrix } from "../../kernels/matrix.js";
import { rotate } from "../../kernels/symbols.js";
import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { Subspace } from "../subspace.js";
import { PilotTest, templateOf } from "./pilot-test.js";

/** Carrier hypotheses lie at most this many subcarriers apart, which costs the pilot under 1 dB. */
const CARRIER_SPACING = 0.5;
const MOST_SUBCARRIERS_OFF = 16;
/** The lags over which a channel with little delay spread is gathered. Any other is gathered over a whole prefix. */
const FEW_LAGS = 4;
/** Fading makes the spectrum uneven, and a burst's edge the power, so only this share of the lags count as independent. */
const INDEPENDENT = 0.65;
/** A lag holds a path if it has this many times what chance gives. */
const PATH = 3;
/** Places for the FFT window that take in this share of what the best one does are as good. */
const AS_GOOD = 0.98;
/** A lone sender with no noise should give this many times the threshold. */
const HEADROOM = 2;

interface Correlation {
  /** Each template's, at each lag. */
  readonly power: Matrix;
  /** For each lag, what turns that into a share of the energy there. */
  readonly scales: Float32Array;
  /** How many are independent. */
  readonly beams: number;
  /** The beams, if something in them stands above the noise. */
  readonly busy: ComplexMatrix | undefined;
}

export interface Sighting {
  /** Where the first OFDM symbol's prefix ends, roughly. */
  readonly lag: number;
  readonly share: number;
  readonly threshold: number;
  /** In subcarriers. */
  readonly carrier: number;
}

export const clarity = ({ share, threshold }: Sighting): number => share / threshold;
/** A sighting this many times its threshold is no false alarm. */
export const CLEAR = 1.5;

/** Looks for the first OFDM symbol of each listed pilot's first stream, over all antennas, paths and carrier offsets. */
export class OfdmScanner {
  /** A scan reads this many samples, and tries this many lags. */
  readonly reach: number;
  readonly lags: number;
  /** The bound on the carrier offset, in subcarriers. */
  readonly carrierLimit: number;
  private readonly layout: OfdmLayout;
  private readonly carriers: readonly number[];
  private readonly correlator: Correlator;
  private readonly closeCorrelator: Correlator;
  private readonly pilotTest: PilotTest;
  private readonly falseAlarmRate: number;
  private readonly thresholds = new Map<number, number>();

  constructor(link: Link, layout: OfdmLayout, sampleRate: number, falseAlarmRate: number | undefined) {
    const { fftSize, prefix, subcarriers } = layout;
    const { maxCarrierOffset } = link.waveform;
    this.layout = layout;
    this.reach = Math.max(4 * fftSize, 1024);
    this.lags = this.reach - fftSize - prefix;
    this.falseAlarmRate = falseAlarmRate ?? 10 ** -Math.min(8, subcarriers / 8);
    this.carrierLimit = (maxCarrierOffset * fftSize) / sampleRate;
    if (this.carrierLimit > MOST_SUBCARRIERS_OFF) {
      throw new KedgeError(
        `waveform.maxCarrierOffset is ${maxCarrierOffset} Hz, but at ${sampleRate} samples a second the pilot ` +
          `can be searched for only ${Math.floor((MOST_SUBCARRIERS_OFF * sampleRate) / fftSize)} Hz either side.`,
      );
    }
    const count = Math.max(1, Math.ceil((2 * this.carrierLimit) / CARRIER_SPACING));
    this.carriers = Array.from({ length: count }, (_, index) => this.carrierLimit * ((2 * index + 1) / count - 1));
    const templates = ComplexMatrix.blank(link.pilots.length * count, fftSize);
    for (const [index, pilot] of link.pilots.entries()) {
      const unit = templateOf(layout, pilot);
      for (const [step, carrier] of this.carriers.entries())
        rotate(unit, 0, carrier / fftSize, templates.band(index * count + step));
    }
    this.correlator = new Correlator(templates, this.reach);
    this.closeCorrelator = new Correlator(templates, 2 * fftSize);
    this.pilotTest = new PilotTest(link, layout, this.falseAlarmRate);
  }

  /** The first burst's trace in `reach` samples, or else the clearest that fails its threshold. */
  scan(samples: ComplexMatrix): Sighting {
    const correlation = this.correlate(samples, this.correlator);
    let first = this.clearest(correlation, this.lags);
    // Short bursts may come several to a scan.
    while (clarity(first) > 1) {
      const earlier = this.clearest(correlation, first.lag - this.layout.burstSamples + 2 * this.layout.prefix);
      if (!(clarity(earlier) > 1)) break;
      first = earlier;
    }
    return first;
  }

  /**
   * The column at which to start the first FFT window: midway among those that keep all users' paths in the prefix.
   * @param samples Two FFTs long, they start two prefixes before the sighting.
   */
  place(samples: ComplexMatrix, { carrier }: Sighting): number {
    const { prefix, subcarriers } = this.layout;
    const { power, scales } = this.correlate(samples, this.closeCorrelator);
    const before = new Float64Array(4 * prefix + 1);
    for (let lag = 0; lag < 4 * prefix; lag++) {
      before[lag + 1] = before[lag];
      for (let row = this.carriers.indexOf(carrier); row < power.rows; row += this.carriers.length)
        before[lag + 1] += Math.max(0, power.get(row, lag) * scales[lag] - PATH / subcarriers);
    }
    const held = Array.from({ length: 3 * prefix }, (_, lag) => before[lag + prefix + 1] - before[lag]);
    const enough = AS_GOOD * Math.max(...held);
    const good = held.map((sum) => sum >= enough);
    return (good.indexOf(true) + good.lastIndexOf(true)) >> 1;
  }

  /** The clearest trace in the first lags, by whichever test it passes better. */
  private clearest(correlation: Correlation, lags: number): Sighting {
    const gathered = this.clearestRun(correlation, lags);
    const { power, scales, busy } = correlation;
    if (!busy || lags <= 0 || clarity(gathered) >= CLEAR) return gathered;
    const peaks = Array.from({ length: power.rows }, (_, row) => ({
      row,
      ...strongestRun(power.values(row), scales, 1, lags),
    }));
    const { row, lag } = peaks.reduce((best, peak) => (peak.share > best.share ? peak : best));
    const carrier = this.carriers[row % this.carriers.length];
    const nulled = { lag, carrier, ...this.pilotTest.at(busy, lag, Math.floor(row / this.carriers.length), carrier) };
    return clarity(nulled) > clarity(gathered) ? nulled : gathered;
  }

  private clearestRun({ power, scales, beams }: Correlation, lags: number): Sighting {
    let best: Sighting = { lag: 0, share: 0, threshold: 1, carrier: 0 };
    for (const span of [FEW_LAGS, this.layout.prefix]) {
      const threshold = this.thresholdFor(beams, span);
      for (let row = 0; row < power.rows; row++) {
        const { lag, share } = strongestRun(power.values(row), scales, span, lags);
        const carrier = this.carriers[row % this.carriers.length];
        const sighting = { lag: lag + (span >> 1), share, threshold, carrier };
        if (clarity(sighting) > clarity(best)) best = sighting;
      }
    }
    return best;
  }

  /** Spare beams take in senders too faint to stand out. But each dilutes a pilot's share, and a short one has none to spare. */
  private beamsFor(sources: number, antennas: number): number {
    const { fftSize, subcarriers } = this.layout;
    const beams = Math.min(antennas, sources < LANES ? LANES : 2 * LANES);
    const loneShare = fftSize / (subcarriers * beams);
    return loneShare > HEADROOM * this.thresholdFor(beams, FEW_LAGS) ? beams : Math.min(beams, Math.max(sources, 1));
  }

  private correlate(samples: ComplexMatrix, correlator: Correlator): Correlation {
    const { fftSize } = this.layout;
    const subspace = new Subspace(samples);
    const beams = this.beamsFor(subspace.sources, samples.rows);
    const white = subspace.whiten(samples, beams);
    const power = correlator.power(inWholeLanes(white), 1, samples.columns - fftSize);
    const energies = columnEnergies(white.parts).values();
    // The scales take the place of the energies. A quiet stretch is not scaled up, as it may hold a burst's very edge.
    let sum = 0;
    for (let t = 0; t < fftSize; t++) sum += energies[t];
    for (let lag = 0; lag < power.columns; lag++) {
      const change = energies[lag + fftSize] - energies[lag];
      energies[lag] = 1 / Math.max(sum, beams * fftSize);
      sum += change;
    }
    // Beams that hold noise are independent, but those that stand above it may all hold echoes of one sender.
    const weakest = subspace.powers[beams - 1];
    const independent = subspace.powers.slice(0, beams).reduce((count, own) => count + weakest / own, 0);
    return { power, scales: energies, beams: Math.round(independent), busy: subspace.sources > 0 ? white : undefined };
  }

  /** The worst case is other users' data, which lies wholly in the band and gives each lag 1/subcarriers on average. */
  private thresholdFor(beams: number, span: number): number {
    const { fftSize, subcarriers } = this.layout;
    const key = beams * fftSize + span;
    let threshold = this.thresholds.get(key);
    if (threshold === undefined) {
      const freedom = Math.max(1, Math.round((INDEPENDENT * beams * span * subcarriers) / fftSize));
      // Neighbouring lags overlap, so the shares of a whole FFT's lags add up to this, and not to 1.
      const whole = fftSize / subcarriers;
      threshold = whole * shareThreshold(freedom, Math.round((freedom * fftSize) / span), this.falseAlarmRate);
      this.thresholds.set(key, threshold);
    }
    return threshold;
  }
}

/** The `span` lags in a row that hold the greatest share. Each has its own scale, as the energy leaps at a burst's edge. */
function strongestRun(power: Float32Array, scales: Float32Array, span: number, lags: number) {
  let sum = 0;
  let share = 0;
  let lag = 0;
  for (let t = 0; t < span; t++) sum += power[t] * scales[t];
  for (let first = 0; first < lags; first++) {
    if (sum > share) {
      share = sum;
      lag = first;
    }
    sum += power[first + span] * scales[first + span] - power[first] * scales[first];
  }
  return { lag, share };
}
