// The setting of the papers on MIMO detection: the detector is handed the channel, exactly or with an error, and the noise.

import { KedgeError } from "../config/errors.js";
import { mimoDetectorNamed } from "../detect/by-name.js";
import { detectStreams, type MimoDetector } from "../detect/mimo/detector.js";
import { MIMO_DETECTORS } from "../detect/mimo/detectors.js";
import { MimoModel } from "../detect/mimo/model.js";
import { times } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Codeword } from "../receive/codeword.js";
import { checkUser, decodeUser } from "../receive/stages.js";
import type { IdealFrame } from "./ideal-burst.js";
import type { ReceiverSetup } from "./setup.js";
import type { Stage } from "./stage.js";

export interface Frame extends IdealFrame {
  /** With `knownChannel`: what the detector is told of the channel, for all of the data or for each symbol of it. */
  readonly told?: readonly ComplexMatrix[];
}

export function detectorForKnownChannel(name: string): MimoDetector {
  const detector = mimoDetectorNamed(name);
  if (detector) return detector;
  throw new KedgeError(`${name} can't be told the channel. These can: ${Object.keys(MIMO_DETECTORS).join(", ")}.`);
}

export function receiveKnowing({ sending, setup }: Stage, frame: Frame, settings: ReceiverSetup): Codeword[] {
  const [user] = sending.users;
  const { received, noiseVariance, told = [] } = frame;
  // Each stream's symbols, through the error in its channel, add to the noise.
  const scale = 1 / Math.sqrt(noiseVariance * (1 + user.streams * (setup.knownChannel?.error ?? 0)));
  const channels = told.map((channel) => times(channel, scale));
  const model = MimoModel.of(times(received.slice(sending.pilotSymbols), scale), channels);
  const { detector } = settings;
  const soft = detectStreams(detectorForKnownChannel(detector), model, user.coding, settings);
  return checkUser(decodeUser({ reception: { user, sample: 0 }, detector, soft }, settings), true);
}
