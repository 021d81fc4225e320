import { FirFilter } from "../kernels/fir.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { padded } from "../kernels/memory.js";
import { PULSE_SPAN, rootRaisedCosine } from "./pulse.js";
import { SampleBuffer } from "./sample-buffer.js";
import { type Chunk, chunkOf, type StreamStage } from "./stream.js";

/** A FIR filter on a stream, with no delay: output n is centred on input n·step. */
export class StreamFilter implements StreamStage<Chunk> {
  private readonly buffer = new SampleBuffer();
  private readonly filter: FirFilter;
  private readonly reach: number;
  private readonly step: number;
  private next = 0;

  /**
   * @param response The weight of the input this many samples from the centre, up to `reach` either side.
   * @param step Inputs per output: a multiple of a half.
   */
  constructor(response: (offset: number) => number, reach: number, step: number) {
    this.filter = new FirFilter((offset) => response(offset - reach), 2 * reach + 1, step);
    this.reach = reach;
    this.step = step;
  }

  /** The output index that follows a gap before this input. It is one that is centred on a whole input sample. */
  outputIndex(input: number): number {
    const period = Number.isInteger(this.step) ? 1 : 2;
    return period * Math.ceil(input / (period * this.step));
  }

  push(chunk: Chunk): Chunk[] {
    if (this.buffer.idle) this.next = this.outputIndex(chunk.start);
    this.buffer.append(chunk);
    const output = this.emit(this.filter.outputsFrom(this.buffer.end - this.firstInput()));
    this.buffer.retainFrom(this.firstInput());
    return output;
  }

  flush(): Chunk[] {
    const output = this.buffer.idle ? [] : this.emit(this.outputIndex(this.buffer.end) - this.next);
    this.buffer.clear();
    return output;
  }

  private firstInput(): number {
    return this.next * this.step - this.reach;
  }

  private emit(count: number): Chunk[] {
    if (count <= 0) return [];
    const { buffer } = this;
    const chunk = chunkOf(ComplexMatrix.blank(buffer.rows, count), this.next, buffer.sampleRate / this.step);
    // Only the outputs that reach back into earlier chunks need their inputs copied together.
    const seam = Math.min(count, padded(Math.max(0, Math.ceil((buffer.latestStart - this.firstInput()) / this.step))));
    this.fill(chunk.samples.slice(0, seam));
    this.fill(chunk.samples.slice(seam));
    return [chunk];
  }

  private fill(out: ComplexMatrix): void {
    const { buffer, filter } = this;
    if (out.columns > 0) filter.apply(buffer.view(this.firstInput(), filter.inputsFor(out.columns)), out.columns, out);
    this.next += out.columns;
  }
}

/** The root raised cosine with unit energy. At one sample per symbol there is no pulse, and it passes samples on. */
export function pulseFilter(samplesPerSymbol: number, rolloff: number, step: number, span = PULSE_SPAN): StreamFilter {
  if (samplesPerSymbol === 1) return new StreamFilter(() => 1, 0, step);
  const tap = (offset: number) => rootRaisedCosine(offset / samplesPerSymbol, rolloff) / Math.sqrt(samplesPerSymbol);
  return new StreamFilter(tap, span * samplesPerSymbol, step);
}
