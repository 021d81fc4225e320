import { createHistogram, performance } from "node:perf_hooks";

/** How a live receiver is keeping up, since its first burst. */
export interface LiveReadings {
  /** The share of the time for which its threads were busy, on average. */
  readonly load: number;
  /** Bursts that wait or are being decoded: now, and at most. */
  readonly queueDepth: number;
  readonly peakQueueDepth: number;
  /** From a burst's last sample to its verdicts, in seconds. */
  readonly medianLatency: number;
  readonly p99Latency: number;
}

export class LiveMeter {
  private readonly microseconds = createHistogram();
  private readonly since = performance.eventLoopUtilization();
  private peakQueueDepth = 0;

  noteDepth(depth: number): void {
    this.peakQueueDepth = Math.max(this.peakQueueDepth, depth);
  }

  noteLatency(seconds: number): void {
    this.microseconds.record(Math.max(1, Math.round(1e6 * seconds)));
  }

  read(queueDepth: number, others: readonly { readonly busyMs: number }[]): LiveReadings {
    const { active, idle } = performance.eventLoopUtilization(this.since);
    const busy = others.reduce((sum, { busyMs }) => sum + busyMs, active);
    return {
      load: busy / (others.length + 1) / (active + idle || 1),
      queueDepth,
      peakQueueDepth: this.peakQueueDepth,
      medianLatency: this.microseconds.percentile(50) / 1e6,
      p99Latency: this.microseconds.percentile(99) / 1e6,
    };
  }
}
