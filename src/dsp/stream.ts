import { inspect } from "node:util";
import { KedgeError } from "../config/errors.js";
import type { ComplexMatrix } from "../kernels/matrix.js";

/** A run of samples, one row for each antenna or stream. */
export interface Chunk {
  readonly kind: "chunk";
  /** The index of its first sample. It follows on from the chunk before, or is what the gap between them says. */
  readonly start: number;
  /** Samples per second. */
  readonly sampleRate: number;
  readonly samples: ComplexMatrix;
}

/** Samples were lost here. What comes after does not continue what came before. */
export interface Gap {
  readonly kind: "gap";
  /** The index of the sample that follows. */
  readonly start: number;
  /** How many were lost, in samples of the source. */
  readonly lost: number;
}

export type SampleEvent = Chunk | Gap;

export function checkSampleEvent(event: SampleEvent): void {
  function need(holds: boolean, field: string, wanted: string, found: unknown): void {
    if (!holds) throw new KedgeError(`A message's ${field} must be ${wanted}, not ${inspect(found, { depth: -1 })}.`);
  }
  need(event?.kind === "chunk" || event?.kind === "gap", "kind", '"chunk" or "gap"', event?.kind);
  need(Number.isSafeInteger(event.start), "start", "a whole number", event.start);
  if (event.kind === "gap") return;
  need(Number.isFinite(event.sampleRate) && event.sampleRate > 0, "sampleRate", "a number above 0", event.sampleRate);
  // It may come from another installed copy of Kedge.
  need(event.samples?.parts !== undefined, "samples", "a ComplexMatrix", event.samples);
}

/** Work on a stream of samples whose results do not depend on how the stream is cut into chunks. */
export interface StreamStage<Output> {
  push(chunk: Chunk): Output[];
  /** Gives out what it still holds, at a gap or at the end. It may be pushed to again. */
  flush(): Output[];
}

export function chunkOf(samples: ComplexMatrix, start: number, sampleRate: number): Chunk {
  return { kind: "chunk", start, sampleRate, samples };
}

/** The stage that feeds the chunks of `first` to `second`. */
export function chain<Output>(first: StreamStage<Chunk>, second: StreamStage<Output>): StreamStage<Output> {
  function pushAll(chunks: Chunk[]): Output[] {
    const outputs: Output[] = [];
    for (const chunk of chunks) for (const output of second.push(chunk)) outputs.push(output);
    return outputs;
  }
  return {
    push: (chunk) => pushAll(first.push(chunk)),
    flush: () => [...pushAll(first.flush()), ...second.flush()],
  };
}
