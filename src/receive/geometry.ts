import { KedgeError } from "../config/errors.js";
import { FractionalFilter } from "../dsp/fractional-filter.js";
import { PULSE_SPAN, raisedCosine, rootRaisedCosine, windowedSinc } from "../dsp/pulse.js";
import { pulseFilter, type StreamFilter } from "../dsp/stream-filter.js";
import { energy, times } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { padded, withScratch } from "../kernels/memory.js";
import { rotate } from "../kernels/symbols.js";
import type { Link } from "../link/link.js";

/** Ten taps under this Kaiser window interpolate a raised-cosine signal at two samples per symbol to about −50 dB. */
const INTERPOLATOR_REACH = 5;
const INTERPOLATOR_SHAPE = 4.5;
/** The samples that the interpolator may read past a burst's last symbol, in whole vectors. */
const INTERPOLATOR_MARGIN = 20;
/** Users start within a symbol of each other, and frame sync is within a quarter of one of them. */
const LARGEST_DELAY = 2;
/** The clock error that a burst has room for. */
const LARGEST_CLOCK_ERROR = 300e-6;
/** Carrier hypotheses lie at most this many turns per pilot apart, which costs the pilot under 0.6 dB. */
const CARRIER_SPACING = 0.4;
const MOST_HYPOTHESES = 255;
/** One stream may have faded, so this many of a user's are searched for. */
const MOST_STREAMS = 4;

/** Samples per symbol after the matched filter. */
export function oversamplingOf(link: Link): 1 | 2 {
  if (link.ofdm)
    throw new KedgeError("This block takes a single carrier. For OFDM, use find-bursts and decode-bursts.");
  return link.waveform.samplesPerSymbol === 1 ? 1 : 2;
}

/** The matched filter is the receiver's largest cost. It leaves out the pulse's tails, up to −40 dB of its energy. */
const TAIL_ENERGY = 1e-4;

/** In symbols, either side. */
function matchedSpan(rolloff: number): number {
  let tail = 0;
  for (let time = PULSE_SPAN; time > 1; time -= 0.5) {
    tail += rootRaisedCosine(time, rolloff) ** 2;
    if (tail > TAIL_ENERGY) return Math.ceil(time);
  }
  return 1;
}

/** The filter matched to the link's pulse, which leaves `oversamplingOf(link)` samples per symbol. */
export function matchedFilterFor(link: Link): StreamFilter {
  const { samplesPerSymbol, rolloff } = link.waveform;
  return pulseFilter(samplesPerSymbol, rolloff, samplesPerSymbol / oversamplingOf(link), matchedSpan(rolloff));
}

/** Where things lie in a link's bursts after the matched filter, at one symbol rate. Lengths are in those samples. */
export class Geometry {
  private static readonly latest = new WeakMap<Link, Geometry>();

  readonly link: Link;
  readonly symbolRate: number;
  /** Every user is known to be on time and on frequency, as in a symbol-level simulation. */
  readonly synchronised: boolean;
  readonly oversampling: 1 | 2;
  /** How far a user's symbols may lie from where frame sync put them. */
  readonly slack: number;
  /** A burst is cut out with this much before its first symbol and after its last. */
  readonly margin: number;
  /** The bound on the carrier offset, and the offsets that are tried, in turns per symbol. */
  readonly carrierLimit: number;
  readonly carriers: readonly number[];
  /** Row pilot·carriers + carrier is that pilot at that offset, with unit energy. Later streams' pilots follow. */
  readonly templates: ComplexMatrix;
  /** For each run of templates, one for each carrier, whose pilot it is. */
  readonly searched: readonly { pilot: number; stream: number }[];
  /** From samples to symbols at any delay, and back. */
  readonly sampler: FractionalFilter;
  readonly shaper: FractionalFilter;

  private constructor(link: Link, symbolRate: number, synchronised: boolean) {
    const { rolloff, maxCarrierOffset } = link.waveform;
    const oversampling = oversamplingOf(link);
    this.link = link;
    this.symbolRate = symbolRate;
    this.synchronised = synchronised;
    this.oversampling = oversampling;
    this.slack = Math.ceil(oversampling * (LARGEST_DELAY + LARGEST_CLOCK_ERROR * link.burstSymbols));
    this.margin = this.slack + INTERPOLATOR_MARGIN;
    this.carrierLimit = synchronised ? 0 : maxCarrierOffset / symbolRate;
    this.carriers = this.carrierGrid();
    this.searched = link.pilots
      .flatMap(({ rows }, pilot) =>
        Array.from({ length: Math.min(rows, MOST_STREAMS) }, (_, stream) => ({ pilot, stream })),
      )
      .sort((a, b) => a.stream - b.stream);
    this.templates = ComplexMatrix.lasting(this.searched.length * this.carriers.length, link.pilotSymbols);
    withScratch(() => this.fillTemplates());
    const sinc = (offset: number) => windowedSinc(offset, INTERPOLATOR_REACH, INTERPOLATOR_SHAPE);
    this.sampler = new FractionalFilter(sinc, INTERPOLATOR_REACH, oversampling);
    this.shaper = new FractionalFilter((time) => raisedCosine(time, rolloff), PULSE_SPAN, 1 / oversampling);
  }

  /** It is built once for each link, and again only if the rate changes. */
  static of(link: Link, symbolRate: number, synchronised = false): Geometry {
    const known = Geometry.latest.get(link);
    if (known?.symbolRate === symbolRate && known.synchronised === synchronised) return known;
    const geometry = new Geometry(link, symbolRate, synchronised);
    Geometry.latest.set(link, geometry);
    return geometry;
  }

  /** The length of a burst with its margins. */
  get burstSamples(): number {
    return padded(this.link.burstSymbols * this.oversampling + 2 * this.margin);
  }

  /** Samples of the source in one after the matched filter. */
  get decimation(): number {
    return this.link.waveform.samplesPerSymbol / this.oversampling;
  }

  /** The columns of a burst that hold its data. */
  dataOf(samples: ComplexMatrix): ComplexMatrix {
    const { link, oversampling } = this;
    return samples.slice(this.margin + link.pilotSymbols * oversampling, link.dataSymbols * oversampling);
  }

  private carrierGrid(): number[] {
    const { pilotSymbols, waveform } = this.link;
    const count = Math.max(1, Math.ceil((2 * this.carrierLimit * pilotSymbols) / CARRIER_SPACING));
    const limit = Math.min(0.25, (MOST_HYPOTHESES * CARRIER_SPACING) / (2 * pilotSymbols));
    if (this.carrierLimit > limit) {
      throw new KedgeError(
        `waveform.maxCarrierOffset is ${waveform.maxCarrierOffset} Hz, but at ${Number(this.symbolRate.toPrecision(6))} symbols a second ` +
          `this pilot can be searched for only ${Math.floor(limit * this.symbolRate)} Hz either side.`,
      );
    }
    return Array.from({ length: count }, (_, index) => this.carrierLimit * ((2 * index + 1) / count - 1));
  }

  private fillTemplates(): void {
    for (const [index, { pilot, stream }] of this.searched.entries()) {
      const symbols = this.link.pilots[pilot].band(stream);
      const unit = times(symbols, 1 / Math.sqrt(energy(symbols)));
      for (const [step, carrier] of this.carriers.entries()) {
        rotate(unit, 0, carrier, this.templates.band(index * this.carriers.length + step));
      }
    }
  }
}
