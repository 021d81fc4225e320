import type { Observation } from "../detect/detector.js";
import { stacked } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { type ChannelEstimate, estimateChannels } from "./channel-estimate.js";
import type { Geometry } from "./geometry.js";
import { inTimeOrder, type Reception, receptionOf } from "./reception.js";
import { sampleAlong, shapeAlong, type Track } from "./track.js";
import type { TrackedBurst } from "./user-tracking.js";

/** The pulses of the unknown data reach this many symbols back into the pilot, so those are left out of the fit. */
const PILOT_GUARD = 2;

export interface ObservedUser {
  readonly reception: Reception;
  readonly observation: Observation | undefined;
}

/** @param tracks For each pilot that was heard, by its index, the track along which to model it. */
function estimateAlong(geometry: Geometry, samples: ComplexMatrix, tracks: Map<number, Track>): ChannelEstimate {
  const { link, margin, oversampling } = geometry;
  const symbols = link.pilotSymbols - (oversampling > 1 ? PILOT_GUARD : 0);
  const end = margin + symbols * oversampling;
  const pilots = stacked(
    [...tracks].map(([pilot, track]) => shapeAlong(geometry, link.pilots[pilot], track.pilot, track.frequency, end)),
  );
  return estimateChannels(samples.slice(margin, end - margin), pilots.slice(margin), symbols);
}

/** Estimates the channels and the noise, and gives each listed user its own view of the burst, in time order. */
export function observeUsers({ burst, geometry, tracks }: TrackedBurst): ObservedUser[] {
  const { users, pilots, pilotSymbols } = geometry.link;
  const usual = new Map<number, Track>();
  for (const [index, track] of tracks.entries()) if (track) usual.set(users[index].pilot, track);
  let common: ChannelEstimate | undefined;

  function observe(pilot: number, track: Track, samples: ComplexMatrix): Observation {
    common ??= estimateAlong(geometry, samples, usual);
    // A user who shares a pilot but not a track has the pilot modelled along its own.
    const own =
      usual.get(pilot) === track ? common : estimateAlong(geometry, samples, new Map(usual).set(pilot, track));
    const heard = [...usual.keys()];
    const first = heard.slice(0, heard.indexOf(pilot)).reduce((rows, earlier) => rows + pilots[earlier].rows, 0);
    const channel = own.channels.slice(first, pilots[pilot].rows);
    const snapshots = sampleAlong(geometry, samples, track.data, track.frequency);
    return { snapshots, channel, noiseVariance: own.noiseVariance, modelCovariance: own.modelCovariance, pilotSymbols };
  }

  return inTimeOrder(
    users.map((user, index) => {
      const track = tracks[index];
      const observation = track && burst.samples && observe(user.pilot, track, burst.samples);
      return { reception: receptionOf(user, burst, geometry, track), observation };
    }),
  );
}
