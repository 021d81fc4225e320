import { KedgeError } from "../../src/config/errors.js";
import type { Header } from "./message.js";

const LONGEST_STRETCH = 16_384;

/** Numbers a stream's samples, the lost ones included, from its headers' offsets and a radio's `rx_time` tags. */
export class Numbering {
  private readonly rate: number;
  private readonly channels: number;
  private position = 0;
  private lastCount = 0;
  private offset: number | undefined;
  private stamp: { seconds: bigint; fraction: number; position: number } | undefined;

  constructor(rate: number, channels: number) {
    this.rate = rate;
    this.channels = channels;
  }

  /** Cuts a message of `count` samples into the stretches that have no loss within them. */
  *stretches(header: Header | undefined, count: number) {
    const jump = header && this.offset !== undefined ? header.offset - this.offset : 0;
    this.checkVectors(this.lastCount + jump);
    this.lastCount = count;
    this.offset = header && header.offset + count;
    // An offset that goes back is a flowgraph that has started again.
    let slipped = jump < 0;
    if (slipped) this.stamp = undefined;
    else this.position += jump;
    const times = header?.tags.filter(({ key }) => key === "rx_time").toSorted((a, b) => a.offset - b.offset) ?? [];
    let first = 0;
    for (const tag of [...times, undefined]) {
      const end = tag && header ? Math.min(Math.max(tag.offset - header.offset, first), count) : count;
      for (; first < end; slipped = false) {
        const length = Math.min(end - first, LONGEST_STRETCH);
        yield { first, length, position: this.position, slipped };
        first += length;
        this.position += length;
      }
      if (Array.isArray(tag?.value)) this.setTime(tag.value[0], tag.value[1]);
    }
  }

  /** @param items How many the sender counted in its last message. If those are fewer than were read, they are longer. */
  private checkVectors(items: number): void {
    const length = (this.channels * this.lastCount) / items;
    if (Number.isInteger(length) && length > this.channels)
      throw new KedgeError(
        `The sender's vector length is ${length}, but channels is ${this.channels}. Make them equal.`,
      );
  }

  private setTime(seconds: unknown, fraction: unknown): void {
    if (typeof seconds !== "bigint" || typeof fraction !== "number" || !Number.isFinite(fraction)) return;
    if (this.stamp) {
      const elapsed = Number(seconds - this.stamp.seconds) + (fraction - this.stamp.fraction);
      this.position = Math.max(this.position, this.stamp.position + Math.round(elapsed * this.rate));
    }
    this.stamp = { seconds, fraction, position: this.position };
  }
}
