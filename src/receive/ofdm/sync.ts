import { SampleBuffer } from "../../dsp/sample-buffer.js";
import type { Chunk, StreamStage } from "../../dsp/stream.js";
import { Fft } from "../../kernels/fft.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import { rotate } from "../../kernels/symbols.js";
import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import type { Burst, SyncSettings } from "../frame-sync.js";
import { clamp, turnBetween } from "./ramp.js";
import { CLEAR, clarity, OfdmScanner, type Sighting } from "./scanner.js";

/** Finds OFDM bursts in a stream, and turns each into its grid: antennas × the burst's symbols in sent order. */
export class OfdmSync implements StreamStage<Burst> {
  private readonly buffer = new SampleBuffer();
  private readonly link: Link;
  private readonly layout: OfdmLayout;
  private readonly settings: SyncSettings;
  private readonly fft: Fft;
  private search: { sampleRate: number; scanner: OfdmScanner } | undefined;
  /** The first lag not yet scanned. */
  private scanned = 0;
  /** Bursts that were found and wait for their samples. Their lags are sample indices. */
  private pending: Sighting[] = [];

  constructor(link: Link, layout: OfdmLayout, settings: SyncSettings) {
    this.link = link;
    this.layout = layout;
    this.settings = settings;
    this.fft = new Fft(layout.fftSize, layout.bins);
  }

  push(chunk: Chunk): Burst[] {
    const { buffer, layout } = this;
    const { sampleRate } = chunk;
    if (this.search?.sampleRate !== sampleRate)
      this.search = {
        sampleRate,
        scanner: new OfdmScanner(this.link, layout, sampleRate, this.settings.falseAlarmRate),
      };
    if (buffer.idle) this.scanned = chunk.start;
    const { scanner } = this.search;
    buffer.append(chunk);
    while (this.scanned + scanner.reach <= buffer.end) this.scanSegment(scanner);
    const held = buffer.end - layout.burstSamples;
    const bursts = this.takeBursts(scanner, Math.min(this.scanned - this.together, held));
    buffer.retainFrom((this.pending[0]?.lag ?? this.scanned) - 2 * layout.prefix);
    return bursts;
  }

  flush(): Burst[] {
    if (this.buffer.idle || !this.search) return [];
    const { scanner } = this.search;
    while (this.scanned + this.layout.fftSize <= this.buffer.end) this.scanSegment(scanner);
    const bursts = this.takeBursts(scanner, Infinity);
    this.buffer.clear();
    return bursts;
  }

  /** Sightings nearer than this are one burst: a prefix gives a faint one, an FFT's length early. */
  private get together(): number {
    return this.layout.symbolSamples + this.layout.prefix;
  }

  private scanSegment(scanner: OfdmScanner): void {
    const { pending, scanned, layout } = this;
    const best = withScratch(() => scanner.scan(this.buffer.view(scanned, scanner.reach)));
    const sighting = { ...best, lag: scanned + best.lag };
    const previous = pending.at(-1);
    if (!(clarity(sighting) > 1)) this.settings.missListener?.()?.(best.share, best.threshold);
    else if (!previous || sighting.lag - previous.lag >= this.together) pending.push(sighting);
    else if (clarity(sighting) > clarity(previous)) pending[pending.length - 1] = sighting;
    // A segment gives one sighting, so the next starts where another burst could.
    this.scanned = Math.min(scanned + scanner.lags, clarity(sighting) > 1 ? sighting.lag + this.together : Infinity);
    // A burst that is clearly there need not be searched for others.
    const last = pending.at(-1);
    if (this.settings.searchWithin || !last || clarity(last) < CLEAR || this.scanned < last.lag + this.together) return;
    this.scanned = Math.max(this.scanned, last.lag + layout.burstSamples - 2 * layout.prefix);
  }

  private takeBursts(scanner: OfdmScanner, lastLag: number): Burst[] {
    const ready = this.pending.filter(({ lag }) => lag <= lastLag);
    this.pending = this.pending.slice(ready.length);
    return ready.map((sighting) => this.cut(scanner, sighting));
  }

  private cut(scanner: OfdmScanner, sighting: Sighting): Burst {
    const { buffer, layout } = this;
    const { prefix, burstSamples, fftSize } = layout;
    const { share, threshold } = sighting;
    const from = sighting.lag - 2 * prefix;
    const first = from + withScratch(() => scanner.place(buffer.view(from, 2 * fftSize), sighting));
    const found = { sample: Math.max(0, first - prefix / 2), symbolRate: buffer.sampleRate, share, threshold };
    if (first + burstSamples - 2 * prefix > buffer.end) return { ...found, samples: undefined };
    const samples = buffer.view(first, burstSamples - prefix);
    const fraction = this.fractionalOffset(samples);
    const offset = clamp(fraction + Math.round(sighting.carrier - fraction), scanner.carrierLimit) / fftSize;
    return { ...found, samples: this.demodulate(samples, offset), carrierOffset: offset * buffer.sampleRate };
  }

  /** In subcarriers, from the turn between each prefix and what it repeats. Samples start with the first FFT window. */
  private fractionalOffset(samples: ComplexMatrix): number {
    const { prefix, fftSize, symbolSamples, times } = this.layout;
    const starts = times.slice(1).map((_, index) => (index + 1) * symbolSamples - (prefix >> 1));
    const pairs = starts.map(
      (start) => [samples.slice(start + fftSize, prefix), samples.slice(start, prefix)] as const,
    );
    // The last symbol's end lies beyond the last window.
    return turnBetween(pairs.slice(0, -1));
  }

  /** @param offset The carrier offset to take out, in turns per sample. */
  private demodulate(samples: ComplexMatrix, offset: number): ComplexMatrix {
    const { times, cells, subcarriers, symbolSamples, fftSize } = this.layout;
    const grid = ComplexMatrix.blank(samples.rows, cells);
    for (const [run, time] of times.entries()) {
      withScratch(() => {
        const start = time * symbolSamples;
        const window = rotate(samples.slice(start, fftSize), -offset * start, -offset);
        grid.slice(run * subcarriers, subcarriers).copyFrom(this.fft.apply(window));
      });
    }
    return grid;
  }
}
