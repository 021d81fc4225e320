import { type Counts, sumCounts, windowOf } from "../counts.js";
import { HISTORY_SECONDS, type LaneSetup, type Moment } from "../protocol.js";
import type { Rate } from "./format.js";

/** Every figure is over this many seconds, or since the latest change of settings if that is less. */
export const WINDOW_SECONDS = 5;
/** A shorter time holds too few bursts to tell a throughput. */
const SHORTEST_SECONDS = 0.2;

/** Those that need nothing but the pilot. */
const CLASSIC = ["mf", "mmse", "dlmv", "power-sic"];

/** One user's figures under one detector. */
export interface Figures {
  readonly counts: Counts;
  readonly fer: Rate;
  readonly ber: Rate;
  /** Payload bits each second. For a sampled lane it is scaled up to all bursts. */
  readonly throughput: number;
}

export interface Entry extends Moment {
  /** Over the window that ends here: by lane and then by user. */
  readonly figures: readonly (readonly Figures[])[];
  readonly windowSeconds: number;
  readonly sampledShare: number;
}

/** The lanes in the order in which they are shown: the receiver's own comes last. */
export function inShownOrder<Item>(lanes: readonly Item[]): (readonly [number, Item])[] {
  return [...lanes.entries()].reverse();
}

export function roleOf(lane: number, { detector }: LaneSetup): string {
  if (lane === 0) return "Kedge";
  return CLASSIC.includes(detector) ? "Classic" : "Compared";
}

/** The last minute's moments, each with the figures of the window that ends with it. */
export class History {
  entries: Entry[] = [];

  add(moment: Moment, lanes: readonly LaneSetup[]): void {
    const window = windowOf<Moment>([...this.entries, moment], WINDOW_SECONDS);
    const total = (key: "seconds" | "bursts" | "sampledBursts") => window.reduce((sum, one) => sum + one[key], 0);
    const windowSeconds = total("seconds");
    const sampledShare = total("bursts") > 0 ? total("sampledBursts") / total("bursts") : 1;
    const figures = moment.counts.map((users, lane) =>
      users.map((_, user) => {
        const counts = sumCounts(window.map((one) => one.counts[lane][user]));
        const seconds = windowSeconds < SHORTEST_SECONDS ? Number.NaN : windowSeconds;
        const errors = counts.failed + counts.overlooked;
        return {
          counts,
          fer: { errors, trials: errors + counts.delivered },
          ber: { errors: counts.bitErrors, trials: counts.bits },
          throughput: counts.payloadBits / seconds / (lanes[lane].sampled ? sampledShare : 1),
        };
      }),
    );
    const kept = this.entries.filter(({ time }) => time >= moment.time - HISTORY_SECONDS);
    this.entries = [...kept, { ...moment, figures, windowSeconds, sampledShare }];
  }
}
