import { PULSE_SPAN, rootRaisedCosine } from "../dsp/pulse.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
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

/** OFDM's true bound is never approached. Its samples are nearly normal, and pass this many deviations twice in 10⁹. */
const OFDM_DEVIATIONS = 6;

/** A bound on I and on Q of all that these users can send, whatever the payload. For OFDM it is a likely one. */
export function peakOf(link: Link, users: readonly User[]): number {
  if (link.ofdm) return OFDM_DEVIATIONS * Math.sqrt(link.ofdm.subcarriers / link.ofdm.fftSize / 2);
  const { unit, bitsPerAxis } = link.modulation;
  let largest = unit * (2 ** bitsPerAxis - 1);
  for (const { parts } of users.map(({ pilot }) => link.pilots[pilot])) {
    for (let row = 0; row < parts.rows; row++)
      for (const value of parts.values(row)) largest = Math.max(largest, Math.abs(value));
  }
  return largest * pileUp(link.waveform);
}

/** Holds each I and Q within ±limit, in place. */
export function clip(samples: ComplexMatrix, limit: number): ComplexMatrix {
  for (let row = 0; row < samples.parts.rows; row++) {
    const values = samples.parts.values(row);
    for (let t = 0; t < values.length; t++) values[t] = Math.max(-limit, Math.min(limit, values[t]));
  }
  return samples;
}
