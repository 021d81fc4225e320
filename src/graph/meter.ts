import { performance } from "node:perf_hooks";

/** What one block has done while the meter was on. */
export interface Usage {
  /** What it sent: samples for each antenna, or else messages. */
  sent: number;
  /** Its own time, without that of the blocks after it, and with that of its other threads. */
  busyMs: number;
}

const activeMs = () => performance.now() - performance.nodeTiming.idleTime;

/**
 * Shares the main thread's time out among a graph's blocks. A block's handler is timed exactly. Work done outside any
 * handler, as a source's is, goes to the block that next sends a message of its own accord.
 */
export class Meter {
  /** Of taps, and of what is done `aside`. */
  readonly watchers: Usage = { sent: 0, busyMs: 0 };
  private running = false;
  private current: Usage | undefined;
  private since = 0;
  private activeAtRest = 0;
  private unclaimedMs = 0;

  /** While it is off, which it is at first, it costs nothing. */
  get on(): boolean {
    return this.running;
  }

  set on(on: boolean) {
    if (on && !this.running) [this.activeAtRest, this.unclaimedMs] = [activeMs(), 0];
    this.running = on;
  }

  /** Notes a message, and charges `sender` until the next `charge`. Returns who was being charged. */
  send(sender: Usage, message: unknown): Usage | undefined {
    const chunk = message as { kind?: string; samples: { columns: number } } | undefined;
    sender.sent += chunk?.kind === "chunk" ? chunk.samples.columns : 1;
    const outer = this.current;
    if (outer) return outer;
    this.charge(sender);
    sender.busyMs += this.unclaimedMs;
    this.unclaimedMs = 0;
    return undefined;
  }

  /** From now on the time is `usage`'s, or no one's. */
  charge(usage: Usage | undefined): void {
    const now = performance.now();
    if (this.current) this.current.busyMs += now - this.since;
    else this.unclaimedMs += now - performance.nodeTiming.idleTime - this.activeAtRest;
    if (!usage) this.activeAtRest = now - performance.nodeTiming.idleTime;
    this.current = usage;
    this.since = now;
  }

  /** Does work that is no block's. */
  aside(work: () => void): void {
    const { current, running } = this;
    if (running) this.charge(this.watchers);
    try {
      work();
    } finally {
      if (running) this.charge(current);
    }
  }
}
