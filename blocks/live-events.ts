import { type Piece, Splicer } from "../hw/live.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import type { Context } from "../src/graph/context.js";
import { countGap } from "./losses.js";

export interface LiveOptions {
  readonly rate: number;
  /** The source can't wait, so the graph is told how old each chunk is. */
  readonly live: boolean;
  /** The stream ends after this many seconds, gaps included. */
  readonly duration?: number | undefined;
}

/** A live source's pieces as a stream of chunks and gaps, all counted. */
export async function* liveEvents(
  pieces: AsyncIterable<Piece>,
  { rate, live, duration = Infinity }: LiveOptions,
  context: Context,
): AsyncGenerator<SampleEvent> {
  const splicer = new Splicer(rate);
  let left = Math.max(1, Math.round(duration * rate));
  for await (const piece of pieces) {
    for (const event of splicer.events(piece)) {
      if (context.stopping.aborted) return;
      if (event.kind === "gap") {
        const gap = { ...event, lost: Math.min(event.lost, left) };
        left -= gap.lost;
        countGap(context, gap);
        yield gap;
      } else {
        const samples = event.samples.slice(0, Math.min(event.samples.columns, left));
        left -= samples.columns;
        context.count("samples", samples.columns);
        if (live) context.clock.arrival = piece.arrival;
        yield { ...event, samples };
      }
      if (left === 0) return;
    }
  }
}
