import { softBits } from "../detect/soft-bits.js";
import { adjoint, correlateRows, energy, meanDiagonal, product, solveHermitian } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Link, User } from "../link/link.js";
import type { Burst } from "./frame-sync.js";
import { Geometry } from "./geometry.js";
import { type Lock, lockOn } from "./lock.js";
import { parityEvidence } from "./parity-evidence.js";
import { symbolSpaced } from "./pilot-fit.js";
import { fewBeams, type PilotFix, searchPilots } from "./pilot-search.js";
import { powerOf, sendersOf } from "./senders.js";
import { trackStreams } from "./stream-tracking.js";
import { Subspace } from "./subspace.js";
import { sampleAlong, stillTrack, type Track } from "./track.js";
import { trackOf } from "./tracker.js";

/** The directions of arrival are taken from the pilot and this many data symbols, or eight for each antenna. */
const SUBSPACE_SYMBOLS = 256;
/**
 * The tracking beam's diagonal loading, relative to its pilot's power. It lets the beam null other pilots' users, but
 * not tell apart those who share this one by the small differences in their timing and carrier.
 */
const BEAM_LOADING = 0.05;
/** In standard deviations: chance passes it once in a few thousand tries. */
const CLEAR_EVIDENCE = 3.5;

export interface TrackedBurst {
  readonly burst: Burst;
  readonly geometry: Geometry;
  /** For each of the link's users, if its pilot was heard. Users that could not be told apart share a track. */
  readonly tracks: readonly (Track | undefined)[];
}

/** A burst seen through the few beams that hold its signals: at least one for each of the `streams` expected. */
export function signalBeams(
  { link, margin, oversampling }: Geometry,
  samples: ComplexMatrix,
  streams: number,
): ComplexMatrix {
  // Users who share a pilot arrive from one direction while they send it, so the stretch reaches well into the data.
  // It holds the pilot too, where the tail of the burst before may have to be nulled.
  const count = link.pilotSymbols + Math.min(link.dataSymbols, Math.max(SUBSPACE_SYMBOLS, 8 * samples.rows));
  const subspace = new Subspace(symbolSpaced(samples, margin, count, oversampling));
  const wanted = Math.max(subspace.sources, streams);
  // One direction is always taken for noise, and may be a user.
  return product(subspace.beams(wanted >= samples.rows - 1 ? samples.rows : wanted), samples);
}

/** The mix of the beams that comes nearest to a pilot, applied to the whole burst. */
export function pilotBeam(geometry: Geometry, allBeams: ComplexMatrix, { column, template }: PilotFix): ComplexMatrix {
  const beams = fewBeams(geometry, allBeams);
  const window = symbolSpaced(beams, column, geometry.link.pilotSymbols, geometry.oversampling);
  const correlation = correlateRows(window, geometry.templates.band(template));
  const products = correlateRows(window, window);
  // The unloaded beam's length tells the pilot's power, free of what leaks in from stronger users.
  const power = 1 / energy(solveHermitian(products, correlation, 1e-6 * meanDiagonal(products)));
  const weights = solveHermitian(products, correlation, BEAM_LOADING * power);
  return product(adjoint(weights), beams);
}

function fitsCode(geometry: Geometry, beam: ComplexMatrix, track: Track, { coding }: User): boolean {
  const { llrs } = softBits([sampleAlong(geometry, beam, track.data, track.frequency)], coding.modulation);
  return parityEvidence(coding, llrs) > CLEAR_EVIDENCE;
}

/**
 * A function that gives the track of any user of one pilot. A mix of users has no one's timing and carrier, so the
 * senders of a shared pilot are tracked apart. A user takes the one that fits its code, or else the strongest.
 */
function trackPilot(geometry: Geometry, beams: ComplexMatrix, fix: PilotFix, pilot: number, phaseWander: number) {
  const follow = (lock: Lock) => trackOf(geometry, lock, phaseWander);
  const lock = lockOn(geometry, pilotBeam(geometry, beams, fix), pilot, fix);
  const shared = lock.contaminated || geometry.link.users.filter((user) => user.pilot === pilot).length > 1;
  const senders = shared && beams.rows > 1 ? [...sendersOf(geometry, beams, pilot)] : [];
  senders.sort((a, b) => powerOf(geometry, beams, b) - powerOf(geometry, beams, a));
  const tracks = senders.map(({ beam, fix }) => follow(lockOn(geometry, beam, pilot, fix)));
  const strongest = tracks[0] ?? follow(lock);
  return (user: User): Track =>
    tracks.find((track, index) => fitsCode(geometry, senders[index].beam, track, user)) ?? strongest;
}

/** Finds each listed user in a burst, and follows its timing, carrier and phase to the burst's end. */
export function trackUsers(link: Link, burst: Burst, phaseWander: number): TrackedBurst {
  const geometry = Geometry.of(link, burst.symbolRate, burst.synchronised);
  if (!burst.samples) return { burst, geometry, tracks: link.users.map(() => undefined) };
  if (geometry.synchronised) {
    const still = link.users.map((user) => stillTrack(geometry, user));
    const tracks = link.users.map(({ pilot }) => still[link.users.findIndex((user) => user.pilot === pilot)]);
    return { burst, geometry, tracks };
  }
  const streams = link.users.reduce((sum, user) => sum + user.streams, 0);
  const beams = signalBeams(geometry, burst.samples, streams);
  const trackers = searchPilots(geometry, beams).map((fix, pilot) => {
    if (!fix.heard) return undefined;
    if (link.pilots[pilot].rows === 1) return trackPilot(geometry, beams, fix, pilot, phaseWander);
    return (user: User) => trackStreams(geometry, beams, user, fix, phaseWander);
  });
  return { burst, geometry, tracks: link.users.map((user) => trackers[user.pilot]?.(user)) };
}
