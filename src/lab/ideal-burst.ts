// Bursts as the papers have them: one snapshot for each symbol, perfectly synchronised, over a still Rayleigh channel.
import { llrsOf } from "../detect/soft-bits.js";
import { fromDecibels } from "../dsp/decibels.js";
import type { Random } from "../dsp/random.js";
import type { DecoderSettings } from "../fec/code.js";
import { addScaled, adjoint, correlateRows, product, solveHermitian, times } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { Link } from "../link/link.js";
import { burstSymbols } from "../link/transmitter.js";
import type { Codeword } from "./codeword.js";
import type { Burst } from "./frame-sync.js";
import { Geometry } from "./geometry.js";
import { checkUser, decodeUser } from "./stages.js";

export interface IdealChannel {
  readonly antennas: number;
  /** One for each of the link's users. */
  readonly powers: readonly number[];
  /** On each antenna, for a user of power 1, in decibels. */
  readonly snr: number;
}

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

/** Every user of the link sends random payloads. */
export function drawFrame(link: Link, { antennas, powers, snr }: IdealChannel, random: Random): IdealFrame {
  const noiseVariance = fromDecibels(-snr);
  const channels = ComplexMatrix.blank(antennas, powers.length);
  const sent = ComplexMatrix.blank(powers.length, link.burstSymbols);
  const payloads = link.users.map(({ coding }) =>
    Array.from({ length: coding.codewords }, () => random.bytes(coding.payloadBytes)),
  );
  for (const [index, user] of link.users.entries()) {
    channels.slice(index, 1).copyFrom(complexNoise(random, antennas, 1, powers[index]));
    sent.band(index).copyFrom(burstSymbols(link, user, payloads[index]));
  }
  const received = addScaled(product(channels, sent), complexNoise(random, antennas, sent.columns, noiseVariance), 1);
  return { received, channels, noiseVariance, payloads };
}

/** Snapshots as a burst for any detector. The link must have one sample per symbol. */
export function synchronisedBurst(link: Link, received: ComplexMatrix): Burst {
  const { margin, burstSamples } = Geometry.of(link, 1, true);
  const samples = ComplexMatrix.zeros(received.rows, burstSamples);
  samples.slice(margin, received.columns).copyFrom(received);
  return { sample: 0, symbolRate: 1, samples, share: 1, threshold: 0, synchronised: true };
}

/** The limit for one user: a linear MMSE receiver that is told every channel and the noise. */
export function knownChannelMmse(link: Link, frame: IdealFrame, index: number, settings: DecoderSettings): Codeword[] {
  const { received, channels, noiseVariance } = frame;
  const channel = channels.slice(index, 1);
  const weights = adjoint(solveHermitian(correlateRows(channels, channels), channel, noiseVariance));
  // The output is gain·symbol plus an error of variance gain·(1 − gain).
  const gain = product(weights, channel).re(0, 0);
  const symbols = times(product(weights, received.slice(link.pilotSymbols)), 1 / gain);
  const variance = Math.max(1 / gain - 1, 1e-6);
  const soft = { llrs: llrsOf({ symbols, variance }, link.modulation), symbols, variance };
  return checkUser(
    decodeUser({ reception: { user: link.users[index], sample: 0 }, detector: "limit", soft }, settings),
  );
}
