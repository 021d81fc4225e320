import { bitDistance } from "../../src/fec/bits.js";
import type { Link } from "../../src/link/link.js";
import type { Modulation } from "../../src/link/modulation.js";
import type { Codeword } from "../../src/receive/codeword.js";
import { Counts, sumCounts } from "./counts.js";
import { PatternWatch } from "./pattern-watch.js";
import { POINT_SCALE } from "./protocol.js";

/** Each user's constellation gets at most this many new points in a frame. */
const MOST_POINTS = 512;
const MISSES = { "no-pilot": "unheard", "cut-short": "cutShort", dropped: "dropped" } as const;

/** Where a modulation's points lie on either axis. */
export function levelsOf({ bitsPerAxis, unit }: Modulation): number[] {
  const count = 2 ** bitsPerAxis;
  return Array.from({ length: count }, (_, index) => (2 * index + 1 - count) * unit);
}

interface Account {
  readonly pattern: PatternWatch;
  readonly values: Int16Array;
  filled: number;
  recent: Counts;
  earlier: Counts;
  /** The detector that delivered last, and how many in a row. Looking its name up each time showed in the profile. */
  deliverer: string;
  run: number;
}

function endRun(account: Account, next = account.deliverer): void {
  const { recent, deliverer, run } = account;
  if (run > 0) recent.deliveredBy[deliverer] = (recent.deliveredBy[deliverer] ?? 0) + run;
  account.deliverer = next;
  account.run = 0;
}

/** Keeps the score, and the newest constellation points, of each user under one detector. */
export class Lane {
  private readonly accounts = new Map<string, Account>();
  private readonly unit: number;
  private readonly outermost: number;

  constructor({ users, modulation }: Link) {
    this.unit = modulation.unit;
    this.outermost = 2 ** modulation.bitsPerAxis - 1;
    for (const user of users) {
      const pattern = new PatternWatch(user);
      const values = new Int16Array(2 * MOST_POINTS);
      this.accounts.set(user.name, {
        pattern,
        values,
        filled: 0,
        recent: new Counts(),
        earlier: new Counts(),
        deliverer: "",
        run: 0,
      });
    }
  }

  /** Since the start, by user. */
  get totals(): Map<string, Counts> {
    for (const account of this.accounts.values()) endRun(account);
    return new Map([...this.accounts].map(([name, { earlier, recent }]) => [name, sumCounts([earlier, recent])]));
  }

  seesPattern(user: string): boolean {
    return this.accounts.get(user)?.pattern.onAir ?? false;
  }

  /** @param sent The payload, where it is known. Otherwise bits are counted only while they are the test pattern. */
  score(codeword: Codeword, sent?: Uint8Array): void {
    const { ok, payload, guess, miss, detector = "", sinr = 0, carrierOffset = 0 } = codeword;
    const account = this.accounts.get(codeword.user);
    if (!account) return;
    const counts = account.recent;
    if (miss) counts[MISSES[miss]]++;
    const bytes = payload ?? guess;
    if (!bytes) return;
    const errors = sent ? bitDistance(bytes, sent) : account.pattern.check(bytes, ok);
    if (ok && !errors) {
      counts.delivered++;
      counts.payloadBits += 8 * bytes.length;
      if (detector !== account.deliverer) endRun(account, detector);
      account.run++;
    } else {
      counts.failed++;
      if (ok) counts.mistaken++;
    }
    counts.sinrSum += sinr;
    counts.offsetSum += carrierOffset;
    if (errors === undefined) return;
    counts.bits += 8 * bytes.length;
    counts.bitErrors += errors;
  }

  /** Notes that a codeword whose pilot was not heard had been sent. */
  overlook({ user }: Codeword): void {
    const account = this.accounts.get(user);
    if (account) account.recent.overlooked++;
  }

  plot({ user, constellation }: Codeword): void {
    const account = this.accounts.get(user);
    if (!account || !constellation) return;
    const { unit, outermost } = this;
    const count = Math.min(constellation.length, account.values.length - account.filled);
    let errorSum = 0;
    for (let i = 0; i < count; i++) {
      const value = constellation[i] || 0;
      const nearest = unit * Math.max(-outermost, Math.min(2 * Math.floor(value / (2 * unit)) + 1, outermost));
      errorSum += (value - nearest) ** 2;
      account.values[account.filled++] = Math.max(-32767, Math.min(Math.round(POINT_SCALE * value), 32767));
    }
    account.recent.errorSum += errorSum;
    account.recent.points += count / 2;
  }

  /** Each user's counts since they were last taken. */
  takeCounts(): Counts[] {
    return Array.from(this.accounts.values(), (account) => {
      endRun(account);
      const { earlier, recent } = account;
      account.earlier = sumCounts([earlier, recent]);
      account.recent = new Counts();
      return recent;
    });
  }

  takePoints(): Int16Array[] {
    return Array.from(this.accounts.values(), (account) => {
      const points = account.values.slice(0, account.filled);
      account.filled = 0;
      return points;
    });
  }
}
