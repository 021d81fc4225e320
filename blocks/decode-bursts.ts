import { availableParallelism } from "node:os";
import { Observable, type Subscriber } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import type { Context } from "../src/graph/context.js";
import { ports } from "../src/graph/ports.js";
import type { Codeword } from "../src/receive/codeword.js";
import type { Burst } from "../src/receive/frame-sync.js";
import { burstSettings } from "../src/receive/settings.js";
import { checkReceivable } from "../src/receive/stages.js";
import { BurstPool } from "../src/threads/burst-pool.js";
import { BurstQueue } from "../src/threads/burst-queue.js";
import { LiveMeter } from "../src/threads/live-meter.js";
import { threadSettings } from "../src/threads/settings.js";
import { linkSetting } from "./link-setting.js";

/** A source that can wait does so while this many batches for each thread are under way, and until one is done. */
const BACKLOG = 8;
/** A batch that isn't full goes off after this many milliseconds; a live one goes with the chunk that completed it. */
const GATHER_MS = 10;
const REPORT_MS = 250;

const schema = z.strictObject({ link: linkSetting, ...burstSettings, ...threadSettings });

/** One run of the block. */
class Run {
  private readonly context: Context;
  private readonly output: Subscriber<Codeword>;
  private readonly pool: BurstPool;
  private readonly queue: BurstQueue;
  private readonly backlog: number;
  private meter: LiveMeter | undefined;
  private reportedAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private release: (() => void) | undefined;
  private ended = false;

  constructor(settings: z.output<typeof schema>, context: Context, output: Subscriber<Codeword>) {
    const { link, workers = availableParallelism(), maxDelay, ...rest } = settings;
    this.context = context;
    this.output = output;
    this.backlog = BACKLOG * workers;
    this.pool = new BurstPool(link, rest, workers, (error) => output.error(error));
    this.queue = new BurstQueue(link, maxDelay, {
      decode: (batch, done) => this.pool.decode(batch, done),
      deliver: (codewords, burst) => this.deliver(codewords, burst),
      count: context.count,
    });
    output.add(() => {
      clearTimeout(this.timer);
      this.release?.();
      this.pool.close();
    });
  }

  next(burst: Burst): void {
    const dispatch = () => this.guard(() => this.queue.dispatch());
    if (burst.arrival === undefined) {
      this.timer ??= setTimeout(() => {
        this.timer = undefined;
        dispatch();
      }, GATHER_MS);
    } else {
      this.meter ??= new LiveMeter();
      this.meter.noteDepth(this.queue.depth + 1);
      queueMicrotask(dispatch);
    }
    this.guard(() => this.queue.add(burst));
    if (this.queue.batches < this.backlog || this.release || this.output.closed) return;
    this.context.credit.hold(
      new Promise<void>((resolve) => {
        this.release = resolve;
      }),
    );
  }

  complete(): void {
    this.ended = true;
    this.guard(() => this.queue.dispatch());
    this.finishIfDone();
  }

  private deliver(codewords: Codeword[], { arrival }: Burst): void {
    const latency = arrival === undefined ? undefined : (performance.now() - arrival) / 1000;
    if (latency !== undefined && codewords.some(({ miss }) => !miss)) this.meter?.noteLatency(latency);
    for (const codeword of codewords) this.output.next(latency === undefined ? codeword : { ...codeword, latency });
    if (this.meter && performance.now() > this.reportedAt + REPORT_MS) this.report();
    this.release?.();
    this.release = undefined;
    // The rest of this batch has yet to be delivered.
    if (this.ended) queueMicrotask(() => this.finishIfDone());
  }

  private finishIfDone(): void {
    if (this.queue.depth > 0 || this.output.closed) return;
    this.report();
    this.output.complete();
  }

  private report(): void {
    this.reportedAt = performance.now();
    if (this.meter) this.context.gauge({ ...this.meter.read(this.queue.depth, this.pool.helpers) });
  }

  private guard(work: () => void): void {
    try {
      if (!this.output.closed) work();
    } catch (error) {
      this.output.error(error);
    }
  }
}

export const decodeBursts = defineOperator({
  name: "decode-bursts",
  description:
    "Everything from track to crc in one block, with the detectors that try more than once, on several threads",
  input: ports.bursts,
  output: ports.codewords,
  settings: schema,
  check: ({ link, detector }) => checkReceivable(link, detector),
  create: (settings, context) => (input) =>
    new Observable((output) => {
      const run = new Run(settings, context, output);
      return input.subscribe({
        next: (burst) => run.next(burst),
        error: (error) => output.error(error),
        complete: () => run.complete(),
      });
    }),
});
