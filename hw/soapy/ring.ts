import { CF32_BYTES } from "../cf32.js";

/** Samples are handed over about this often, in seconds, in runs of no fewer and no more samples than these. */
const RUN_TIME = 0.004;
const SHORTEST_RUN = 16;
const LONGEST_RUN = 32_768;
const MOST_BYTES = 2 ** 29;
const HEADER_BYTES = 64;

export interface RingLayout {
  readonly memory: SharedArrayBuffer;
  readonly channels: number;
  /** In samples of each channel, as is `run`. */
  readonly capacity: number;
  readonly run: number;
}

/** Memory that the radio's thread fills and the main thread empties. Each channel has a row of interleaved I and Q. */
export class Ring {
  readonly layout: RingLayout;
  private readonly count: Int32Array;
  private readonly rows: Float32Array[];

  constructor(layout: RingLayout) {
    const { memory, channels, capacity, run } = layout;
    const floats = 2 * (capacity + run);
    this.layout = layout;
    this.count = new Int32Array(memory, 0, 1);
    this.rows = Array.from(
      { length: channels },
      (_, row) => new Float32Array(memory, HEADER_BYTES + 4 * floats * row, floats),
    );
  }

  static create(channels: number, rate: number, seconds: number): Ring {
    const run = Math.min(Math.max(Math.round(rate * RUN_TIME), SHORTEST_RUN), LONGEST_RUN);
    const capacity = run * Math.max(4, Math.ceil(Math.min(rate * seconds, MOST_BYTES / CF32_BYTES / channels) / run));
    const memory = new SharedArrayBuffer(HEADER_BYTES + CF32_BYTES * channels * (capacity + run));
    return new Ring({ memory, channels, capacity, run });
  }

  /** The samples that have been written and not yet taken out. */
  get held(): number {
    return Atomics.load(this.count, 0);
  }

  hold(count: number): void {
    Atomics.add(this.count, 0, count);
  }

  release(count: number): void {
    Atomics.sub(this.count, 0, count);
  }

  views(index: number, count: number): Float32Array[] {
    return this.rows.map((row) => row.subarray(2 * index, 2 * (index + count)));
  }

  /** Room past the ring's end, for samples that must be read and can't be kept. */
  spare(): Float32Array[] {
    return this.views(this.layout.capacity, this.layout.run);
  }
}
