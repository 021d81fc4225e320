// Follows a user with several streams. They share one timing and one carrier, so no beam is put on any of them: the
// tracker compares everything that arrives with what the channel would make of the streams' symbols.

import { interferenceWhitener } from "../detect/mimo/whitening.js";
import { adjoint, correlateRows, energy, product, solveHermitian, times } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { type Comparison, compare, rotate, softDecisions } from "../kernels/symbols.js";
import type { User } from "../link/link.js";
import type { Modulation } from "../link/modulation.js";
import { estimateChannels, fitChannels } from "./channel-estimate.js";
import type { Geometry } from "./geometry.js";
import { angleOf, type Fix, type Lock } from "./lock.js";
import { orthonormalise } from "./pilot-fit.js";
import { fewBeams } from "./pilot-search.js";
import { stillTrack, type Track } from "./track.js";
import { trackOf } from "./tracker.js";

/** The streams together are not trusted to be cleaner than this. */
const SMALLEST_VARIANCE = 1e-4;

/** `compare` over all rows. The phase error of one symbol time is the sum of its rows'. */
function compareRows(heard: ComplexMatrix, expected: ComplexMatrix): Comparison {
  const sums = { inPhase: 0, quadrature: 0, quadratureSquared: 0, energy: 0, lateness: 0 };
  for (let row = 0; row < heard.rows; row++) {
    const own = compare(heard.band(row), expected.band(row));
    sums.inPhase += own.inPhase;
    sums.quadrature += own.quadrature;
    sums.energy += own.energy;
    sums.lateness += own.lateness;
  }
  for (let t = 0; t < heard.columns; t++) {
    let error = 0;
    for (let row = 0; row < heard.rows; row++) {
      error += heard.im(row, t) * expected.re(row, t) - heard.re(row, t) * expected.im(row, t);
    }
    sums.quadratureSquared += error * error;
  }
  return sums;
}

/** A function from snapshots in white noise to the streams' expected symbols, by way of their MMSE estimates. */
function decider(channel: ComplexMatrix, variance: number, modulation: Modulation) {
  const rows = adjoint(channel);
  const weights = solveHermitian(correlateRows(rows, rows), rows, variance);
  const gains = product(weights, channel);
  return (snapshots: ComplexMatrix): ComplexMatrix => {
    const symbols = product(weights, snapshots);
    for (let stream = 0; stream < symbols.rows; stream++) {
      const gain = Math.max(gains.re(stream, stream), SMALLEST_VARIANCE);
      const own = symbols.band(stream);
      own.copyFrom(softDecisions(times(own, 1 / gain), modulation, Math.max(1 / gain - 1, SMALLEST_VARIANCE)));
    }
    return symbols;
  };
}

/** The offset that is left, from the turn between the pilot's halves. The channel's fit takes up a little of it. */
function frequencyError(heard: ComplexMatrix, pilot: ComplexMatrix): number {
  const expected = product(fitChannels(heard, pilot), pilot);
  const half = pilot.columns >> 1;
  const angleAt = (first: number) => angleOf(compareRows(heard.slice(first, half), expected.slice(first, half)));
  return (angleAt(half) - angleAt(0)) / half;
}

interface StreamLock extends Lock {
  /** From the streams' symbols to the lock's rows. */
  readonly channel: ComplexMatrix;
}

/** The lock's rows are the beams with the interference made white, scaled so that the streams add up to unit power. */
function lockOnStreams(geometry: Geometry, beams: ComplexMatrix, user: User, fix: Fix): StreamLock {
  const { sampler, link } = geometry;
  const pilot = link.pilots[user.pilot].clone();
  const heard = sampler.read(beams, fix.origin, pilot.columns);
  // Until the interference is known every direction counts alike, so that a strong interferer can't prevail.
  const rough = fix.frequency + frequencyError(rotate(orthonormalise(heard, heard), 0, -fix.frequency), pilot);
  const still = rotate(heard, 0, -rough);
  const { channels, ...estimate } = estimateChannels(still, pilot, pilot.columns);
  const whiten = interferenceWhitener({ ...estimate, channel: channels });
  const error = frequencyError(whiten(still), pilot);
  const power = Math.max(energy(whiten(channels)), SMALLEST_VARIANCE);
  const channel = times(whiten(channels), 1 / Math.sqrt(power));
  const variance = Math.max(1 / power, SMALLEST_VARIANCE);
  const decide = decider(channel, variance, link.modulation);
  return {
    beam: times(whiten(beams), 1 / Math.sqrt(power)),
    pilot: product(channel, pilot),
    channel,
    origin: fix.origin,
    frequency: rough + error,
    phase: (-error * pilot.columns) / 2,
    variance,
    contaminated: false,
    expectedFrequency: fix.frequency,
    streams: {
      dataSymbols: user.coding.symbolTimes,
      decide: (snapshots) => product(channel, decide(snapshots)),
      compare: compareRows,
    },
  };
}

/** @param known The streams' data symbols, or their expected values, if they are known. */
export function trackStreams(
  geometry: Geometry,
  beams: ComplexMatrix,
  user: User,
  fix: Fix,
  phaseWander: number,
  known?: ComplexMatrix,
): Track {
  if (geometry.synchronised) return stillTrack(geometry, user);
  const lock = lockOnStreams(geometry, fewBeams(geometry, beams), user, fix);
  return trackOf(geometry, lock, phaseWander, known && product(lock.channel, known));
}
