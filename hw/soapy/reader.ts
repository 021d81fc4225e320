import { CORRUPTION, OVERFLOW, soapy, TIMEOUT } from "./library.js";
import type { Ring } from "./ring.js";
import type { Stream } from "./stream.js";
import { Timeline } from "./timeline.js";

/** How far ahead a timed start is set, in seconds. It doubles each time that it turns out to be too soon. */
const START_LEAD = 0.05;
const LONGEST_LEAD = 0.8;
/** After this many reads in a row with no trusted timestamp, the user is told. */
const MOST_UNTIMED_READS = 20;

/** Consecutive samples in the ring. Its other fields are those of a `Piece`. */
export interface Run {
  readonly index: number;
  count: number;
  readonly position: number;
  readonly slipped: boolean;
  arrival: number;
  epoch: number;
  origin: bigint | undefined;
}

export interface ReaderOutput {
  run(run: Run): void;
  untimed(): void;
  /** The ring has filled up for the first time. */
  full(): void;
  /** The main thread's `performance.now()`. */
  now(): number;
}

/** Moves samples from a stream into the ring, and never waits for room. */
export class Reader {
  /** Why the latest read gave nothing, and when one last gave something. */
  trouble = "";
  lastHeard = 0;
  private readonly ring: Ring;
  private readonly output: ReaderOutput;
  private readonly timeline: Timeline;
  private pending: Run | undefined;
  private index = 0;
  private lead = START_LEAD;
  private flowing = false;
  private dropping = false;
  private hasDropped = false;
  private slipped = false;
  private untimedReads = 0;

  constructor(ring: Ring, rate: number, output: ReaderOutput) {
    this.ring = ring;
    this.output = output;
    this.timeline = new Timeline(rate);
  }

  /** For a stream of a radio that has just been opened. */
  start(stream: Stream): void {
    this.timeline.forget();
    this.lead = START_LEAD;
    this.activate(stream);
    this.lastHeard = this.output.now() + 1000 * this.lead;
  }

  /** Reads once, and says whether that gave any samples. */
  read(stream: Stream): boolean {
    const { ring } = this;
    const { capacity, run } = ring.layout;
    // Once full, the ring is left to empty by half: one long gap costs fewer bursts than many short ones.
    this.dropping = ring.held > (this.dropping ? capacity / 2 : capacity - run);
    if (this.dropping) this.flush();
    if (this.dropping && !this.hasDropped) this.output.full();
    this.hasDropped ||= this.dropping;
    const room = Math.min(run - (this.pending?.count ?? 0), capacity - this.index);
    const result = stream.read(this.dropping ? ring.spare() : ring.views(this.index, room));
    if (result > 0) this.accept(result, stream.timestamp);
    else this.recover(stream, result || TIMEOUT);
    return result > 0;
  }

  /** Hands over the samples that have been read so far. */
  flush(): void {
    if (this.pending) this.output.run(this.pending);
    this.pending = undefined;
  }

  private recover(stream: Stream, code: number): void {
    this.flush();
    this.trouble = soapy().errorName(code);
    if (code === TIMEOUT) return;
    this.timeline.interrupt();
    // A single channel carries on after a loss. Several may each have lost a different amount, until they start anew.
    if (this.ring.layout.channels === 1 && (code === OVERFLOW || code === CORRUPTION)) return;
    if (!this.flowing) this.lead = Math.min(2 * this.lead, LONGEST_LEAD);
    stream.halt(this.ring.spare());
    this.activate(stream);
  }

  private activate(stream: Stream): void {
    this.flowing = false;
    stream.activate(stream.startTime(this.lead));
  }

  private accept(count: number, timestamp: bigint | undefined): void {
    const { ring, timeline, index } = this;
    const arrival = this.output.now();
    this.lastHeard = arrival;
    this.flowing = true;
    if (timeline.advance(count, timestamp, arrival) > 0) {
      this.flush();
      this.slipped = true;
    }
    const { epoch, origin } = timeline;
    this.untimedReads = origin === undefined ? this.untimedReads + 1 : 0;
    if (this.untimedReads === MOST_UNTIMED_READS) this.output.untimed();
    if (this.dropping) return;

    const position = timeline.position - count;
    this.pending ??= { index, count: 0, position, slipped: this.slipped, arrival, epoch, origin };
    Object.assign(this.pending, { count: this.pending.count + count, arrival, epoch, origin });
    this.slipped = false;
    ring.hold(count);
    this.index = (index + count) % ring.layout.capacity;
    if (this.pending.count === ring.layout.run || this.index === 0) this.flush();
  }
}
