import type { Random } from "../dsp/random.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { Link } from "../link/link.js";
import { burstSymbols } from "../link/transmitter.js";
import type { Burst } from "../receive/frame-sync.js";
import { Geometry } from "../receive/geometry.js";

/** What was received, with the truth behind it. */
export interface IdealFrame {
  /** Antennas × the burst's symbols. */
  readonly received: ComplexMatrix;
  /** Antennas × users. */
  readonly channels: ComplexMatrix;
  readonly noiseVariance: number;
  /** For each user, one for each codeword. */
  readonly payloads: readonly (readonly Uint8Array[])[];
}

/** Complex normal entries of this variance. */
export function complexNoise(random: Random, rows: number, columns: number, variance = 1): ComplexMatrix {
  const matrix = ComplexMatrix.blank(rows, columns);
  const deviation = Math.sqrt(variance / 2);
  for (let row = 0; row < 2 * rows; row++) {
    for (let t = 0; t < columns; t++) matrix.parts.set(row, t, deviation * random.gaussian());
  }
  return matrix;
}

export function randomPayloads({ users }: Link, random: Random): IdealFrame["payloads"] {
  return users.map(({ coding }) => Array.from({ length: coding.codewords }, () => random.bytes(coding.payloadBytes)));
}

/** A row for each stream of each user. */
export function sentSymbols(link: Link, payloads: IdealFrame["payloads"]): ComplexMatrix {
  const rows = link.users.reduce((sum, { streams }) => sum + streams, 0);
  const sent = ComplexMatrix.blank(rows, link.burstSymbols);
  let row = 0;
  for (const [index, user] of link.users.entries()) {
    sent.band(row, user.streams).copyFrom(burstSymbols(link, user, payloads[index]));
    row += user.streams;
  }
  return sent;
}

/** Snapshots as a burst for any detector. The link must have one sample per symbol. */
export function synchronisedBurst(link: Link, received: ComplexMatrix): Burst {
  const { margin, burstSamples } = Geometry.of(link, 1, true);
  const samples = ComplexMatrix.zeros(received.rows, burstSamples);
  samples.slice(margin, received.columns).copyFrom(received);
  return { sample: 0, symbolRate: 1, samples, share: 1, threshold: 0, synchronised: true };
}
