import { decisionSums, rotate } from "../kernels/symbols.js";
import type { Geometry } from "./geometry.js";
import type { Lock } from "./lock.js";

const TURN = 2 * Math.PI;
/** With noise under this share of the squared half distance between points, decisions are safe to follow. */
const SAFE_NOISE = 0.3;
/** And the offset's error must not turn a symbol into its neighbour within this many. */
const SAFE_SYMBOLS = 96;
/** The search weighs this many pilots' lengths of data, within this many standard deviations of the pilot's offset. */
const REACH = 4;
const DEVIATIONS = 3.5;
/** Neighbouring candidates differ, at the end of that data, by this share of the half distance between points. */
const STEP = 0.35;
/** A link's bound on the offset gives way to a pilot this many deviations beyond it, and is at least this per pilot. */
const BEYOND_DOUBT = 5;
const SMALLEST_LIMIT = 0.02;

/** A carrier offset and its standard deviation, in turns per symbol. */
export interface CarrierPrior {
  readonly frequency: number;
  readonly spread: number;
}

/**
 * Where tracking should start. On a noisy beam the pilot's offset is so rough that decisions go wrong before they can
 * correct it, and then confirm it. There the offsets that the pilot allows are each tried on the data as a whole.
 */
export function carrierPrior(geometry: Geometry, lock: Lock, dataKnown: boolean): CarrierPrior {
  const { link, sampler, carrierLimit, oversampling } = geometry;
  if (geometry.synchronised) return { frequency: 0, spread: 0 };
  const { pilotSymbols, dataSymbols, modulation } = link;
  const { variance } = lock;
  // The Cramér–Rao bound is 6σ²/L³ in radians; comparing two halves of the pilot gives 8σ²/L³.
  const deviation = Math.sqrt((8 * variance) / pilotSymbols) / (TURN * pilotSymbols);
  const limit = Math.max(
    carrierLimit,
    Math.abs(lock.frequency) - BEYOND_DOUBT * deviation,
    SMALLEST_LIMIT / pilotSymbols,
  );
  const centre = Math.max(-limit, Math.min(lock.frequency, limit));
  const spread = Math.min(DEVIATIONS * deviation, limit);
  if (dataKnown) return { frequency: lock.expectedFrequency, spread };
  const safe = variance < SAFE_NOISE * modulation.unit ** 2 && TURN * spread * SAFE_SYMBOLS < modulation.unit;
  if (safe || lock.streams) return { frequency: centre, spread };

  const count = Math.min(dataSymbols, REACH * pilotSymbols);
  const data = sampler.read(lock.beam, lock.origin + pilotSymbols * oversampling, count);
  const middlePhase = lock.phase + (lock.frequency * pilotSymbols) / 2;
  const step = (STEP * modulation.unit) / TURN / (pilotSymbols / 2 + count);
  const last = Math.min(limit, centre + DEVIATIONS * deviation) + step / 2;
  const turned = data.clone();
  let [best, bestScore] = [centre, -Infinity];
  for (let frequency = Math.max(-limit, centre - DEVIATIONS * deviation); frequency < last; frequency += step) {
    rotate(data, -middlePhase - (frequency * pilotSymbols) / 2, -frequency, turned);
    const { inPhase, energy } = decisionSums(turned, { re: 1, im: 0 }, modulation, variance);
    const logLikelihood = (2 * inPhase - energy) / variance - ((frequency - lock.frequency) / deviation) ** 2 / 2;
    if (logLikelihood > bestScore) [best, bestScore] = [frequency, logLikelihood];
  }
  return { frequency: best, spread: step };
}
