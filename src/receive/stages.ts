// The steps from one user's view of a burst to its codewords. A user whose pilot wasn't heard passes through empty.
import { KedgeError } from "../config/errors.js";
import type { Detector, DetectorSettings, Tile } from "../detect/detector.js";
import { DETECTORS, type DetectorName } from "../detect/detectors.js";
import { type SoftBits, softBits } from "../detect/soft-bits.js";
import type { DecoderSettings } from "../fec/code.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Link, User } from "../link/link.js";
import { type Attempt, attempt, type Codeword, verdict } from "./codeword.js";
import { type CovarianceSettings, CovarianceTracker } from "./covariance-tracker.js";
import type { ObservedUser } from "./observation.js";
import type { Reception } from "./reception.js";

export interface TiledUser {
  readonly reception: Reception;
  readonly tiles: readonly Tile[];
}

export interface DetectedUser {
  readonly reception: Reception;
  readonly detector: string;
  readonly outputs: readonly ComplexMatrix[];
}

export interface SoftUser {
  readonly reception: Reception;
  readonly detector: string;
  readonly soft: SoftBits | undefined;
}

export interface DecodedUser {
  readonly reception: Reception;
  readonly attempts: readonly Attempt[];
}

/** Throws if the link has a user that can't be received, or not with this detector. */
export function checkReceivable(link: Link, name = ""): void {
  const detector = (DETECTORS as Record<string, Detector | undefined>)[name];
  for (const user of link.users) {
    if (user.streams > 1) {
      throw new KedgeError(
        `User "${user.name}" has ${user.streams} streams, and the receiver takes only one per user.`,
      );
    }
    const refusal = detector?.refusal?.(user.coding);
    if (refusal) throw new KedgeError(`${name} can't receive user "${user.name}": ${refusal}. Try auto.`);
  }
}

/** A function that cuts each user's bursts into tiles, and remembers each user's covariance. */
export function tiler(settings: CovarianceSettings): (observed: ObservedUser) => TiledUser {
  const trackers = new Map<User, CovarianceTracker>();
  return ({ reception, observation }) => {
    const tracker = trackers.get(reception.user) ?? new CovarianceTracker(reception.user.coding, settings);
    trackers.set(reception.user, tracker);
    return { reception, tiles: observation ? tracker.tiles(observation) : [] };
  };
}

export function detectUser(
  { reception, tiles }: TiledUser,
  detector: DetectorName,
  settings: DetectorSettings,
): DetectedUser {
  const outputs = tiles.flatMap((tile) => DETECTORS[detector].detect(tile, reception.user.coding, settings));
  return { reception, detector, outputs };
}

export function softenUser({ reception, detector, outputs }: DetectedUser): SoftUser {
  return {
    reception,
    detector,
    soft: outputs.length > 0 ? softBits(outputs, reception.user.coding.modulation) : undefined,
  };
}

export function decodeUser({ reception, detector, soft }: SoftUser, settings: DecoderSettings): DecodedUser {
  const { coding } = reception.user;
  const attempts: Attempt[] = [];
  for (let index = 0; soft && index < coding.codewords; index++)
    attempts.push(attempt(coding, index, soft, detector, settings));
  return { reception, attempts };
}

export function checkUser({ reception, attempts }: DecodedUser, constellation = false): Codeword[] {
  const codewords: Codeword[] = [];
  for (let index = 0; index < reception.user.coding.codewords; index++) {
    codewords.push(verdict(reception, index, attempts[index], constellation));
  }
  return codewords;
}
