import type { Link } from "../link/link.js";
import { missedBurst } from "../receive/burst-decoder.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import { type Batch, bytesOf } from "./protocol.js";

/** Bursts travel in batches of about this size, which spreads the cost of a message and still fits a core's cache. */
const BATCH_BYTES = 1 << 19;
/** A live burst that has waited this share of the longest delay is decoded in a hurry. */
const HURRY_SHARE = 0.25;

export interface QueueHost {
  decode(batch: Batch, done: (codewords: Codeword[][]) => void): void;
  /** Gets every burst's codewords, in the order of the bursts. */
  deliver(codewords: Codeword[], burst: Burst): void;
  count(name: "hurriedBursts" | "droppedBursts", amount: number): void;
}

interface Entry {
  readonly bursts: readonly Burst[];
  codewords?: Codeword[][];
}

/**
 * Batches bursts, and puts the results back in order. It also sheds a live source's load, by the one thing that shows
 * overload anywhere before it: how long ago a burst's last sample arrived. So it recovers as soon as the load falls.
 */
export class BurstQueue {
  /** Bursts that were taken in and are not yet delivered. */
  depth = 0;
  private readonly link: Link;
  private readonly maxDelayMs: number;
  private readonly host: QueueHost;
  private readonly entries: Entry[] = [];
  private gathering: Burst[] = [];

  /** @param maxDelay A live burst that has waited this many seconds is dropped. */
  constructor(link: Link, maxDelay: number, host: QueueHost) {
    this.link = link;
    this.maxDelayMs = 1000 * maxDelay;
    this.host = host;
  }

  /** Batches that are being decoded, or wait for an earlier one. */
  get batches(): number {
    return this.entries.length;
  }

  add(burst: Burst): void {
    this.depth++;
    this.gathering.push(burst);
    if (bytesOf(this.gathering) >= BATCH_BYTES) this.dispatch();
  }

  /** Sends off what has gathered. */
  dispatch(now = performance.now()): void {
    const entry: Entry = { bursts: this.gathering };
    if (entry.bursts.length === 0) return;
    this.gathering = [];
    this.entries.push(entry);
    const { bursts } = entry;
    const waited = now - (bursts[0].arrival ?? now);
    const done = (codewords: Codeword[][]) => {
      entry.codewords = codewords;
      this.deliverFinished();
    };
    if (waited > this.maxDelayMs) {
      this.host.count("droppedBursts", bursts.filter(({ samples }) => samples).length);
      done(bursts.map((burst) => missedBurst(this.link, burst, burst.samples ? "dropped" : "cut-short")));
      return;
    }
    const hurried = waited > HURRY_SHARE * this.maxDelayMs;
    if (hurried) this.host.count("hurriedBursts", bursts.length);
    this.host.decode({ bursts, hurried }, done);
  }

  private deliverFinished(): void {
    for (let [entry] = this.entries; entry?.codewords; [entry] = this.entries) {
      this.entries.shift();
      this.depth -= entry.bursts.length;
      for (const [index, burst] of entry.bursts.entries()) this.host.deliver(entry.codewords[index], burst);
    }
  }
}
