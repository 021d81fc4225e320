import { extractSource, unitVector } from "../dsp/kurtosis.js";
import { Random } from "../dsp/random.js";
import { addScaled, adjoint, correlateRows, energy, product, times } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { Geometry } from "./geometry.js";
import { orthonormalise } from "./pilot-fit.js";
import { type PilotFix, searchPilots, strongestTrace } from "./pilot-search.js";

/** A sender of the pilot leaves at least this share of it in white beams, beyond what chance does. */
const LEAST_TRACE = 0.2;
/** A guess that ends this close to an earlier one has found nothing new. */
const SAME_DIRECTION = 0.9;
const GUESSES_PER_BEAM = 5;

/** One transmitter, pulled out of the mix. */
export interface Sender {
  /** The whole burst as a beam on it alone sees it, at unit power. */
  readonly beam: ComplexMatrix;
  readonly fix: PilotFix;
}

/** Senders of one pilot differ only in the data, so that is where the beams are made white. */
function whiteInData(geometry: Geometry, beams: ComplexMatrix): ComplexMatrix {
  const data = geometry.dataOf(beams);
  return times(orthonormalise(data, beams), Math.sqrt(data.columns));
}

/** What a sender brings to all of the beams together. */
export function powerOf(geometry: Geometry, beams: ComplexMatrix, { beam }: Sender): number {
  const data = geometry.dataOf(beams);
  return energy(correlateRows(data, geometry.dataOf(beam), 1 / data.columns));
}

/** The sender on a beam, or none if what it passes doesn't start with the pilot. */
function senderOn(geometry: Geometry, beam: ComplexMatrix, pilot: number): Sender[] {
  const fix = searchPilots(geometry, beam)[pilot];
  return fix.share > LEAST_TRACE || fix.heard ? [{ beam, fix }] : [];
}

/**
 * The transmitters that sent one pilot, one by one. Each is pulled out starting from the pilot's direction, and then
 * projected away, until no trace of the pilot is left.
 */
export function* sendersOf(geometry: Geometry, beams: ComplexMatrix, pilot: number): Generator<Sender> {
  let rest = whiteInData(geometry, beams);
  for (let left = beams.rows; left > 0; left--) {
    const trace = strongestTrace(geometry, rest, pilot);
    if (energy(trace) < left + LEAST_TRACE * geometry.link.pilotSymbols && left < beams.rows) return;
    const direction = left > 1 ? extractSource(geometry.dataOf(rest), trace) : unitVector(trace);
    const beam = product(adjoint(direction), rest);
    yield* senderOn(geometry, beam, pilot);
    rest = addScaled(rest, product(direction, beam), -1);
  }
}

function randomVector(random: Random, size: number): ComplexMatrix {
  const vector = ComplexMatrix.blank(size, 1);
  for (let row = 0; row < size; row++) vector.set(row, 0, random.gaussian(), random.gaussian());
  return unitVector(vector);
}

/**
 * More senders of a pilot than those on the `known` beams. Among many users the pilot's direction is too rough a start,
 * so this pulls out every source that it can: each from a random start, away from those found so far. The starts are
 * the same for every burst.
 */
export function* otherSendersOf(
  geometry: Geometry,
  beams: ComplexMatrix,
  pilot: number,
  { origin }: PilotFix,
  known: readonly ComplexMatrix[],
): Generator<Sender> {
  // At its own symbol instants a sender's envelope is steadiest, and stands out most from those on other timings.
  const { sampler, link, oversampling } = geometry;
  const onTime = (rows: ComplexMatrix) =>
    sampler.read(rows, origin + link.pilotSymbols * oversampling, link.dataSymbols);
  const white = times(orthonormalise(onTime(beams), beams), Math.sqrt(link.dataSymbols));
  const data = onTime(white);
  const found = known.map((beam) => unitVector(correlateRows(data, onTime(beam))));
  const overlap = (earlier: ComplexMatrix, direction: ComplexMatrix) => product(adjoint(earlier), direction);
  const without = (start: ComplexMatrix, earlier: ComplexMatrix) =>
    addScaled(start, product(earlier, overlap(earlier, start)), -1);

  function* directions(): Generator<ComplexMatrix> {
    // In noise the kurtosis can lead away from a good start, so what each known sender leaves of the pilot is tried as it is.
    for (const earlier of found.slice()) {
      const rest = addScaled(white, product(earlier, product(adjoint(earlier), white)), -1);
      yield unitVector(strongestTrace(geometry, rest, pilot));
    }
    const random = new Random(pilot);
    for (let guess = 0; guess < GUESSES_PER_BEAM * (beams.rows - 1); guess++) {
      yield extractSource(data, found.slice(1 - beams.rows).reduce(without, randomVector(random, beams.rows)));
    }
  }

  for (const direction of beams.rows > 1 ? directions() : []) {
    if (found.some((earlier) => energy(overlap(earlier, direction)) > SAME_DIRECTION)) continue;
    found.push(direction);
    yield* senderOn(geometry, product(adjoint(direction), white), pilot);
  }
}
