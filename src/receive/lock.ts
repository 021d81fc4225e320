// A first look at one beam: its gain, noise, phase and carrier offset, from the pilot.
import { energy, times } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { type Agreement, type Comparison, compare, rotate } from "../kernels/symbols.js";
import type { Geometry } from "./geometry.js";

/** No beam is trusted to be cleaner than this, relative to its signal, or given up as worse than the other. */
const SMALLEST_VARIANCE = 1e-3;
const LARGEST_VARIANCE = 1e3;
/** Data this much weaker than the pilot, noise aside, means that the pilot was sent by more than one user. */
const CONTAMINATED = 0.85;

/** A rough place to start from. */
export interface Fix {
  /** The column of the first pilot symbol. */
  readonly origin: number;
  /** In turns per symbol. */
  readonly frequency: number;
}

/** What takes the place of a single beam's decisions and comparison, when a lock has a row for each of several. */
export interface Streams {
  /** After the pilot. */
  readonly dataSymbols: number;
  /** The rows' expected values, without the noise. */
  decide(snapshots: ComplexMatrix): ComplexMatrix;
  compare(snapshots: ComplexMatrix, expected: ComplexMatrix): Comparison;
}

export interface Lock extends Fix {
  /** The whole burst on this beam, scaled to unit gain. */
  readonly beam: ComplexMatrix;
  readonly pilot: ComplexMatrix;
  /** At the first pilot symbol, in turns. */
  readonly phase: number;
  /** Of all but the signal. */
  readonly variance: number;
  readonly contaminated: boolean;
  /** The offset that it was told to expect. */
  readonly expectedFrequency: number;
  readonly streams?: Streams;
}

/** In turns. */
export function angleOf({ inPhase, quadrature }: Agreement): number {
  return Math.atan2(quadrature, inPhase) / (2 * Math.PI);
}

/** From the turn between the pilot's halves. */
function frequencyError(received: ComplexMatrix, pilot: ComplexMatrix): number {
  const half = pilot.columns >> 1;
  const early = angleOf(compare(received.slice(0, half), pilot.slice(0, half)));
  const turn = angleOf(compare(received.slice(half), pilot.slice(half))) - early;
  return (turn - Math.round(turn)) / (pilot.columns / 2);
}

/** Users of amplitudes a and b on one pilot give it the gain a + b = 1, and the data the power a² + b². This is a². */
function strongerShare(dataShare: number): number {
  return dataShare < 0.5 ? dataShare / 2 : (1 + Math.sqrt(2 * dataShare - 1)) ** 2 / 4;
}

/** At the symbol instants. Between them a raised cosine is weaker, by a quarter of the rolloff on average. */
function dataPower(geometry: Geometry, beam: ComplexMatrix): number {
  const data = geometry.dataOf(beam);
  return energy(data) / data.columns / (geometry.oversampling > 1 ? 1 - geometry.link.waveform.rolloff / 4 : 1);
}

export function lockOn(geometry: Geometry, beam: ComplexMatrix, pilotIndex: number, fix: Fix): Lock {
  const { sampler, link, synchronised } = geometry;
  const pilot = link.pilots[pilotIndex].clone();
  const heard = sampler.read(beam, fix.origin, pilot.columns);
  const frequency = synchronised ? 0 : fix.frequency + frequencyError(rotate(heard, 0, -fix.frequency), pilot);
  const fit = compare(rotate(heard, 0, -frequency), pilot);
  const pilotGain = Math.max((fit.inPhase ** 2 + fit.quadrature ** 2) / fit.energy ** 2, 1e-36);
  const noise = Math.max(0, energy(heard) / pilotGain - fit.energy) / (pilot.columns - 2);
  const dataShare = Math.max(0.1, dataPower(geometry, beam) / pilotGain - noise);
  const chance = Math.sqrt((2 * noise + noise ** 2) * (1 / pilot.columns + 1 / link.dataSymbols));
  const contaminated = dataShare < Math.min(CONTAMINATED, 1 - 2.5 * chance);
  const signal = contaminated ? strongerShare(dataShare) : 1;
  const variance = (noise + (contaminated ? dataShare - signal : 0)) / signal;
  return {
    beam: times(beam, 1 / Math.sqrt(pilotGain * signal)),
    pilot,
    origin: fix.origin,
    frequency,
    phase: angleOf(fit),
    variance: Math.max(SMALLEST_VARIANCE, Math.min(variance, LARGEST_VARIANCE)),
    contaminated,
    expectedFrequency: fix.frequency,
  };
}
