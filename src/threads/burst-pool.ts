import type { Link } from "../link/link.js";
import { type BurstDecoder, burstDecoder } from "../receive/burst-decoder.js";
import type { Burst } from "../receive/frame-sync.js";
import type { BurstSettings } from "../receive/settings.js";
import { BurstThread, type Done } from "./burst-thread.js";

/** Threads are slow to start, so one is started for each such time spent decoding here. A short file needs none. */
const START_UP_MS = 100;
/** A batch that isn't full goes off after this long. A live one goes with the chunk that it came in. */
const GATHER_MS = 5;

/**
 * Decodes bursts on up to `workers` threads, of which this one is the first. A burst goes to the thread with most
 * room, and is decoded here and now when none has any. Which thread it was makes no difference to the result.
 */
export class BurstPool {
  private readonly link: Link;
  private settings: BurstSettings;
  private readonly workers: number;
  private readonly onError: (error: unknown) => void;
  private decodeHere: BurstDecoder;
  private readonly threads: BurstThread[] = [];
  private busyHereMs = 0;
  private sendIsDue = false;

  constructor(link: Link, settings: BurstSettings, workers: number, onError: (error: unknown) => void) {
    this.link = link;
    this.settings = settings;
    this.workers = workers;
    this.onError = onError;
    this.decodeHere = burstDecoder(link, settings);
  }

  /** The other threads that have been started. */
  get others(): readonly { readonly busyMs: number }[] {
    return this.threads;
  }

  /** Calls `done` at once or later. It is finished with the burst's samples when it returns. */
  decode(burst: Burst, hurried: boolean, done: Done): void {
    // A covariance window runs on from burst to burst, which only one thread can follow.
    const workers = this.settings.covariance === "burst" ? this.workers : 1;
    let roomiest: BurstThread | undefined;
    for (const thread of this.threads) if (thread.room > (roomiest?.room ?? 0)) roomiest = thread;
    if (roomiest && burst.samples && workers > 1) {
      roomiest.add(burst, burst.samples, hurried, done);
      this.sendSoon(burst.arrival !== undefined);
      return;
    }
    const start = performance.now();
    const codewords = this.decodeHere(burst, hurried);
    this.busyHereMs += performance.now() - start;
    if (this.threads.length < Math.min(workers - 1, Math.floor(this.busyHereMs / START_UP_MS))) this.startThread();
    done(codewords);
  }

  /** For the bursts that come from now on. */
  change(settings: BurstSettings): void {
    this.decodeHere = burstDecoder(this.link, settings);
    this.settings = settings;
    for (const thread of this.threads) thread.change({ settings });
  }

  close(): void {
    for (const thread of this.threads.splice(0)) thread.close();
  }

  private sendSoon(live: boolean): void {
    if (this.sendIsDue) return;
    this.sendIsDue = true;
    const send = () => {
      this.sendIsDue = false;
      for (const thread of this.threads) thread.send();
    };
    if (live) queueMicrotask(send);
    else setTimeout(send, GATHER_MS);
  }

  private startThread(): void {
    const { description, files } = this.link;
    this.threads.push(new BurstThread({ link: description, files, settings: this.settings }, this.onError));
  }
}
