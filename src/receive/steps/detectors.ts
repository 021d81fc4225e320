// The steps that try one of the plain detectors.
import { detectTiles, type PlainName, type PlainSettings, refusalOf, softened } from "../../detect/by-name.js";
import { detectInterleaved } from "../../detect/interleaved.js";
import { detectStreams, type MimoDetector } from "../../detect/mimo/detector.js";
import { MIMO_DETECTORS, type MimoDetectorName } from "../../detect/mimo/detectors.js";
import type { SoftBits } from "../../detect/soft-bits.js";
import { parityEvidence } from "../parity-evidence.js";
import type { Scene, Step } from "./scene.js";
import type { Cut } from "./view.js";

export function detectCut(
  name: PlainName,
  { user, tiles, interleaving }: Cut,
  settings: PlainSettings,
): SoftBits | undefined {
  if (interleaving) return detectInterleaved(name, tiles, interleaving, user.coding, settings);
  return softened(detectTiles(name, tiles, user.coding, settings), user.coding);
}

/** Decodes a detector's outputs for one user. */
export function tryOutputs(
  scene: Scene,
  { user, track }: Pick<Cut, "user" | "track">,
  soft: SoftBits,
  step: string,
): void {
  scene.ledgerOf(user).try(soft, track, step, scene.settings, parityEvidence(user.coding, soft.llrs));
}

/** The lost users who are heard, and whom a detector can serve. */
export function servedBy({ lost, view }: Scene, name: PlainName) {
  return lost.map(({ user }) => user).filter((user) => !refusalOf(name, user.coding) && view.hears(user));
}

/** Linear MMSE from the pilots, on the lost users. */
export const mmseStep: Step = (scene) => {
  const users = servedBy(scene, "mmse");
  for (const lead of users.length > 0 ? scene.view.equalise(users) : []) tryOutputs(scene, lead, lead.soft, "mmse");
};

/** Any plain detector, on the tiles of the lost users. */
export function detectorStep(name: PlainName): Step {
  return (scene) => {
    const users = servedBy(scene, name);
    for (const cut of users.length > 0 ? scene.view.cut(users) : []) {
      const soft = detectCut(name, cut, scene.settings);
      if (soft) tryOutputs(scene, cut, soft, name);
    }
  };
}

/**
 * One of the MIMO detectors, on each waiting user with several streams whose pilot is heard.
 * @param refit First track and estimate again, with what the decoder made of the last detection as more pilot.
 */
export function streamStep(name: MimoDetectorName, refit = false): Step {
  const detector: MimoDetector = MIMO_DETECTORS[name];
  return ({ view, waiting, detections, settings }) => {
    for (const ledger of waiting) {
      const { user } = ledger;
      if (user.streams === 1 || !ledger.hopeful || detector.refusal?.(user.coding) || !view.hears(user)) continue;
      const last = detections.get(ledger);
      const { track, model } =
        last && refit
          ? view.model(user, last.track, ledger.guess(last, settings))
          : (last ?? view.model(user, ledger.lead?.track));
      const soft = detectStreams(detector, model, user.coding, settings, (codeword) => ledger.wants(codeword));
      ledger.try(soft, track, name, settings);
      detections.set(ledger, { pilot: user.pilot, track, soft, model });
    }
  };
}
