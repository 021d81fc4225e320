// Receivers that try more than once: they decode, learn from the result, and detect again.
// They see a burst only through a `View`, so each works on every waveform.
import { parityEvidence } from "./parity-evidence.js";
import { detectorStep, mmseStep, servedBy, streamStep, tryOutputs } from "./steps/detectors.js";
import type { Scene, Step } from "./steps/scene.js";
import { guessSenders, pilotBeamStep, refineLeads, separateSenders } from "./steps/searches.js";
import type { Equalised } from "./steps/view.js";

export interface Receiver {
  readonly description: string;
  /** It takes only users with one stream. */
  readonly oneStream?: boolean;
  /** Fills in the scene's ledgers. */
  readonly receive: Step;
}

/**
 * Runs the quick steps, and then the costly ones, for as long as codewords are missing. Before each costly step, the
 * users whose every CRC holds are cancelled, and it all starts again on what is left.
 */
function inSteps(description: string, quick: readonly Step[], costly: readonly Step[]): Receiver {
  /** Returns the next scene, if there is to be one. */
  function runSteps(scene: Scene): Scene | undefined {
    for (const step of quick) if (scene.waiting.length > 0) step(scene);
    for (let next = 0; !scene.hurried && next <= costly.length && scene.waiting.length > 0; next++) {
      if (scene.complete.length > 0) return scene.without(scene.complete);
      costly[next]?.(scene);
    }
    // A user whose pilot is there has failed, and must not pass for one who was silent.
    if (scene.waiting.some(({ attempts }) => attempts.length === 0)) pilotBeamStep(true)(scene);
    return undefined;
  }
  function receive(first: Scene): void {
    for (let scene: Scene | undefined = first; scene; ) scene = runSteps(scene);
  }
  return { description, receive };
}

/** The textbook order: the strongest first, and each is cancelled whether or not it was decoded right. */
function byPower(scene: Scene): void {
  // The users of one pilot may be heard as one, and then the code decides.
  const evidence = ({ user, soft }: Equalised) => parityEvidence(user.coding, soft.llrs) || 0;
  const [strongest] = scene.view
    .equalise(servedBy(scene, "mmse"))
    .sort((a, b) => b.power - a.power || evidence(b) - evidence(a));
  if (!strongest) return;
  tryOutputs(scene, strongest, strongest.soft, "power-sic");
  if (scene.ledgers.length > 1) byPower(scene.without([scene.ledgerOf(strongest.user)]));
}

export const RECEIVERS = {
  auto: inSteps(
    "The cheapest step first, and stronger ones only for the codewords that are still missing",
    [pilotBeamStep(false), separateSenders, streamStep("mmse")],
    [
      streamStep("turbo"),
      guessSenders,
      refineLeads,
      streamStep("turbo", true),
      streamStep("iterative-sdr", true),
      streamStep("max-log", true),
      mmseStep,
      detectorStep("joint-qp"),
    ],
  ),
  "pilot-beam": {
    description: "The beam that fits the pilot best, within the directions that hold signals",
    oneStream: true,
    receive: pilotBeamStep(true),
  },
  signature: {
    ...inSteps(
      "Separates a pilot's senders blindly, and tells by the code which is whose",
      [separateSenders],
      [guessSenders, refineLeads],
    ),
    oneStream: true,
  },
  sic: inSteps(
    "Cancels whichever user's code checks first, and goes on",
    [mmseStep, separateSenders],
    [guessSenders, refineLeads],
  ),
  "power-sic": { description: "Classic cancellation, in order of power", receive: byPower },
} satisfies Record<string, Receiver>;

export type ReceiverName = keyof typeof RECEIVERS;
