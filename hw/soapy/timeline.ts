/** The timestamps may be out by this much, in samples, from rounding. */
const ROUNDING = 0.75;
/** A jump may put the stream this many milliseconds ahead of the computer's clock, which buffers make uncertain. */
const CLOCK_SLACK = 1000;
/** The share by which the epoch creeps later, so that it follows a radio whose clock is slow. */
const EPOCH_CREEP = 0.01;
/** Each nonsensical timestamp multiplies the run of good ones that it takes to be trusted again, up to a limit. */
const DISTRUST = 8;
const LONGEST_PROBATION = 4096;

/**
 * Numbers a radio's samples, the lost ones included. Timestamps are believed only while they have been seen to advance
 * with the samples. Without them, the length of a loss is estimated from the computer's clock.
 */
export class Timeline {
  /** The number of the next sample. */
  position = 0;
  /** When sample 0 would have been read with the least delay seen of late, in the computer's milliseconds. */
  epoch = Number.NaN;
  /** The radio's time of sample 0 in nanoseconds, while its timestamps are trusted. */
  origin: bigint | undefined;
  private readonly rate: number;
  private last: { time: bigint; position: number } | undefined;
  private agreements = 0;
  private probation = 1;
  private interrupted = false;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** The driver has reported a loss, or the stream has been started again. */
  interrupt(): void {
    this.interrupted = true;
  }

  /** The radio has been opened again, so its clock may have been reset. */
  forget(): void {
    this.interrupted = true;
    this.last = undefined;
    this.origin = undefined;
    this.agreements = 0;
  }

  /** Takes a read of `count` samples that ended at `now`, and returns how many were lost before it. */
  advance(count: number, timestamp: bigint | undefined, now: number): number {
    const period = 1000 / this.rate;
    const epoch = now - (this.position + count) * period;
    const behind = this.position === 0 ? 0 : epoch - this.epoch;
    // Some drivers repeat a packet's timestamp for each of its fragments.
    const time = timestamp === this.last?.time ? undefined : timestamp;
    const measured = time === undefined ? undefined : this.jumpTo(time, (behind + CLOCK_SLACK) / period);
    // A timestamp that shows no loss where the driver reports one merely counts the samples that got through.
    const estimated = this.interrupted && this.position > 0 && !measured;
    const lost = estimated ? Math.max(1, Math.round(behind / period)) : (measured ?? 0);

    const crept = lost > 0 || this.position === 0 ? Infinity : this.epoch + EPOCH_CREEP * count * period;
    this.epoch = Math.min(crept, epoch - lost * period);
    this.position += lost;
    if (estimated) this.forget();
    if (time !== undefined) {
      this.last = { time, position: this.position };
      if (this.agreements >= this.probation) this.origin ??= time - BigInt(Math.round(this.position * period * 1e6));
    }
    this.position += count;
    this.interrupted = false;
    return lost;
  }

  /** The samples that a timestamp shows to be missing, if it can be believed. */
  private jumpTo(time: bigint, most: number): number | undefined {
    if (!this.last) return undefined;
    const jump = (Number(time - this.last.time) * this.rate) / 1e9 - (this.position - this.last.position);
    if (Math.abs(jump) < ROUNDING) {
      this.agreements++;
      return 0;
    }
    if (this.origin !== undefined && jump > 0 && jump < most) return Math.round(jump);
    this.origin = undefined;
    this.agreements = 0;
    this.probation = Math.min(this.probation * DISTRUST, LONGEST_PROBATION);
    return undefined;
  }
}
