import { SampleBuffer } from "../dsp/sample-buffer.js";
import type { Chunk, StreamStage } from "../dsp/stream.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Link } from "../link/link.js";
import { Geometry, oversamplingOf } from "./geometry.js";
import { type OnMiss, PilotScanner, type Sighting } from "./pilot-scanner.js";

/** Everything that arrived while a listed pilot's burst lasted. */
export interface Burst {
  /** Where its first pilot symbol peaks, in samples of the source. */
  readonly sample: number;
  readonly symbolRate: number;
  /** After the matched filter, with the geometry's margin either side. Missing if a gap or the end cut it short. */
  readonly samples: ComplexMatrix | undefined;
  /** For OFDM, whose `samples` are its grid: the carrier offset that was taken out before the FFT, in hertz. */
  readonly carrierOffset?: number;
  /** The share of the pilot that was found, and the share that it had to pass. */
  readonly share: number;
  readonly threshold: number;
  /** Every user is known to be on time and on frequency, as in a symbol-level simulation. */
  readonly synchronised?: boolean;
  /** When its last sample came from a live source, on `performance.now()`. */
  readonly arrival?: number;
}

export interface SyncSettings {
  readonly falseAlarmRate?: number | undefined;
  readonly searchWithin: boolean;
  /** Asked before each scan for whoever wants to hear how near it came to a pilot. */
  readonly missListener?: () => OnMiss | undefined;
}

/** How far a sighting is from its threshold, on the way to a perfect fit. From `CLEAR` on it is no false alarm. */
const clarity = ({ share, threshold }: Sighting): number => (share - threshold) / (1 - threshold);
const CLEAR = 0.3;
/** The next burst may seem to start this many symbols before one ends. */
const EARLY = 4;

/** Finds bursts in a matched-filtered stream, and cuts them out. */
export class FrameSync implements StreamStage<Burst> {
  private readonly buffer = new SampleBuffer();
  private readonly link: Link;
  private readonly falseAlarmRate: number | undefined;
  private readonly searchWithin: boolean;
  private readonly missListener: SyncSettings["missListener"];
  private search: { geometry: Geometry; scanner: PilotScanner } | undefined;
  /** The first lag not yet scanned. */
  private scanned = 0;
  /** Bursts that were found and wait for their samples. Their lags are sample indices. */
  private pending: Sighting[] = [];

  constructor(link: Link, { falseAlarmRate, searchWithin, missListener }: SyncSettings) {
    this.missListener = missListener;
    this.searchWithin = searchWithin;
    this.link = link;
    this.falseAlarmRate = falseAlarmRate;
  }

  push(chunk: Chunk): Burst[] {
    const { buffer } = this;
    if (buffer.idle || !this.search) {
      const geometry = Geometry.of(this.link, chunk.sampleRate / oversamplingOf(this.link));
      if (geometry !== this.search?.geometry) {
        this.search = { geometry, scanner: new PilotScanner(geometry, chunk.samples.rows, this.falseAlarmRate) };
      }
      this.scanned = chunk.start;
    }
    const { geometry, scanner } = this.search;
    buffer.append(chunk);
    while (this.scanned + scanner.reach <= buffer.end) this.scanSegment(scanner);
    const settled = Math.min(this.scanned - this.pilotSamples, buffer.end + geometry.margin - geometry.burstSamples);
    const bursts = this.takeBursts(geometry, settled);
    buffer.retainFrom((this.pending[0]?.lag ?? this.scanned) - geometry.margin);
    return bursts;
  }

  flush(): Burst[] {
    if (this.buffer.idle || !this.search) return [];
    while (this.scanned + this.pilotSamples <= this.buffer.end) this.scanSegment(this.search.scanner);
    const bursts = this.takeBursts(this.search.geometry, Infinity);
    this.buffer.clear();
    return bursts;
  }

  private get pilotSamples(): number {
    return this.link.pilotSymbols * oversamplingOf(this.link);
  }

  private scanSegment(scanner: PilotScanner): void {
    const { buffer, scanned } = this;
    const sightings = withScratch(() => {
      const samples = buffer.view(scanned, scanner.reach);
      // At the end of the stream the stretch moves back onto what there is.
      const stretchStart = Math.max(0, Math.min(scanner.lags, buffer.end - scanned - scanner.stretch));
      // A burst that is under way may end before the stretch, so then the directions are taken from all of it.
      const stretch = this.searchWithin ? samples : samples.slice(stretchStart, scanner.stretch);
      return scanner.scan(samples, stretch, this.missListener?.());
    });
    for (const sighting of sightings) this.note({ ...sighting, lag: scanned + sighting.lag });
    this.scanned += scanner.lags;
    // While every listed pilot is known to be in use, no other burst can start.
    const last = this.pending.at(-1);
    if (this.searchWithin || !last?.everyPilot || clarity(last) < CLEAR || this.scanned < last.lag + this.pilotSamples)
      return;
    this.scanned = Math.max(this.scanned, last.lag + (this.link.burstSymbols - EARLY) * oversamplingOf(this.link));
  }

  /** Sightings less than a pilot apart are one burst, and the clearest of them places it. */
  private note(sighting: Sighting): void {
    const last = this.pending.at(-1);
    if (!last || sighting.lag - last.lag >= this.pilotSamples) this.pending.push(sighting);
    else if (clarity(sighting) > clarity(last)) this.pending[this.pending.length - 1] = sighting;
  }

  private takeBursts(geometry: Geometry, lastLag: number): Burst[] {
    const { symbolRate, oversampling, margin, burstSamples, decimation } = geometry;
    const ready = this.pending.filter(({ lag }) => lag <= lastLag);
    this.pending = this.pending.slice(ready.length);
    return ready.map(({ lag, share, threshold }) => {
      const whole = lag + (this.link.burstSymbols - 2) * oversampling < this.buffer.end;
      const samples = whole ? this.buffer.view(lag - margin, burstSamples) : undefined;
      return { sample: lag * decimation, symbolRate, samples, share, threshold };
    });
  }
}
