import type { Link } from "../link/link.js";
import { type BurstDecoder, burstDecoder } from "../receive/burst-decoder.js";
import type { Codeword } from "../receive/codeword.js";
import type { BurstSettings } from "../receive/settings.js";
import { BurstThread } from "./burst-thread.js";
import type { Batch } from "./protocol.js";

/** A thread takes about this long to start and warm up, so one is started for each such time spent decoding here. */
const START_UP_MS = 50;

/**
 * Decodes batches of bursts on up to `workers` threads, of which this one is the first. A batch goes to the thread with
 * most room, and is decoded here and now when none has any. Which thread it was makes no difference to the result.
 */
export class BurstPool {
  private readonly link: Link;
  private readonly settings: BurstSettings;
  private readonly workers: number;
  private readonly onError: (error: unknown) => void;
  private readonly decodeHere: BurstDecoder;
  private readonly threads: BurstThread[] = [];
  private busyHereMs = 0;

  constructor(link: Link, settings: BurstSettings, workers: number, onError: (error: unknown) => void) {
    this.link = link;
    this.settings = settings;
    // A covariance window runs on from burst to burst, which only one thread can follow.
    this.workers = settings.covariance === "burst" ? workers : 1;
    this.onError = onError;
    this.decodeHere = burstDecoder(link, settings);
  }

  /** The other threads that have been started. */
  get helpers(): readonly { readonly busyMs: number }[] {
    return this.threads;
  }

  /** Calls `done` with each burst's codewords, at once or later. */
  decode(batch: Batch, done: (codewords: Codeword[][]) => void): void {
    const [roomiest] = this.threads.toSorted((a, b) => b.room - a.room);
    if (roomiest?.room > 0) {
      roomiest.send(batch, done);
      return;
    }
    const start = performance.now();
    const codewords = batch.bursts.map((burst) => this.decodeHere(burst, batch.hurried));
    this.busyHereMs += performance.now() - start;
    if (this.threads.length + 1 < Math.min(this.workers, this.busyHereMs / START_UP_MS)) this.startThread();
    done(codewords);
  }

  close(): void {
    for (const thread of this.threads) thread.close();
  }

  private startThread(): void {
    const { description, files } = this.link;
    this.threads.push(new BurstThread({ link: description, files, settings: this.settings }, this.onError));
  }
}
