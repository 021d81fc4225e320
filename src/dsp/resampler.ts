import { KedgeError } from "../config/errors.js";
import { withScratch } from "../kernels/memory.js";
import { PolyphaseFilter } from "../kernels/polyphase.js";
import { windowedSinc } from "./pulse.js";
import { SampleBuffer } from "./sample-buffer.js";
import { type Chunk, chunkOf, type StreamStage } from "./stream.js";

/** In samples of the lower rate. Under this Kaiser window it passes up to 0.41 of that rate and stops from 0.59. */
const REACH = 12;
const SHAPE = 6.5;
/** Rounding to 2⁻¹⁰ of a sample leaves an error under −60 dB. */
const PHASE_BITS = 10;
const LARGEST_RATIO = 1000;
/** The outputs in one chunk, however far the rate is raised. */
const LONGEST_CHUNK = 65_536;

/** Changes a stream's rate by any ratio, with no delay: output n is centred on input n·step. */
export class Resampler implements StreamStage<Chunk> {
  private readonly buffer = new SampleBuffer();
  private readonly filter: PolyphaseFilter;
  private readonly rate: number;
  private readonly step: number;
  private next = 0;

  constructor(inputRate: number, outputRate: number) {
    this.rate = outputRate;
    this.step = inputRate / outputRate;
    if (Math.max(this.step, 1 / this.step) > LARGEST_RATIO) {
      const change = `from ${inputRate} to ${outputRate} samples per second`;
      throw new KedgeError(`Cannot resample ${change}: one may be at most ${LARGEST_RATIO} times the other.`);
    }
    const stretch = Math.max(1, this.step);
    const response = (offset: number) => windowedSinc(offset / stretch, REACH, SHAPE) / stretch;
    const phaseBits = PHASE_BITS - Math.floor(Math.log2(stretch));
    this.filter = new PolyphaseFilter(response, Math.ceil(REACH * stretch), this.step, phaseBits);
  }

  /** The index of the first output at or after this input. */
  outputIndex(input: number): number {
    return Math.ceil(input / this.step);
  }

  push(chunk: Chunk): Chunk[] {
    const { buffer, filter } = this;
    if (buffer.idle) this.next = this.outputIndex(chunk.start);
    buffer.append(chunk);
    let end = this.outputIndex(buffer.end);
    while (end > this.next && filter.endInput(end - 1) > buffer.end) end--;
    const output = this.emit(end);
    buffer.retainFrom(filter.firstInput(this.next));
    return output;
  }

  flush(): Chunk[] {
    const output = this.buffer.idle ? [] : this.emit(this.outputIndex(this.buffer.end));
    this.buffer.clear();
    return output;
  }

  private emit(end: number): Chunk[] {
    const { buffer, filter } = this;
    const chunks: Chunk[] = [];
    while (this.next < end) {
      const { next } = this;
      const count = Math.min(end - next, LONGEST_CHUNK);
      const first = filter.firstInput(next);
      const inputs = filter.endInput(next + count - 1) - first;
      const samples = withScratch(() => filter.apply(buffer.window(first, inputs), next, count).keep());
      chunks.push(chunkOf(samples, next, this.rate));
      this.next += count;
    }
    return chunks;
  }
}

/** Rates this close, as a share, are the same: no two radios' clocks agree better. */
const SAME_RATE = 1e-7;

/** Brings a stream of any rate to one rate. A stream that already has it is passed on untouched. */
export class RateConverter implements StreamStage<Chunk> {
  private readonly rate: number;
  private resampler: Resampler | undefined;

  constructor(rate: number) {
    this.rate = rate;
  }

  outputIndex(input: number): number {
    return this.resampler?.outputIndex(input) ?? input;
  }

  push(chunk: Chunk): Chunk[] {
    if (isSameRate(chunk.sampleRate, this.rate)) return [chunk];
    this.resampler ??= new Resampler(chunk.sampleRate, this.rate);
    return this.resampler.push(chunk);
  }

  flush(): Chunk[] {
    return this.resampler?.flush() ?? [];
  }
}

export function isSameRate(a: number, b: number): boolean {
  return Math.abs(a / b - 1) < SAME_RATE;
}
