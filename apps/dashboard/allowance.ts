/** What a job may take of a receiver that has no time to spare. */
const LEAST_SHARE = 0.005;
/** Of an idle receiver it may take this share. */
const MOST_SHARE = 0.25;
/** Time that was not used is saved up for this long, so that a job can take several bursts that come together. */
const SAVING_MS = 100;

/** Keeps one of the dashboard's own jobs to a small share of the main thread's time, however much each go costs. */
export class Allowance {
  private share = LEAST_SHARE;
  private paidUntil = 0;

  get open(): boolean {
    return performance.now() >= this.paidUntil;
  }

  /** @param idle The share of the time for which the main thread has lately been idle. */
  adapt(idle: number): void {
    const share = Math.max(LEAST_SHARE, Math.min(idle - 0.35, MOST_SHARE));
    const now = performance.now();
    if (this.paidUntil > now) this.paidUntil = now + ((this.paidUntil - now) * this.share) / share;
    this.share = share;
  }

  spend(work: () => void): void {
    const start = performance.now();
    work();
    this.paidUntil = Math.max(this.paidUntil, start - SAVING_MS) + (performance.now() - start) / this.share;
  }
}
