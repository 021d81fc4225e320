/** Of an idle receiver a job may take this share. */
const MOST_SHARE = 0.25;
/** Time that was not used is saved up for this long, so that a job can take several bursts that come together. */
const SAVING_MS = 100;
/** An idle share of the time up to this is left to the receiver. */
const RESERVE = 0.35;
/** A job's first goes are slow, while its code is compiled. They hold the next up for no longer than this. */
const FIRST_GOES = 8;
const FIRST_WAIT_MS = 500;

/** Keeps one of the dashboard's own jobs to a small share of the main thread's time, however much each go costs. */
export class Allowance {
  private readonly leastShare: number;
  private share: number;
  private paidUntil = 0;
  private goes = 0;

  /** @param leastShare What it may take of a receiver that has no time to spare. */
  constructor(leastShare: number) {
    this.leastShare = leastShare;
    this.share = leastShare;
  }

  get open(): boolean {
    return performance.now() >= this.paidUntil;
  }

  /** @param idle The share of the time for which the main thread has lately been idle. */
  adapt(idle: number): void {
    const share = Math.max(this.leastShare, Math.min(idle - RESERVE, MOST_SHARE));
    const now = performance.now();
    if (this.paidUntil > now) this.paidUntil = now + ((this.paidUntil - now) * this.share) / share;
    this.share = share;
  }

  spend(work: () => void): void {
    const start = performance.now();
    work();
    const wait = Math.min(
      (performance.now() - start) / this.share,
      this.goes++ < FIRST_GOES ? FIRST_WAIT_MS : Infinity,
    );
    this.paidUntil = Math.max(this.paidUntil, start - SAVING_MS) + wait;
  }
}
