// What live sources have in common: samples that can't wait, numbered so that what is missing shows.
import { chunkOf, type SampleEvent } from "../src/dsp/stream.js";
import type { ComplexMatrix } from "../src/kernels/matrix.js";

/** Consecutive samples from a live source. */
export interface Piece {
  /** The number of the first, counting those that were lost. */
  readonly position: number;
  readonly samples: ComplexMatrix;
  /** When the last was read, on `performance.now()`. */
  readonly arrival: number;
  /** The source itself broke off before it, so `position` may be an estimate. */
  readonly slipped: boolean;
}

/** Turns pieces into chunks, with a gap wherever one doesn't follow on from the one before. */
export class Splicer {
  private readonly rate: number;
  private expected: number | undefined;
  private start = 0;

  constructor(rate: number) {
    this.rate = rate;
  }

  events({ position, samples, slipped }: Piece): SampleEvent[] {
    const { start, expected } = this;
    const chunk = chunkOf(samples, start, this.rate);
    this.start += samples.columns;
    this.expected = position + samples.columns;
    if (expected === undefined || (position === expected && !slipped)) return [chunk];
    return [{ kind: "gap", start, lost: Math.max(0, position - expected) }, chunk];
  }
}

/** A queue between a producer that never waits and one reader. The producer keeps it bounded. */
export class Inbox<Item> {
  private readonly items: Item[] = [];
  private ending: { error?: unknown } | undefined;
  private wake = () => {};

  put(item: Item): void {
    this.items.push(item);
    this.wake();
  }

  /** The reader gets what is left, and then the error if there is one. */
  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    while (this.items.length > 0 || !this.ending) {
      if (this.items.length > 0) yield this.items.shift() as Item;
      else await this.nextChange();
    }
    if (this.ending.error) throw this.ending.error;
  }

  private nextChange(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }
}

/**
 * Takes pieces as fast as they come, so that each is timed as it arrives and nothing before drops one unseen. Once
 * `capacity` samples wait, it drops them until half have gone.
 */
export async function* eagerly(pieces: AsyncIterable<Piece>, capacity: number): AsyncGenerator<Piece> {
  const inbox = new Inbox<Piece>();
  let held = 0;
  async function fill(): Promise<void> {
    let dropped: Piece | undefined;
    for await (const piece of pieces) {
      if (held > (dropped ? capacity / 2 : capacity)) {
        dropped = piece;
        continue;
      }
      inbox.put({ ...piece, slipped: piece.slipped || dropped !== undefined });
      held += piece.samples.columns;
      dropped = undefined;
    }
    // The last piece shows how much was lost before it.
    if (dropped) inbox.put(dropped);
  }
  fill().then(
    () => inbox.end(),
    (error) => inbox.end(error),
  );
  for await (const piece of inbox) {
    held -= piece.samples.columns;
    yield piece;
  }
}
