import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { type ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import { unpackCodewords } from "./packed-codewords.js";
import type { Change, Reply, Request, WorkerSetup } from "./protocol.js";

/** A thread holds this many batches, so that it has the next at hand while the main thread is busy. */
const SLOTS = 6;
/** A batch holds about this many floats, which spreads the cost of a message and still fits a core's cache. */
const BATCH_FLOATS = 1 << 17;

export type Done = (codewords: Codeword[]) => void;

interface Batch extends Request {
  readonly done: Done[];
  used: number;
}

/** The main thread's handle on one worker. */
export class BurstThread {
  /** The time that it has spent decoding. */
  busyMs = 0;
  private readonly worker: Worker;
  private readonly sent: Batch[] = [];
  private readonly spare: Float32Array[] = [];
  private open: Batch | undefined;
  private ready = false;

  constructor(setup: WorkerSetup, onError: (error: unknown) => void) {
    // The parent's flags, such as --eval or a loader, are not for the worker.
    this.worker = new Worker(createRequire(import.meta.url).resolve("#burst-worker"), {
      workerData: setup,
      execArgv: [],
    });
    this.worker.on("error", onError);
    this.worker.on("message", (message: "ready" | Reply) => {
      if (message === "ready") this.ready = true;
      else this.receive(message);
    });
  }

  /** The batches that it could still take. One that is part full comes before any other thread's empty one. */
  get room(): number {
    if (this.open) return SLOTS + 1;
    return this.ready ? SLOTS - this.sent.length : 0;
  }

  /** Copies a burst into the open batch, which goes off when it is full. */
  add(burst: Burst, { parts }: ComplexMatrix, hurried: boolean, done: Done): void {
    const { rows, columns } = parts;
    if (this.open && this.open.used + rows * columns > this.open.memory.length) this.send();
    this.open ??= { memory: this.memoryFor(rows * columns), jobs: [], done: [], used: 0 };
    const batch = this.open;
    new Matrix(rows, columns, columns, batch.memory, batch.used).copyFrom(parts);
    batch.jobs.push({ burst: { ...burst, samples: undefined }, rows, columns, offset: batch.used, hurried });
    batch.done.push(done);
    batch.used += rows * columns;
    if (batch.used + rows * columns > batch.memory.length) this.send();
  }

  send(): void {
    if (!this.open) return;
    const { memory, jobs } = this.open;
    this.sent.push(this.open);
    this.open = undefined;
    this.worker.postMessage({ memory, jobs } satisfies Request);
  }

  /** The bursts that it already has keep the old settings. */
  change({ settings }: Change): void {
    this.send();
    this.worker.postMessage({ settings } satisfies Change);
  }

  close(): void {
    void this.worker.removeAllListeners("message").terminate();
  }

  private memoryFor(floats: number): Float32Array {
    const reused = this.spare.pop();
    if (reused && reused.length >= floats) return reused;
    return new Float32Array(new SharedArrayBuffer(4 * Math.max(floats, BATCH_FLOATS)));
  }

  private receive({ codewords, busyMs }: Reply): void {
    const batch = this.sent.shift();
    if (!batch) return;
    this.busyMs += busyMs;
    this.spare.push(batch.memory);
    for (const [index, verdicts] of unpackCodewords(codewords).entries()) batch.done[index](verdicts);
  }
}
