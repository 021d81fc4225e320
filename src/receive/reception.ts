import type { User } from "../link/link.js";
import type { Burst } from "./frame-sync.js";
import type { Geometry } from "./geometry.js";
import type { Track } from "./track.js";

/** Why a user's codewords in a burst were not tried. */
export type Miss = "no-pilot" | "cut-short" | "dropped";

/** What is known of one listed user in one burst. It travels with the user's data from block to block. */
export interface Reception {
  readonly user: User;
  /** Where its first pilot symbol peaks, in samples of the source. */
  readonly sample: number;
  /** In hertz. */
  readonly carrierOffset?: number;
  readonly miss?: Miss;
}

export function receptionOf(user: User, burst: Burst, geometry: Geometry, track: Track | undefined): Reception {
  if (!track) return { user, sample: Math.round(burst.sample), miss: burst.samples ? "no-pilot" : "cut-short" };
  const sample = Math.max(
    0,
    Math.round(burst.sample + (track.pilot[0].origin - geometry.margin) * geometry.decimation),
  );
  return { user, sample, carrierOffset: track.frequency * geometry.symbolRate };
}

export function inTimeOrder<Message extends { readonly reception: Reception }>(users: Message[]): Message[] {
  return users.sort((a, b) => a.reception.sample - b.reception.sample);
}
