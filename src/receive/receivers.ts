// Receivers that try more than once: they decode, learn from the result, and detect again.
import { detectorStep, detectorTries } from "./steps/detector-step.js";
import { pilotBeamStep } from "./steps/pilot-beam.js";
import type { Scene, Step } from "./steps/scene.js";
import { guessSenders, refineLeads, separateSenders } from "./steps/signature.js";
import { streamStep } from "./steps/streams.js";

export interface Receiver {
  readonly description: string;
  /** It takes only users with one stream. */
  readonly oneStream?: boolean;
  /** Fills in the scene's ledgers. In a hurry it leaves out what is costly. */
  receive(scene: Scene, hurried: boolean): void;
}

/**
 * Runs the quick steps, and then the costly ones, for as long as codewords are missing. Before each costly step, the
 * users whose every CRC holds are cancelled, and it all starts again on what is left.
 */
function inSteps(description: string, quick: readonly Step[], costly: readonly Step[]): Receiver {
  /** Returns the next scene, if there is to be one. */
  function runSteps(scene: Scene, hurried: boolean): Scene | undefined {
    for (const step of quick) if (scene.waiting().length > 0) step(scene);
    for (let next = 0; !hurried && next <= costly.length && scene.waiting().length > 0; next++) {
      if (scene.cancellable.length > 0) return scene.without(scene.cancellable);
      costly[next]?.(scene);
    }
    // A user whose pilot is there has failed, and must not pass for one who was silent.
    if (scene.waiting().some(({ attempts }) => attempts.length === 0)) pilotBeamStep(true)(scene);
    return undefined;
  }
  function receive(first: Scene, hurried: boolean): void {
    for (let scene: Scene | undefined = first; scene; ) scene = runSteps(scene, hurried);
  }
  return { description, receive };
}

/** The textbook order: the strongest first, and each is cancelled whether or not it was decoded right. */
function byPower(scene: Scene): void {
  const [strongest] = detectorTries(scene, "mmse", "power-sic").sort((a, b) => b.power - a.power);
  strongest?.run();
  if (strongest && scene.waiting().some((ledger) => ledger !== strongest.ledger))
    byPower(scene.without([strongest.ledger]));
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
      detectorStep("mmse"),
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
    [detectorStep("mmse"), separateSenders],
    [guessSenders, refineLeads],
  ),
  "power-sic": { description: "Classic cancellation, in order of power", receive: byPower },
} satisfies Record<string, Receiver>;

export type ReceiverName = keyof typeof RECEIVERS;
