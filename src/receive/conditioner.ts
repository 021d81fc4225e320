import { SampleBuffer } from "../dsp/sample-buffer.js";
import { type Chunk, chunkOf, type StreamStage } from "../dsp/stream.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { moments, survey } from "../kernels/samples.js";
import { AntennaStatistics, MEMORY } from "./antenna-statistics.js";
import {
  blankBeyond,
  blankSpikes,
  countClipped,
  LARGEST_SAMPLE,
  NEAR_LIMIT,
  type SampleFault,
  SPIKE_RATIO,
  stuckRun,
} from "./sample-faults.js";

/** Statistics are taken over blocks on a fixed grid, so they don't depend on the chunking. */
const BLOCK = 1024;
/** An antenna with this share of the median antenna's power, 30 dB less, is as good as dead. */
const FAINT = 1e-3;

export interface ConditionerSettings {
  readonly removeDc: boolean;
  readonly balanceIq: boolean;
}

interface Antenna {
  readonly statistics: AntennaStatistics;
  lastPeak: number;
  /** Since the antennas were last compared: the highest peak, and the samples that were not stuck. */
  ceiling: number;
  liveSamples: number;
}

/**
 * Zeroes spikes and samples that aren't finite, takes out each antenna's DC offset and IQ imbalance, and reports
 * clipping, dead antennas and silence.
 */
export class Conditioner implements StreamStage<Chunk> {
  private readonly buffer = new SampleBuffer();
  private readonly antennas: Antenna[] = [];
  private readonly settings: ConditionerSettings;
  private readonly onFault: (fault: SampleFault) => void;
  private sinceComparison = 0;

  constructor(settings: ConditionerSettings, onFault: (fault: SampleFault) => void) {
    this.settings = settings;
    this.onFault = onFault;
  }

  push(chunk: Chunk): Chunk[] {
    const { buffer } = this;
    buffer.append(chunk);
    return this.emit(BLOCK * Math.floor((buffer.end - buffer.start) / BLOCK));
  }

  flush(): Chunk[] {
    const output = this.emit(this.buffer.end - this.buffer.start);
    this.buffer.clear();
    return output;
  }

  private emit(count: number): Chunk[] {
    const { start, sampleRate } = this.buffer;
    const samples = this.buffer.window(start, count);
    this.buffer.retainFrom(start + count);
    for (let first = 0; first < count; first += BLOCK)
      this.conditionBlock(samples.slice(first, Math.min(BLOCK, count - first)), start + first);
    return count > 0 ? [chunkOf(samples, start, sampleRate)] : [];
  }

  private conditionBlock(block: ComplexMatrix, start: number): void {
    const { rows, columns: count } = block;
    const dead: number[] = [];
    for (let antenna = 0; antenna < rows; antenna++) {
      this.antennas[antenna] ??= { statistics: new AntennaStatistics(), lastPeak: 0, ceiling: 0, liveSamples: 0 };
      if (!this.conditionRow(block.band(antenna), antenna, start)) dead.push(antenna);
    }
    if (dead.length === rows) this.onFault({ kind: "silent", start, count });
    else for (const antenna of dead) this.onFault({ kind: "dead", antenna, start, count });
    this.sinceComparison += count;
    if (this.sinceComparison >= MEMORY) this.compareAntennas(start + count);
  }

  /** Returns false if the antenna gave one value for a whole block. */
  private conditionRow(row: ComplexMatrix, antenna: number, start: number): boolean {
    const state = this.antennas[antenna];
    const { statistics, lastPeak } = state;
    const { removeDc, balanceIq } = this.settings;
    const blank = (): [number, number] => (removeDc ? statistics.dc : [0, 0]);
    let { sums, peak } = survey(row);
    const bad = sums[2] + sums[3] < LARGEST_SAMPLE ** 2 ? 0 : blankBeyond(row, LARGEST_SAMPLE, blank());
    if (bad > 0) {
      this.onFault({ kind: "bad", antenna, start, count: bad });
      ({ sums, peak } = survey(row));
    }
    const spikes = peak > SPIKE_RATIO * lastPeak ? blankSpikes(row, peak, lastPeak, blank()) : 0;
    if (spikes > 0) {
      this.onFault({ kind: "spike", antenna, start, count: spikes });
      ({ sums, peak } = survey(row));
    }
    state.lastPeak = peak;
    state.ceiling = Math.max(state.ceiling, peak);

    // Where the antenna is stuck it has no DC offset to measure or to take out.
    const head = stuckRun(row, 0, 1);
    const count = head < row.columns ? row.columns - head - stuckRun(row, row.columns - 1, -1) : 0;
    if (count > 0) {
      const live = count < row.columns ? row.slice(head, count) : row;
      const clipped = peak === lastPeak || peak >= NEAR_LIMIT * state.ceiling ? countClipped(live, peak) : 0;
      if (clipped > 0) this.onFault({ kind: "clipped", antenna, start, count: clipped });
      state.liveSamples += count;
      statistics.add(live === row ? sums : moments(live), count);
      statistics.correct(row, removeDc, balanceIq);
    }
    if (removeDc && count < row.columns)
      for (const values of [row.real(), row.imaginary()]) values.fill(0, 0, head).fill(0, head + count);
    return count > 0 || bad > 0 || row.columns < BLOCK;
  }

  /** An antenna that is unplugged, or whose amplifier is off, still gives a little noise. */
  private compareAntennas(end: number): void {
    const powers = this.antennas.map(({ statistics }) => statistics.variance);
    const median = powers.toSorted((a, b) => a - b)[powers.length >> 1];
    for (const [antenna, state] of this.antennas.entries()) {
      if (state.liveSamples > 0 && powers[antenna] < FAINT * median)
        this.onFault({ kind: "dead", antenna, start: end - this.sinceComparison, count: state.liveSamples });
      state.liveSamples = 0;
      state.ceiling = 0;
    }
    this.sinceComparison = 0;
  }
}
