import { chunkOf, type Gap, type SampleEvent } from "./stream.js";

/** A radio hands over its samples in pieces of at most this length. */
const PIECE_MS = 2;

/** A piece of a stream, and the time at which a radio would have it whole. */
export interface Timed {
  readonly event: SampleEvent;
  readonly due: number;
}

/** Gives a stream a radio's timing, and its overflows. Times are in milliseconds, on any one clock. */
export class Pacer {
  private readonly bufferMs: number;
  private readonly onOverflow: (gap: Gap) => void;
  private due: number | undefined;
  private msPerSample = 0;
  /** The samples that have overflowed since the last that didn't. */
  private overflow: Gap | undefined;

  constructor(bufferMs: number, onOverflow: (gap: Gap) => void) {
    this.bufferMs = bufferMs;
    this.onOverflow = onOverflow;
  }

  /** Cuts an event into pieces. The stream's first sample is taken to arrive `now`. */
  schedule(event: SampleEvent, now: number, speed: number): Timed[] {
    this.due ??= now;
    if (event.kind === "gap") {
      this.due += event.lost * this.msPerSample;
      return [{ event, due: this.due }];
    }
    const { samples, start, sampleRate } = event;
    this.msPerSample = 1000 / (sampleRate * speed);
    const size = Math.ceil(samples.columns / Math.ceil((samples.columns * this.msPerSample) / PIECE_MS));
    const pieces: Timed[] = [];
    for (let first = 0; first < samples.columns; first += size) {
      const count = Math.min(size, samples.columns - first);
      this.due += count * this.msPerSample;
      pieces.push({ event: chunkOf(samples.slice(first, count), start + first, sampleRate), due: this.due });
    }
    return pieces;
  }

  /**
   * What to pass on when a piece is taken up at `now`. One that is older than the buffer is lost, and so are those
   * after it until the buffer is half empty. Later samples keep their indices, so they still say where in a file they are.
   */
  take({ event, due }: Timed, now: number): SampleEvent[] {
    if (event.kind === "gap" || now - due <= (this.overflow ? this.bufferMs / 2 : this.bufferMs))
      return [...this.flush(), event];
    const count = event.samples.columns;
    this.overflow = { kind: "gap", start: event.start + count, lost: (this.overflow?.lost ?? 0) + count };
    return [];
  }

  /** Starts the clock anew, as after a pause, and gives the pieces that still wait their new times. */
  restart(waiting: readonly Timed[], now: number, speed: number): Timed[] {
    this.due = now;
    return waiting.flatMap(({ event }) => this.schedule(event, now, speed));
  }

  flush(): Gap[] {
    const { overflow } = this;
    this.overflow = undefined;
    if (overflow) this.onOverflow(overflow);
    return overflow ? [overflow] : [];
  }
}
