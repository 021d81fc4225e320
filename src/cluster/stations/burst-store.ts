import type { Hearing } from "../../cooperate/hearing.js";
import type { Link } from "../../link/link.js";
import type { Burst } from "../../receive/frame-sync.js";
import { type Candidate, Clocks, Search } from "./matching.js";
import type { Place, Wanted } from "./messages.js";
import { sketchOf } from "./sketch.js";

const MOST_BURSTS = 4096;
const MOST_BYTES = 2 ** 27;
/** More searches than this don't wait for bursts to come. */
const MOST_WAITING = 1024;

export interface StoredUser extends Candidate {
  readonly burst: number;
  readonly user: number;
  readonly hearing: Hearing;
}

/** A station's latest bursts, kept for the others to ask about. */
export class BurstStore {
  private readonly link: Link;
  private readonly clocks: Clocks;
  private readonly bursts = new Map<number, { bytes: number; users: StoredUser[] }>();
  /** The times of the bursts that are still being decoded, in order. */
  private readonly coming = new Map<number, number>();
  private readonly waiting = new Set<(added: readonly StoredUser[]) => void>();
  private count = 0;
  private bytes = 0;
  private latest = -Infinity;

  constructor(link: Link) {
    this.link = link;
    this.clocks = new Clocks(link.burstDuration, link.ofdm?.prefix);
  }

  /** Takes bursts in order. Returns the function that stores this one, which may be called out of order. */
  expect({ sample, samples }: Burst): (hearings: readonly Hearing[]) => StoredUser[] {
    const { users, waveform } = this.link;
    const burst = this.count++;
    const bytes = 4 * (samples?.parts.span ?? 0);
    this.latest = sample / waveform.samplesPerSymbol;
    this.coming.set(burst, this.latest);
    return (hearings) => {
      const held = hearings.map((hearing) => {
        const { user, verdicts } = hearing;
        const time = verdicts[0].sample / waveform.samplesPerSymbol;
        return { burst, user: users.indexOf(user), hearing, time, sketch: sketchOf(verdicts) };
      });
      this.coming.delete(burst);
      this.bursts.set(burst, { bytes, users: held });
      this.bytes += bytes;
      for (const [oldest, { bytes: freed }] of this.bursts) {
        if (oldest === burst || (this.bytes <= MOST_BYTES && this.bursts.size <= MOST_BURSTS)) break;
        this.bursts.delete(oldest);
        this.bytes -= freed;
      }
      for (const look of this.waiting) look(held);
      return held;
    };
  }

  /** No more bursts will come. */
  end(): void {
    this.latest = Infinity;
    for (const look of this.waiting) look([]);
  }

  at({ burst, user }: Place): Hearing | undefined {
    return this.bursts.get(burst)?.users.find((held) => held.user === user)?.hearing;
  }

  /** Waits for the burst, if this station may not have got that far. */
  find(wanted: Wanted): Promise<StoredUser | undefined> {
    const search = new Search<StoredUser>(wanted, this.clocks);
    const wasSet = this.clocks.window(wanted) !== undefined;
    return new Promise((resolve) => {
      const settle = (found?: StoredUser) => {
        clearTimeout(timer);
        this.waiting.delete(look);
        resolve(found);
        // It may have set a clock, by which the weaker bursts before it can now be found.
        if (found && !wasSet) for (const other of this.waiting) other([]);
      };
      const consider = (added: readonly StoredUser[]) => {
        for (const held of added) if (held.user === wanted.user) search.consider(held);
      };
      const look = (added: readonly StoredUser[]) => {
        consider(added);
        const outcome = search.outcome(this.coming.values().next().value ?? this.latest);
        if (outcome !== "not-yet") settle(outcome === "missed" ? undefined : outcome);
      };
      const timer = setTimeout(settle, this.waiting.size < MOST_WAITING ? wanted.waitMs : 0).unref();
      this.waiting.add(look);
      for (const { users } of this.bursts.values()) consider(users);
      look([]);
    });
  }
}
