// Which of this station's bursts another station means. Their sample counts start anywhere and run at their own rates,
// and bursts are far shorter than the error of a computer's clock. So a burst whose sketch matches clearly sets the
// offset between the two counts, and from then on time alone finds the bursts that are too weak to match.
import { Recent } from "../recent.js";
import type { Wanted } from "./messages.js";
import { likeness } from "./sketch.js";

/** In standard deviations. Chance reaches the first once in 50 million tries. */
const CLEAR_SCORE = 5.5;
/** Payloads that are much alike make all sketches agree, so a match must also stand out among several. */
const LEAST_LEAD = 3;
const LEAST_RIVALS = 2;
/** In symbols: how far two stations' timings of one burst may differ. */
const JITTER = 8;
/** How far two stations' clocks may differ. */
const DRIFT = 200e-6;
const MOST_STATIONS = 256;

/** One user in one burst. */
export interface Candidate {
  readonly time: number;
  readonly sketch: Uint8Array;
}

export class Clocks {
  private readonly burstSymbols: number;
  private readonly jitter: number;
  /** For each station, one moment on its count and on ours. */
  private readonly marks = new Recent<{ theirs: number; ours: number }>(MOST_STATIONS);

  /** @param slack Symbols by which timings may differ beyond the usual, as OFDM's do within its prefix. */
  constructor(burstSymbols: number, slack = 0) {
    this.jitter = JITTER + slack;
    this.burstSymbols = burstSymbols;
  }

  mark({ station, time }: Wanted, ours: number): void {
    this.marks.set(station, { theirs: time, ours });
  }

  /** When the burst came on our count, unless the clocks may have drifted too far to tell it from the next. */
  window({ station, time }: Wanted): { from: number; to: number } | undefined {
    const mark = this.marks.peek(station);
    if (!mark) return undefined;
    const elapsed = time - mark.theirs;
    const doubt = this.jitter + DRIFT * Math.abs(elapsed);
    const middle = mark.ours + elapsed;
    return doubt < this.burstSymbols / 2 ? { from: middle - doubt, to: middle + doubt } : undefined;
  }
}

/** The search for one burst, which goes on as more come in. */
export class Search<Found extends Candidate> {
  private readonly wanted: Wanted;
  private readonly clocks: Clocks;
  private readonly seen: Found[] = [];
  private best: { found: Found; score: number } | undefined;
  private runnerUp = 0;

  constructor(wanted: Wanted, clocks: Clocks) {
    this.wanted = wanted;
    this.clocks = clocks;
  }

  consider(candidate: Found): void {
    const score = likeness(candidate.sketch, this.wanted.sketch);
    this.seen.push(candidate);
    this.runnerUp = Math.max(this.runnerUp, Math.min(score, this.best?.score ?? 0));
    if (!this.best || score > this.best.score) this.best = { found: candidate, score };
  }

  /** @param reached Every burst up to this time has been considered. */
  outcome(reached: number): Found | "missed" | "not-yet" {
    const { best, clocks, wanted, seen } = this;
    const hasRivals = seen.length > LEAST_RIVALS || reached === Infinity;
    if (best && hasRivals && best.score > Math.max(CLEAR_SCORE, this.runnerUp + LEAST_LEAD)) {
      clocks.mark(wanted, best.found.time);
      return best.found;
    }
    const window = clocks.window(wanted);
    if (!window) return reached === Infinity ? "missed" : "not-yet";
    const onTime = seen.findLast(({ time }) => time >= window.from && time <= window.to);
    return onTime ?? (reached > window.to ? "missed" : "not-yet");
  }
}
