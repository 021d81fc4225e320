import type { Observer, Subscriber } from "rxjs";
import type { Context } from "../src/graph/context.js";
import type { Link } from "../src/link/link.js";
import type { Codeword } from "../src/receive/codeword.js";
import type { Burst } from "../src/receive/frame-sync.js";
import { BurstQueue } from "../src/threads/burst-queue.js";
import { LiveMeter } from "../src/threads/live-meter.js";
import type { Pool } from "../src/threads/pool.js";
import { countOnce } from "./losses.js";

/** With this many bursts queued behind a slow one, the source waits. */
const BACKLOG = 2048;
const REPORT_MS = 250;

/** One run of a block that hands bursts to a pool. */
export class BurstRun implements Observer<Burst> {
  private readonly context: Context;
  private readonly output: Subscriber<Codeword>;
  private readonly pool: Pool;
  private readonly queue: BurstQueue;
  private meter: LiveMeter | undefined;
  private reportedAt = 0;
  private othersMs = 0;
  private resume: (() => void) | undefined;
  private ended = false;

  constructor(link: Link, maxLatency: number, pool: Pool, context: Context, output: Subscriber<Codeword>) {
    this.context = context;
    this.output = output;
    this.pool = pool;
    this.queue = new BurstQueue(link, maxLatency, {
      decode: (burst, hurried, done) => this.pool.decode(burst, hurried, done),
      deliver: (codewords, arrival) => this.deliver(codewords, arrival),
      count: (name, burst) => countOnce(context, name, burst),
    });
    output.add(() => {
      this.resume?.();
      this.pool.close();
    });
  }

  next(burst: Burst): void {
    if (burst.arrival !== undefined) this.meter ??= new LiveMeter();
    this.meter?.noteDepth(this.queue.depth + 1);
    try {
      this.queue.add(burst);
    } catch (error) {
      this.output.error(error);
      return;
    }
    if (this.queue.depth < (this.pool.backlog ?? BACKLOG) || this.resume) return;
    this.context.credit.hold(
      new Promise<void>((resolve) => {
        this.resume = resolve;
      }),
    );
  }

  error(error: unknown): void {
    this.output.error(error);
  }

  complete(): void {
    this.ended = true;
    if (this.queue.depth > 0) return;
    this.report();
    this.output.complete();
  }

  private deliver(codewords: Codeword[], arrival: number | undefined): void {
    const latency = arrival === undefined ? undefined : (performance.now() - arrival) / 1000;
    if (latency !== undefined && codewords.some(({ miss }) => !miss)) this.meter?.noteLatency(latency);
    for (const codeword of codewords) this.output.next(latency === undefined ? codeword : { ...codeword, latency });
    if (this.meter && performance.now() > this.reportedAt + REPORT_MS) this.report();
    const othersMs = this.pool.others.reduce((sum, { busyMs }) => sum + busyMs, 0);
    this.context.spent(othersMs - this.othersMs);
    this.othersMs = othersMs;
    this.resume?.();
    this.resume = undefined;
    if (this.ended) this.complete();
  }

  private report(): void {
    this.reportedAt = performance.now();
    if (this.meter) this.context.gauge({ ...this.meter.read(this.queue.depth, this.pool.others) });
  }
}
