import type { Link } from "../link/link.js";
import { missedBurst } from "../receive/burst-decoder.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import type { Done } from "./burst-thread.js";

/** A live burst that has waited this share of the longest latency is decoded in a hurry. */
const HURRY_SHARE = 0.25;

export interface QueueHost {
  decode(burst: Burst, hurried: boolean, done: Done): void;
  /** Gets every burst's codewords, in the order of the bursts. */
  deliver(codewords: Codeword[], arrival: number | undefined): void;
  count(name: "hurriedBursts" | "droppedBursts", burst: Burst): void;
}

/**
 * Puts results back in order, and sheds a live source's load. It goes by the one thing that shows overload anywhere
 * before it, how long ago a burst's last sample arrived, and so it recovers as soon as the load falls.
 */
export class BurstQueue {
  private readonly link: Link;
  private readonly maxLatencyMs: number;
  private readonly host: QueueHost;
  private readonly entries: { readonly arrival: number | undefined; codewords: Codeword[] | undefined }[] = [];

  /** @param maxLatency A live burst that has waited this many seconds is dropped. */
  constructor(link: Link, maxLatency: number, host: QueueHost) {
    this.link = link;
    this.maxLatencyMs = 1000 * maxLatency;
    this.host = host;
  }

  /** Bursts that are being decoded, or wait for an earlier one. */
  get depth(): number {
    return this.entries.length;
  }

  add(burst: Burst): void {
    const { arrival, samples } = burst;
    const entry: BurstQueue["entries"][number] = { arrival, codewords: undefined };
    const done: Done = (codewords) => {
      entry.codewords = codewords;
      this.deliverFinished();
    };
    this.entries.push(entry);
    const waited = arrival === undefined || !samples ? 0 : performance.now() - arrival;
    if (waited > this.maxLatencyMs) {
      this.host.count("droppedBursts", burst);
      done(missedBurst(this.link, burst, "dropped"));
      return;
    }
    const hurried = waited > HURRY_SHARE * this.maxLatencyMs;
    if (hurried) this.host.count("hurriedBursts", burst);
    this.host.decode(burst, hurried, done);
  }

  private deliverFinished(): void {
    for (let entry = this.entries[0]; entry?.codewords; entry = this.entries[0]) {
      this.entries.shift();
      this.host.deliver(entry.codewords, entry.arrival);
    }
  }
}
