import { z } from "zod";

/** The errors in one frame, out of how many trials. */
export type Outcome = Record<Metric, readonly [errors: number, trials: number]>;

export const METRICS = ["ber", "hardBer", "fer"] as const;
export type Metric = (typeof METRICS)[number];
export const METRIC_NAMES: Record<Metric, string> = { ber: "Coded BER", hardBer: "Hard-decision BER", fer: "FER" };

/** `squares` sums each frame's errors squared. */
const sums = z.object({ errors: z.number().min(0), trials: z.number().min(0), squares: z.number().min(0) });

export const countsSchema = z.object({
  frames: z.int().min(0),
  seconds: z.number().min(0),
  ber: sums,
  hardBer: sums,
  fer: sums,
});

/** All that is kept of a curve's frames at one point. */
export type Counts = z.output<typeof countsSchema>;

export function noCounts(): Counts {
  const none = () => ({ errors: 0, trials: 0, squares: 0 });
  return { frames: 0, seconds: 0, ber: none(), hardBer: none(), fer: none() };
}

export function addOutcome(counts: Counts, outcome: Outcome): void {
  counts.frames++;
  for (const metric of METRICS) {
    const [errors, trials] = outcome[metric];
    counts[metric].errors += errors;
    counts[metric].trials += trials;
    counts[metric].squares += errors * errors;
  }
}

export function addCounts(counts: Counts, more: Counts): void {
  counts.frames += more.frames;
  counts.seconds += more.seconds;
  for (const metric of METRICS) {
    for (const sum of ["errors", "trials", "squares"] as const) counts[metric][sum] += more[metric][sum];
  }
}

/** 95% of a normal distribution lies within this many deviations. */
const DEVIATIONS = 1.96;

export interface Estimate {
  readonly rate: number;
  readonly low: number;
  readonly high: number;
}

/**
 * A rate with its 95% interval. Errors come in clumps, because a frame's bits share one channel, so Wilson's interval is
 * taken over the number of independent trials that would vary as much as the frames did. With no spread to go by, that
 * is the number of frames.
 */
export function estimate(counts: Counts, metric: Metric): Estimate {
  const { frames } = counts;
  const { errors, trials, squares } = counts[metric];
  const rate = errors / trials;
  const variance = (squares - errors ** 2 / frames) / trials ** 2;
  const independent = variance > 0 ? Math.min(trials, (rate * (1 - rate)) / variance) : frames;
  const pull = DEVIATIONS ** 2 / independent;
  const middle = (rate + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * rate * (1 - rate) + pull ** 2 / 4) / (1 + pull);
  return { rate, low: errors > 0 ? middle - reach : 0, high: errors < trials ? middle + reach : 1 };
}
