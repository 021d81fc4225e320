import { SampleBuffer } from "../dsp/sample-buffer.js";
import { type Chunk, chunkOf, type StreamStage } from "../dsp/stream.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { correct, moments } from "../kernels/samples.js";
import type { SampleFault } from "./sample-faults.js";

/** Statistics are taken over blocks on a fixed grid, so they don't depend on the chunking. */
const BLOCK = 1024;
/** They forget over this many samples. */
const MEMORY = 65_536;
/** A larger sample would overflow float32 when squared and summed. */
const LARGEST_SAMPLE = 1e15;
/** A mean counts as DC once its power is this many times what white noise of the same power would leave. */
const DC_SIGNIFICANCE = 8;

export interface ConditionerSettings {
  readonly removeDc: boolean;
  readonly balanceIq: boolean;
}

/** Running means of I, Q, I², Q² and IQ on one antenna. */
class AntennaStatistics {
  private readonly means = new Float64Array(5);
  private count = 0;

  add(sums: readonly number[], samples: number): void {
    this.count = Math.min(this.count + samples, MEMORY);
    for (let i = 0; i < sums.length; i++) this.means[i] += (sums[i] - samples * this.means[i]) / this.count;
  }

  correct(row: ComplexMatrix, { removeDc, balanceIq }: ConditionerSettings): void {
    const [i, q, ii, qq, iq] = this.means;
    const [varianceI, varianceQ, covariance] = [ii - i * i, qq - q * q, iq - i * q];
    const chance = (DC_SIGNIFICANCE * (varianceI + varianceQ)) / this.count;
    const share = removeDc && i * i + q * q > chance ? 1 - chance / (i * i + q * q) : 0;
    // Take out of Q what it shares with I, and scale the rest to I's power.
    const ownQ = varianceQ - covariance ** 2 / varianceI;
    const balance = balanceIq && ownQ > 1e-3 * varianceI;
    const gain = balance ? Math.sqrt(varianceI / ownQ) : 1;
    correct(row, share * i, share * q, gain, balance ? (-gain * covariance) / varianceI : 0);
  }
}

/** Zeroes samples that aren't finite, and takes out each antenna's DC offset and IQ imbalance. */
export class Conditioner implements StreamStage<Chunk> {
  private readonly buffer = new SampleBuffer();
  private readonly antennas: AntennaStatistics[] = [];
  private readonly settings: ConditionerSettings;
  private readonly onFault: (fault: SampleFault) => void;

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
    for (let first = 0; first < count; first += BLOCK) {
      const block = samples.slice(first, Math.min(BLOCK, count - first));
      for (let antenna = 0; antenna < block.rows; antenna++) this.condition(block.band(antenna), antenna);
    }
    return count > 0 ? [chunkOf(samples, start, sampleRate)] : [];
  }

  private condition(row: ComplexMatrix, antenna: number): void {
    let sums = moments(row);
    if (!(sums[2] + sums[3] < LARGEST_SAMPLE ** 2)) {
      this.zeroBadSamples(row);
      sums = moments(row);
    }
    this.antennas[antenna] ??= new AntennaStatistics();
    this.antennas[antenna].add(sums, row.columns);
    this.antennas[antenna].correct(row, this.settings);
  }

  private zeroBadSamples(row: ComplexMatrix): void {
    let count = 0;
    for (let t = 0; t < row.columns; t++) {
      if (Math.abs(row.re(0, t)) < LARGEST_SAMPLE && Math.abs(row.im(0, t)) < LARGEST_SAMPLE) continue;
      row.set(0, t, 0, 0);
      count++;
    }
    if (count > 0) this.onFault({ kind: "bad", count });
  }
}
