import type { Observation } from "../detect/detector.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { estimateChannels } from "./channel-estimate.js";
import type { Geometry } from "./geometry.js";
import { type Reception, receptionOf } from "./reception.js";
import { sampleAlong, shapeAlong, type Track } from "./track.js";
import type { TrackedBurst } from "./user-tracking.js";

/** The pulses of the unknown data reach this many symbols back into the pilot, so those are left out of the fit. */
const PILOT_GUARD = 2;

export interface ObservedUser {
  readonly reception: Reception;
  readonly observation: Observation | undefined;
}

function observe(geometry: Geometry, samples: ComplexMatrix, tracks: readonly (Track | undefined)[]) {
  const { link, margin, oversampling } = geometry;
  const heard = [...tracks.entries()].filter((entry): entry is [number, Track] => entry[1] !== undefined);
  const symbols = link.pilotSymbols - (oversampling > 1 ? PILOT_GUARD : 0);
  const end = margin + symbols * oversampling;
  const pilots = ComplexMatrix.blank(heard.length, end);
  for (const [row, [pilot, track]] of heard.entries()) {
    pilots.band(row).copyFrom(shapeAlong(geometry, link.pilots[pilot], track.pilot, track.frequency, end));
  }
  const received = samples.slice(margin, end - margin);
  const { channels, noiseVariance, modelCovariance } = estimateChannels(received, pilots.slice(margin), symbols);
  const observations: (Observation | undefined)[] = [];
  for (const [column, [pilot, track]] of heard.entries()) {
    const snapshots = sampleAlong(geometry, samples, track.data, track.frequency);
    observations[pilot] = { snapshots, channel: channels.slice(column, 1), noiseVariance, modelCovariance };
  }
  return observations;
}

/** Estimates the channels and the noise, and gives each listed user its own view of the burst, in time order. */
export function observeUsers({ burst, geometry, tracks }: TrackedBurst): ObservedUser[] {
  const observations = burst.samples && tracks.some(Boolean) ? observe(geometry, burst.samples, tracks) : [];
  return geometry.link.users
    .map((user) => ({
      reception: receptionOf(user, burst, geometry, tracks[user.pilot]),
      observation: observations[user.pilot],
    }))
    .sort((a, b) => a.reception.sample - b.reception.sample);
}
