// The steps from one user's view of a burst to its codewords. A user whose pilot wasn't heard passes through empty.
import { KedgeError } from "../config/errors.js";
import {
  type Detected,
  detectTiles,
  ONE_STREAM,
  type PlainName,
  type PlainSettings,
  refusalOf,
  softened,
} from "../detect/by-name.js";
import type { Tile } from "../detect/detector.js";
import type { SoftBits } from "../detect/soft-bits.js";
import type { DecoderSettings } from "../fec/code.js";
import type { Link, User } from "../link/link.js";
import { type Attempt, attempt, type Codeword, verdict } from "./codeword.js";
import { type CovarianceSettings, CovarianceTracker } from "./covariance-tracker.js";
import type { ObservedUser } from "./observation.js";
import { RECEIVERS, type Receiver } from "./receivers.js";
import type { Reception } from "./reception.js";

export interface TiledUser {
  readonly reception: Reception;
  readonly tiles: readonly Tile[];
}

export interface DetectedUser extends Detected {
  readonly reception: Reception;
  readonly detector: string;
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

/** Throws if the link has a user that can't be received, or not with this detector or receiver. */
export function checkReceivable(link: Link, name = ""): void {
  for (const { name: user, streams, coding } of link.users) {
    if (streams > 1 && 2 * streams > link.pilotSymbols) {
      throw new KedgeError(
        `User "${user}" has ${streams} streams, which take a pilot of at least ${2 * streams} symbols to tell apart.`,
      );
    }
    const receiver = (RECEIVERS as Record<string, Receiver | undefined>)[name];
    const refusal = receiver?.oneStream && streams > 1 ? ONE_STREAM : refusalOf(name, coding);
    if (refusal) throw new KedgeError(`${name} can't receive user "${user}": ${refusal}. Try auto.`);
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
  detector: PlainName,
  settings: PlainSettings,
): DetectedUser {
  return { reception, detector, ...detectTiles(detector, tiles, reception.user.coding, settings) };
}

export function softenUser(detected: DetectedUser): SoftUser {
  const { reception, detector } = detected;
  return { reception, detector, soft: softened(detected, reception.user.coding) };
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
