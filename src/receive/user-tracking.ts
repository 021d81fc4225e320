import { adjoint, correlateRows, energy, product, solveHermitian } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Link } from "../link/link.js";
import type { Burst } from "./frame-sync.js";
import { Geometry } from "./geometry.js";
import { symbolSpaced } from "./pilot-fit.js";
import { type PilotFix, searchPilots } from "./pilot-search.js";
import { Subspace } from "./subspace.js";
import type { Track } from "./track.js";
import { Tracker } from "./tracker.js";

/** The directions of arrival are taken from at most this many symbols, or eight for each antenna. */
const SUBSPACE_SYMBOLS = 256;
/**
 * The tracking beam's diagonal loading, relative to its pilot's power. It lets the beam null other pilots' users, but
 * not tell apart those who share this one by the small differences in their timing and carrier.
 */
const BEAM_LOADING = 0.05;

export interface TrackedBurst {
  readonly burst: Burst;
  readonly geometry: Geometry;
  /** For each of the link's pilots, the track of its strongest sender, if it was heard. */
  readonly tracks: readonly (Track | undefined)[];
}

/** A burst seen through the few beams that hold its signals. */
export function signalBeams({ link, margin, oversampling }: Geometry, samples: ComplexMatrix): ComplexMatrix {
  const symbols = Math.min(link.burstSymbols, Math.max(SUBSPACE_SYMBOLS, 8 * samples.rows, link.pilotSymbols));
  const subspace = new Subspace(samples.slice(margin, symbols * oversampling), symbols);
  const wanted = Math.max(subspace.sources, link.users.length);
  const count = Math.min(wanted === samples.rows - 1 ? samples.rows : wanted, samples.rows, link.pilotSymbols >> 1);
  return product(subspace.beams(count), samples);
}

/** The mix of the beams that comes nearest to a pilot, applied to the whole burst. */
export function pilotBeam(geometry: Geometry, beams: ComplexMatrix, { column, template }: PilotFix): ComplexMatrix {
  const window = symbolSpaced(beams, column, geometry.link.pilotSymbols, geometry.oversampling);
  const correlation = correlateRows(window, geometry.templates.band(template));
  const weights = solveHermitian(correlateRows(window, window), correlation, BEAM_LOADING * energy(correlation));
  return product(adjoint(weights), beams);
}

/** Finds each listed pilot in a burst, and follows its sender's timing, carrier and phase to the burst's end. */
export function trackUsers(link: Link, burst: Burst, phaseWander: number): TrackedBurst {
  const geometry = Geometry.of(link, burst.symbolRate);
  if (!burst.samples) return { burst, geometry, tracks: link.pilots.map(() => undefined) };
  const beams = signalBeams(geometry, burst.samples);
  const tracks = searchPilots(geometry, beams).map((fix, pilot) => {
    if (!fix.heard) return undefined;
    return new Tracker(geometry, pilotBeam(geometry, beams, fix), link.pilots[pilot].clone(), fix, phaseWander).run();
  });
  return { burst, geometry, tracks };
}
