import { toDecibels } from "../../src/dsp/decibels.js";
import type { SampleEvent } from "../../src/dsp/stream.js";
import { energy } from "../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { withScratch } from "../../src/kernels/memory.js";
import { correct, survey } from "../../src/kernels/samples.js";
import type { Burst } from "../../src/receive/frame-sync.js";
import { countClipped, LARGEST_SAMPLE } from "../../src/receive/sample-faults.js";
import { Subspace } from "../../src/receive/subspace.js";
import { Allowance } from "./allowance.js";
import type { ArrayView } from "./protocol.js";
import { smoothed } from "./smoothing.js";
import { BINS, spectrumOf } from "./spectrum.js";

/** Of a busy main thread: a snapshot or two each second. */
const LEAST_SHARE = 0.002;
const SNAPSHOT = 4 * BINS;
/** The eigenvalues are a burst's, unless there has been none for this long. */
const BURSTLESS_MS = 1000;
/** A spectrum whose upper tenth stands this many decibels above its lower quarter is not that of noise alone. */
const UNEVEN = 3;
/** It is judged in bands of this many bins. */
const BAND = 16;

/** Takes a snapshot of the antennas' samples now and then, and says what is in it. */
export class ArrayProbe {
  readonly allowance = new Allowance(LEAST_SHARE);
  /** Set it to ask for a snapshot. */
  wanted = false;
  sampleRate: number | undefined;
  /** Whether there is more than noise. It is kept up only while no burst is found. */
  hearsSignal = false;
  private snapshot = ComplexMatrix.lasting(1, SNAPSHOT);
  private filled = 0;
  private subspace: Pick<Subspace, "powers" | "sources"> = { powers: [], sources: 0 };
  private burstWanted = true;
  private burstAt = -Infinity;
  private meanSpectrum: readonly number[] = [];
  private readonly onView: (view: ArrayView) => void;

  constructor(onView: (view: ArrayView) => void) {
    this.onView = onView;
  }

  takeSamples(event: SampleEvent): void {
    if (event.kind === "gap") this.filled = 0;
    if (event.kind === "gap" || !this.wanted) return;
    const { samples, sampleRate } = event;
    this.sampleRate = sampleRate;
    if (samples.rows !== this.snapshot.rows) this.snapshot = ComplexMatrix.lasting(samples.rows, SNAPSHOT);
    const count = Math.min(samples.columns, SNAPSHOT - this.filled);
    this.snapshot.slice(this.filled, count).copyFrom(samples.slice(0, count));
    this.filled += count;
    if (this.filled < SNAPSHOT) return;
    this.filled = 0;
    this.wanted = false;
    this.burstWanted = true;
    this.allowance.spend(() => withScratch(() => this.look(this.snapshot.clone(), sampleRate)));
  }

  /** Across bursts the senders and their channels change, so only within one do eigenvalues count them. */
  takeBurst({ samples }: Burst): void {
    if (!samples || !this.burstWanted) return;
    this.burstWanted = false;
    this.burstAt = performance.now();
    // The matched filter leaves about two samples for each symbol, whose noise is not independent.
    this.allowance.spend(() => withScratch(() => this.decompose(samples.clone(), samples.columns / 2)));
  }

  private decompose(samples: ComplexMatrix, independent: number): void {
    const { powers, sources } = new Subspace(samples, independent);
    this.subspace = { powers, sources };
  }

  private look(samples: ComplexMatrix, sampleRate: number): void {
    const rows = Array.from({ length: samples.rows }, (_, antenna) => samples.band(antenna));
    const surveys = rows.map((row) => survey(row));
    if (!surveys.every(({ sums }) => sums[2] + sums[3] < LARGEST_SAMPLE ** 2)) return;
    const spectrum = spectrumOf(samples);
    const clipped = rows.map((row, antenna) => countClipped(row, surveys[antenna].peak) / (2 * SNAPSHOT));
    const powers = surveys.map(({ sums }) => (sums[2] + sums[3]) / SNAPSHOT);
    if (performance.now() > this.burstAt + BURSTLESS_MS) {
      for (const [antenna, { sums }] of surveys.entries())
        correct(rows[antenna], sums[0] / SNAPSHOT, sums[1] / SNAPSHOT, 1, 0);
      this.decompose(samples, SNAPSHOT / 2);
      const variances = rows.map((row) => energy(row) / SNAPSHOT);
      // In noise alone the largest eigenvalue stays near the Marchenko–Pastur edge, whatever the antennas' gains.
      const edge = Math.max(...variances) * (1 + Math.sqrt((2 * samples.rows) / SNAPSHOT)) ** 2;
      this.hearsSignal = this.isUneven(spectrum) || this.subspace.powers[0] > 1.2 * edge;
    }
    const { powers: eigenvalues, sources } = this.subspace;
    const levels = { powers: powers.map(toDecibels), eigenvalues: eigenvalues.map(toDecibels) };
    this.onView({ sampleRate, spectrum, clipped, sources, ...levels });
  }

  private isUneven(spectrum: Float32Array): boolean {
    // One antenna's spectrum is rough, and a DC offset or a spur is no signal, so each band counts by its median.
    const bands = Float32Array.from(
      { length: BINS / BAND },
      (_, band) => spectrum.subarray(BAND * band, BAND * (band + 1)).toSorted()[BAND / 2],
    );
    this.meanSpectrum = smoothed(this.meanSpectrum, bands);
    const sorted = this.meanSpectrum.toSorted((a, b) => a - b);
    return sorted[Math.floor(0.9 * sorted.length)] - sorted[sorted.length / 4] > UNEVEN;
  }
}
