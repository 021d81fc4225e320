// A few of a burst's hard decisions, by which two stations can tell that they heard the same one.
import { bitDistance } from "../../fec/bits.js";
import type { Codeword } from "../../receive/codeword.js";

const MOST_BITS = 512;

/** The signs of some of the detector's outputs, spread over the whole burst. */
export function sketchOf(verdicts: readonly Codeword[]): Uint8Array {
  const runs = verdicts.flatMap(({ constellation }) => constellation ?? []);
  const total = runs.reduce((sum, run) => sum + run.length, 0);
  const sketch = new Uint8Array(Math.min(MOST_BITS, total) >> 3);
  for (let bit = 0, run = 0, start = 0; bit < 8 * sketch.length; bit++) {
    const place = Math.floor((bit * total) / (8 * sketch.length));
    while (place >= start + runs[run].length) start += runs[run++].length;
    if (runs[run][place - start] < 0) sketch[bit >> 3] |= 1 << (bit & 7);
  }
  return sketch;
}

/** How far two sketches agree beyond chance, in standard deviations. */
export function likeness(a: Uint8Array, b: Uint8Array): number {
  if (a.length !== b.length) return 0;
  return (8 * a.length - 2 * bitDistance(a, b)) / Math.sqrt(8 * a.length);
}
