import { MimoModel } from "../../detect/mimo/model.js";
import { interferenceWhitener, modelOf } from "../../detect/mimo/whitening.js";
import { sideBySide } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { User } from "../../link/link.js";
import { estimateChannels, fitChannels } from "../channel-estimate.js";
import type { Geometry } from "../geometry.js";
import { sampleAlong, type Track } from "../track.js";

/**
 * A user's streams along its track, with all else made white.
 * @param expected The data's expected symbols, a row for each stream, which then count as pilots too.
 */
export function modelAlong(
  geometry: Geometry,
  samples: ComplexMatrix,
  user: User,
  track: Track,
  expected?: ComplexMatrix,
): MimoModel {
  const [heard, snapshots] = [track.pilot, track.data].map((legs) =>
    sampleAlong(geometry, samples, legs, track.frequency),
  );
  const pilot = geometry.link.pilots[user.pilot].clone();
  const { channels, ...estimate } = estimateChannels(heard, pilot, pilot.columns);
  if (!expected) return modelOf({ ...estimate, snapshots, channel: channels, pilotSymbols: pilot.columns });
  // The interference is still the pilot's: what doubtful data leaves is not another user.
  const white = interferenceWhitener(
    { ...estimate, channel: channels },
    pilot.rows / (pilot.columns + expected.columns),
  );
  const channel = fitChannels(sideBySide(heard, snapshots), sideBySide(pilot, expected));
  return MimoModel.of(white(snapshots), [white(channel)]);
}
