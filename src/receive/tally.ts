import { errorBound } from "../dsp/error-bound.js";
import type { Link, User } from "../link/link.js";
import { TestPatternChecker } from "../link/test-pattern.js";
import type { Codeword } from "./codeword.js";

/** One user's totals, in codewords unless they say otherwise. */
export class UserTally {
  readonly name: string;
  delivered = 0;
  failed = 0;
  /** In bursts where its pilot wasn't heard. */
  unheard = 0;
  cutShort = 0;
  /** Under overload. */
  dropped = 0;
  /** Payload bits that were checked against the test pattern, and those that were wrong. */
  bits = 0;
  bitErrors = 0;
  private sinrSum = 0;
  private carrierSum = 0;
  private readonly pattern: TestPatternChecker;

  constructor({ name, signature, coding }: User) {
    this.name = name;
    this.pattern = new TestPatternChecker(signature, coding.payloadBytes);
  }

  get tried(): number {
    return this.delivered + this.failed;
  }

  /** Means over the codewords tried, in decibels and hertz. */
  get sinr(): number {
    return this.sinrSum / this.tried;
  }

  get carrierOffset(): number {
    return this.carrierSum / this.tried;
  }

  add({ ok, payload, guess, miss, sinr = 0, carrierOffset = 0 }: Codeword): void {
    if (miss === "no-pilot") this.unheard++;
    if (miss === "cut-short") this.cutShort++;
    if (miss === "dropped") this.dropped++;
    const bytes = payload ?? guess;
    if (!bytes) return;
    if (ok) this.delivered++;
    else this.failed++;
    this.sinrSum += sinr;
    this.carrierSum += carrierOffset;
    const errors = this.pattern.check(bytes, ok);
    if (errors === undefined) return;
    this.bits += 8 * bytes.length;
    this.bitErrors += errors;
  }
}

/** Counts what became of each listed user's codewords. */
export class Tally {
  readonly users: ReadonlyMap<string, UserTally>;

  constructor(link: Link) {
    this.users = new Map(link.users.map((user) => [user.name, new UserTally(user)]));
  }

  add(codeword: Codeword): void {
    this.users.get(codeword.user)?.add(codeword);
  }
}

/** A rate as text. With no errors it is the bound that the count supports. */
export function formatRate(errors: number, count: number): string {
  if (count === 0) return "-";
  const format = (rate: number) => (rate < 0.01 ? rate.toExponential(1) : rate.toFixed(3));
  return errors === 0 ? `<${format(errorBound(count))}` : format(errors / count);
}
