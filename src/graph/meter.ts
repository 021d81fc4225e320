import { performance } from "node:perf_hooks";

/** What one block has done while the meter was on. */
export interface Usage {
  /** What it sent: samples for each antenna, or else messages. */
  sent: number;
  /** Its own time, without that of the blocks after it, and with that of its other threads. */
  busyMs: number;
}

/** Reading the clock for this many messages a second takes about a thousandth of the time. */
const TIMED_PER_SECOND = 2000;

const activeMs = () => performance.now() - performance.nodeTiming.idleTime;

/**
 * Shares the main thread's time out among a graph's blocks, turn by turn. A turn is a message that a block sends of its
 * own accord, with all that follows from it. Each handler in it is timed, and the work since the last turn, such as a
 * source's, goes to that block.
 */
export class Meter {
  /** Of taps, and of what is done `aside`. */
  readonly watchers: Usage = { sent: 0, busyMs: 0 };
  private running = false;
  /** One turn in this many, at random, is timed and stands for them all. */
  private stride = 1;
  private timing = false;
  private depth = 0;
  private messages = 0;
  private current: Usage | undefined;
  private since = 0;
  private activeAtRest = 0;

  /** While it is off, which it is at first, it costs nothing. */
  get on(): boolean {
    return this.running;
  }

  set on(on: boolean) {
    if (on === this.running) return;
    this.running = on;
    this.messages = 0;
    if (this.depth === 0) this.rest();
  }

  /**
   * From now on, times only a sample of the turns if messages come fast. What is sent is still counted exactly.
   * @param seconds Since it was last called.
   */
  adapt(seconds: number): void {
    this.stride = Math.ceil(this.messages / (TIMED_PER_SECOND * seconds)) || 1;
    this.messages = 0;
  }

  /** Notes a message. Returns who was being charged, to be given to `leave` when all have had the message. */
  enter(sender: Usage, message: unknown): Usage | undefined {
    const chunk = message as { kind?: string; samples: { columns: number } } | undefined;
    sender.sent += chunk?.kind === "chunk" ? chunk.samples.columns : 1;
    this.messages++;
    if (this.depth++ > 0 || !this.timing) return this.current;
    this.current = sender;
    // As if it had been at work ever since the last turn, but for the time that the thread was idle.
    this.since = this.activeAtRest + performance.nodeTiming.idleTime;
    return undefined;
  }

  /** From now on the time is `usage`'s, or no one's. */
  charge(usage: Usage | undefined): void {
    if (!this.timing) return;
    const now = performance.now();
    if (this.current) this.current.busyMs += this.stride * (now - this.since);
    this.current = usage;
    this.since = now;
  }

  leave(outer: Usage | undefined): void {
    this.charge(outer);
    if (--this.depth === 0) this.rest();
  }

  /** Does work that is no block's. */
  aside(work: () => void): void {
    const start = performance.now();
    try {
      work();
    } finally {
      const spent = performance.now() - start;
      if (this.running) this.watchers.busyMs += spent;
      this.since += spent;
      this.activeAtRest += spent;
    }
  }

  private rest(): void {
    this.timing = this.running && Math.random() * this.stride < 1;
    if (this.timing) this.activeAtRest = activeMs();
  }
}
