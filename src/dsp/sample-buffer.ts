import { ComplexMatrix } from "../kernels/matrix.js";
import { ReusableMatrix } from "../kernels/reusable.js";
import type { Chunk } from "./stream.js";

/**
 * The part of a stream that a stage still needs, addressed by sample index.
 * `append` only borrows a chunk; `retainFrom`, which must follow it, copies the part that stays.
 */
export class SampleBuffer {
  /** The index of the first sample held, and of the one after the last. */
  start = 0;
  end = 0;
  sampleRate = 0;
  /** No chunk has come since the buffer was made or cleared. */
  idle = true;
  private room = new ReusableMatrix(1, 0);
  private stored = 0;
  private borrowed: ComplexMatrix | undefined;

  get rows(): number {
    return this.store.rows;
  }

  /** The index of the latest chunk's first sample. */
  get latestStart(): number {
    return this.start + this.stored;
  }

  append({ start, samples, sampleRate }: Chunk): void {
    if (this.idle) {
      this.idle = false;
      this.start = start;
      this.end = start;
      this.sampleRate = sampleRate;
      if (samples.rows !== this.store.rows) this.room = new ReusableMatrix(samples.rows, 0);
    }
    if (start !== this.end || samples.rows !== this.store.rows) {
      const expected = `${this.store.rows} channels from sample ${this.end}`;
      throw new RangeError(`Expected a gap, or a chunk of ${expected}, but got ${samples.rows} from sample ${start}`);
    }
    this.borrowed = samples;
    this.end += samples.columns;
  }

  /** A copy of `count` samples from index `first` on. Those that the buffer doesn't hold are zero. */
  window(first: number, count: number): ComplexMatrix {
    const whole = first >= this.start && first + count <= this.end;
    const out = whole ? ComplexMatrix.blank(this.store.rows, count) : ComplexMatrix.zeros(this.store.rows, count);
    copyOverlap(this.store.slice(0, this.stored), this.start, out, first);
    if (this.borrowed) copyOverlap(this.borrowed, this.latestStart, out, first);
    return out;
  }

  /** The same to read only. If it lies within the latest chunk it is no copy, and lasts only as long as that does. */
  view(first: number, count: number): ComplexMatrix {
    const offset = first - this.latestStart;
    return this.borrowed && offset >= 0 && first + count <= this.end
      ? this.borrowed.slice(offset, count)
      : this.window(first, count);
  }

  /** Lets go of the samples before `index`. */
  retainFrom(index: number): void {
    const start = Math.min(Math.max(index, this.start), this.end);
    const count = this.end - start;
    const old = this.store;
    if (count > old.columns) this.room = new ReusableMatrix(old.rows, 2 * count);
    const kept = this.store.slice(0, count);
    if (this.store !== old || start > this.start) copyOverlap(old.slice(0, this.stored), this.start, kept, start);
    if (this.borrowed) copyOverlap(this.borrowed, this.latestStart, kept, start);
    this.borrowed = undefined;
    this.start = start;
    this.stored = count;
  }

  clear(): void {
    this.retainFrom(this.end);
    this.idle = true;
  }

  private get store(): ComplexMatrix {
    return this.room.matrix;
  }
}

function copyOverlap(source: ComplexMatrix, sourceStart: number, target: ComplexMatrix, targetStart: number): void {
  const first = Math.max(sourceStart, targetStart);
  const count = Math.min(sourceStart + source.columns, targetStart + target.columns) - first;
  if (count > 0) target.slice(first - targetStart, count).copyFrom(source.slice(first - sourceStart, count));
}
