// Whoever first knows of a loss counts it, under these names.
import type { Gap } from "../src/dsp/stream.js";
import type { Context } from "../src/graph/context.js";
import type { Burst } from "../src/receive/frame-sync.js";

export function countGap(context: Context, { lost }: Gap): void {
  context.count("gaps");
  context.count("lostSamples", lost);
}

export function countBurst(context: Context, { samples }: Burst): void {
  context.count("bursts");
  if (!samples) context.count("cutBursts");
}
