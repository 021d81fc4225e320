/** Whether a source may send. RxJS has no backpressure, so slow blocks take the credit away until they catch up. */
export class Credit {
  private readonly holds = new Set<Promise<unknown>>();

  /** Withholds the credit until `work` settles. */
  hold(work: Promise<unknown>): void {
    const release = (): boolean => this.holds.delete(hold);
    const hold = work.then(release, release);
    this.holds.add(hold);
  }

  /** @internal */
  get held(): boolean {
    return this.holds.size > 0;
  }

  /** @internal */
  async granted(): Promise<void> {
    while (this.holds.size > 0) await Promise.all(this.holds);
  }
}
