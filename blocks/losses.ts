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

const countedBursts = new WeakMap<object, Record<string, WeakSet<Burst>>>();

/** Counts a burst under a name once, however many of a graph's decoders hurry it or drop it. */
export function countOnce({ counters, count }: Context, name: string, burst: Burst): void {
  const byName = countedBursts.get(counters) ?? {};
  countedBursts.set(counters, byName);
  byName[name] ??= new WeakSet();
  if (!byName[name].has(burst)) count(name);
  byName[name].add(burst);
}
