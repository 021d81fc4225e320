import type { OperatorFunction } from "rxjs";
import type { SampleEvent, StreamStage } from "../src/dsp/stream.js";
import type { Context } from "../src/graph/context.js";
import { runStage } from "../src/graph/operators.js";
import type { Link } from "../src/link/link.js";
import type { Burst } from "../src/receive/frame-sync.js";
import { countBurst } from "./losses.js";

/**
 * Runs a stage that finds bursts. It counts them, and from a live source it stamps each with its last sample's arrival.
 * @param samplesPerSymbol Of the stage's input.
 */
export function runBurstStage(
  stage: StreamStage<Burst>,
  link: Link,
  samplesPerSymbol: number,
  context: Context,
): OperatorFunction<SampleEvent, Burst> {
  /** The latest chunk's end, in symbols, and when it arrived. */
  let latest: { symbols: number; arrival: number } | undefined;

  function note(burst: Burst): Burst {
    countBurst(context, burst);
    if (!latest) return burst;
    const end = burst.sample / link.waveform.samplesPerSymbol + link.burstDuration;
    const earlier = Math.max(0, latest.symbols - end) / (burst.symbolRate * (context.clock.speed ?? 1));
    return { ...burst, arrival: latest.arrival - 1000 * earlier };
  }

  const noting: StreamStage<Burst> = {
    push(chunk) {
      const { arrival } = context.clock;
      if (arrival !== undefined)
        latest = { symbols: (chunk.start + chunk.samples.columns) / samplesPerSymbol, arrival };
      return stage.push(chunk).map(note);
    },
    flush: () => stage.flush().map(note),
  };
  return runStage(noting, () => []);
}
