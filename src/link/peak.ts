import { PULSE_SPAN, rootRaisedCosine } from "../dsp/pulse.js";
import type { Link, User } from "./link.js";

/** Instants that are tried within a symbol, for each sample: a radio's own filters also fill in between samples. */
const INSTANTS = 8;

/** The most that overlapping pulses of height ±1 can add up to. */
function pileUp({ samplesPerSymbol, rolloff }: Link["waveform"]): number {
  if (samplesPerSymbol === 1) return 1;
  const steps = INSTANTS * samplesPerSymbol;
  const sums = new Float64Array(steps);
  for (let step = 0; step <= 2 * PULSE_SPAN * steps; step++)
    sums[step % steps] += Math.abs(rootRaisedCosine(step / steps - PULSE_SPAN, rolloff));
  return Math.max(...sums) / Math.sqrt(samplesPerSymbol);
}

/** A bound on I and on Q of all that these users can send, whatever the payload. */
export function peakOf(link: Link, users: readonly User[]): number {
  const { unit, bitsPerAxis } = link.modulation;
  let largest = unit * (2 ** bitsPerAxis - 1);
  for (const { parts } of users.map(({ pilot }) => link.pilots[pilot])) {
    for (let row = 0; row < parts.rows; row++)
      for (const value of parts.values(row)) largest = Math.max(largest, Math.abs(value));
  }
  return largest * pileUp(link.waveform);
}
