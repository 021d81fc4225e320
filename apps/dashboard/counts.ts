// Both the server and the page use this.

/** What became of one user's codewords under one detector, over some time. */
export class Counts {
  /** Codewords. Those that passed the CRC with a payload that wasn't this user's are `failed` and also `mistaken`. */
  delivered = 0;
  failed = 0;
  mistaken = 0;
  unheard = 0;
  /** Those of the unheard that are known to have been sent, and so count as frame errors. */
  overlooked = 0;
  cutShort = 0;
  dropped = 0;
  payloadBits = 0;
  /** Bits that were checked against what was sent, and those that were wrong. */
  bits = 0;
  bitErrors = 0;
  /** Over the codewords tried, in decibels and hertz. */
  sinrSum = 0;
  offsetSum = 0;
  /** Constellation points, and their squared distances from the nearest ideal ones. */
  points = 0;
  errorSum = 0;
  deliveredBy: Record<string, number> = {};
}

const KEYS = Object.keys(new Counts()).filter((key) => key !== "deliveredBy") as Exclude<keyof Counts, "deliveredBy">[];

export function sumCounts(all: Iterable<Counts>): Counts {
  const sum = new Counts();
  for (const counts of all) {
    for (const key of KEYS) sum[key] += counts[key];
    for (const name in counts.deliveredBy)
      sum.deliveredBy[name] = (sum.deliveredBy[name] ?? 0) + counts.deliveredBy[name];
  }
  return sum;
}

/** The moments up to and including `last` that lie within `seconds` of it, back to the latest change of settings. */
export function windowOf<Item extends { time: number; epoch: number }>(
  moments: readonly Item[],
  seconds: number,
  last = moments.length - 1,
): Item[] {
  const end = moments[last];
  let first = last;
  while (first > 0 && moments[first - 1].epoch === end.epoch && moments[first - 1].time > end.time - seconds) first--;
  return moments.slice(Math.max(first, 0), last + 1);
}
