import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import type { Codeword } from "../receive/codeword.js";
import { type Batch, bytesOf, type Reply, replies, toRequest, type WorkerSetup } from "./protocol.js";

/** A thread holds this many batches, so that it has the next at hand while the main thread is busy. */
const SLOTS = 4;

interface Job {
  readonly memory: SharedArrayBuffer;
  readonly done: (codewords: Codeword[][]) => void;
}

/** The main thread's handle on one worker. */
export class BurstThread {
  /** The time that it has spent decoding. */
  busyMs = 0;
  private readonly worker: Worker;
  private readonly jobs: Job[] = [];
  private readonly spare: SharedArrayBuffer[] = [];
  private ready = false;

  constructor(setup: WorkerSetup, onError: (error: unknown) => void) {
    // The parent's flags, such as --eval or a loader, are not for the worker.
    this.worker = new Worker(createRequire(import.meta.url).resolve("#burst-worker"), {
      workerData: setup,
      execArgv: [],
    });
    this.worker.on("error", onError);
    this.worker.on("message", (message: "ready" | Uint8Array) => {
      if (message === "ready") this.ready = true;
      else this.receive(replies.unpack(message));
    });
  }

  get room(): number {
    return this.ready ? SLOTS - this.jobs.length : 0;
  }

  send(batch: Batch, done: Job["done"]): void {
    const needed = bytesOf(batch.bursts);
    const reused = this.spare.pop();
    const memory = reused && reused.byteLength >= needed ? reused : new SharedArrayBuffer(needed);
    this.jobs.push({ memory, done });
    this.worker.postMessage(toRequest(batch, memory));
  }

  close(): void {
    void this.worker.removeAllListeners("message").terminate();
  }

  private receive({ codewords, busyMs }: Reply): void {
    const job = this.jobs.shift();
    if (!job) return;
    this.busyMs += busyMs;
    this.spare.push(job.memory);
    job.done(codewords);
  }
}
