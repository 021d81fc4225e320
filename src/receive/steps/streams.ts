// The steps for users with several streams.
import { detectStreams, type MimoDetector } from "../../detect/mimo/detector.js";
import { MIMO_DETECTORS, type MimoDetectorName } from "../../detect/mimo/detectors.js";
import { MimoModel, splitStreams } from "../../detect/mimo/model.js";
import { interferenceWhitener, modelOf } from "../../detect/mimo/whitening.js";
import type { SoftBits } from "../../detect/soft-bits.js";
import { sideBySide } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { estimateChannels, fitChannels } from "../channel-estimate.js";
import { trackStreams } from "../stream-tracking.js";
import { sampleAlong, type Track } from "../track.js";
import { fixOf } from "./lead.js";
import type { Ledger } from "./ledger.js";
import type { Scene, Step } from "./scene.js";

/** What is known of one such user in a scene: its track and channel, and the last detection. */
export interface StreamLead {
  readonly track: Track;
  readonly model: MimoModel;
  soft?: SoftBits;
}

/** @param expected The data's expected symbols, which then count as pilots too. */
function leadOn(scene: Scene, { user }: Ledger, earlier?: Track, expected?: ComplexMatrix): StreamLead {
  const { geometry, samples, beams, fixes, settings } = scene;
  const fix = earlier ? fixOf(earlier) : fixes[user.pilot];
  const track = trackStreams(geometry, beams, user, fix, settings.phaseWander, expected);
  const [heard, snapshots] = [track.pilot, track.data].map((legs) =>
    sampleAlong(geometry, samples, legs, track.frequency),
  );
  const pilot = geometry.link.pilots[user.pilot].clone();
  const { channels, ...estimate } = estimateChannels(heard, pilot, pilot.columns);
  if (!expected)
    return { track, model: modelOf({ ...estimate, snapshots, channel: channels, pilotSymbols: pilot.columns }) };
  // The interference is still the pilot's: what doubtful data leaves is not another user.
  const white = interferenceWhitener(
    { ...estimate, channel: channels },
    pilot.rows / (pilot.columns + expected.columns),
  );
  const channel = fitChannels(sideBySide(heard, snapshots), sideBySide(pilot, expected));
  return { track, model: MimoModel.of(white(snapshots), [white(channel)]) };
}

function detect(scene: Scene, ledger: Ledger, lead: StreamLead, name: MimoDetectorName): void {
  const { settings } = scene;
  lead.soft = detectStreams(MIMO_DETECTORS[name], lead.model, ledger.user.coding, settings, (codeword) =>
    ledger.wants(codeword),
  );
  ledger.try(lead.soft, lead.track, name, settings);
  scene.streamLeads.set(ledger, lead);
}

/**
 * One of the MIMO detectors, on each waiting user with several streams whose pilot is heard.
 * @param refit First track and estimate again, with what the decoder made of the last detection as more pilot.
 */
export function streamStep(name: MimoDetectorName, refit = false): Step {
  const detector: MimoDetector = MIMO_DETECTORS[name];
  return (scene) => {
    for (const ledger of scene.waiting()) {
      const { streams, pilot, coding } = ledger.user;
      if (streams === 1 || !ledger.hopeful || detector.refusal?.(coding)) continue;
      if (!scene.fixes[pilot].heard && !scene.geometry.synchronised) continue;
      let lead = scene.streamLeads.get(ledger) ?? leadOn(scene, ledger);
      if (refit && lead.soft) {
        const expected = new ComplexMatrix(splitStreams(ledger.expectedSymbols(lead.soft, scene.settings), streams));
        lead = leadOn(scene, ledger, lead.track, expected);
      }
      detect(scene, ledger, lead, name);
    }
  };
}
