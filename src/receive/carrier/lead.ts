// On a single carrier, the lead of one stream is what one beam passes.
import { softBits } from "../../detect/soft-bits.js";
import { addScaled, adjoint, correlateRows, energy, product, times } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { Geometry } from "../geometry.js";
import { type Fix, type Lock, lockOn } from "../lock.js";
import type { Guess, Lead } from "../steps/view.js";
import { Subspace } from "../subspace.js";
import { sampleAlong, type Track } from "../track.js";
import { trackOf } from "../tracker.js";

export function leadFrom(geometry: Geometry, lock: Lock, pilot: number, phaseWander: number): Lead<Track> {
  const track = trackOf(geometry, lock, phaseWander);
  const symbols = sampleAlong(geometry, lock.beam, track.data, track.frequency);
  return { pilot, track, soft: softBits([symbols], geometry.link.modulation) };
}

export function fixOf({ pilot, frequency }: Track): Fix {
  return { origin: pilot[0].origin, frequency };
}

interface RefittedBeam {
  /** w, with wᴴĥ = 1. */
  readonly weights: ComplexMatrix;
  /** The share of each expected symbol that comes back in its own output, by way of the noise in ĥ. */
  readonly echo: number;
}

/**
 * The best beam on a transmitter, with its expected data symbols s as a pilot that no one else sends:
 * ĥ = Y·sᴴ/‖s‖² and w ∝ Q⁻¹ĥ, where Q is white noise plus the interferers that stand out in Y − ĥs.
 */
export function refitBeam(
  geometry: Geometry,
  samples: ComplexMatrix,
  track: Track,
  expected: ComplexMatrix,
): RefittedBeam {
  const snapshots = sampleAlong(geometry, samples, track.data, track.frequency);
  const known = Math.max(energy(expected), 1e-9);
  const channel = correlateRows(snapshots, expected, 1 / known);
  const rest = new Subspace(addScaled(snapshots, product(channel, expected), -1));
  const { sources, noiseVariance } = rest;
  let direction = channel;
  if (sources > 0) {
    const nulls = rest.beams(sources, (power) => Math.sqrt(Math.max(0, 1 - noiseVariance / power)));
    direction = addScaled(channel, product(adjoint(nulls), product(nulls, channel)), -1);
  }
  const response = Math.max(product(adjoint(direction), channel).re(0, 0), 1e-36);
  const echo = Math.min(0.5, (noiseVariance * (samples.rows - sources - 1)) / (known * response));
  return { weights: times(direction, 1 / response), echo };
}

/** A better lead on the same transmitter, from a guess at its symbols. */
export function refine(
  geometry: Geometry,
  samples: ComplexMatrix,
  { lead, symbols: expected, basis }: Guess<Track>,
  phaseWander: number,
): Lead<Track> {
  const { weights, echo } = refitBeam(geometry, samples, lead.track, expected);
  const lock = lockOn(geometry, product(adjoint(weights), samples), lead.pilot, fixOf(lead.track));
  // A pilot that another user shares looks cleaner than the data is, and would be believed too much.
  const wary = { ...lock, variance: Math.max(lock.variance, lead.soft.variance) };
  const track = trackOf(geometry, wary, phaseWander, basis === "decisions" ? undefined : expected);
  const symbols = sampleAlong(geometry, lock.beam, track.data, track.frequency);
  // Left in, the echo would only confirm the guess.
  const heard = correlateRows(symbols, expected, echo / Math.max(energy(expected), 1e-9));
  const soft = softBits([addScaled(symbols, product(heard, expected), -1)], geometry.link.modulation);
  return { ...lead, track, soft };
}
