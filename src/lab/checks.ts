// Whether a receiver can work on a setup. It is asked before anything runs, and again by a worker.
import { KedgeError } from "../config/errors.js";
import { SettingError } from "../config/settings.js";
import { cooperationSettings } from "../cooperate/settings.js";
import { checkReceivable } from "../receive/stages.js";
import { detectorForKnownChannel } from "./known-channel.js";
import { isReference, type ReceiverSetup, type Setup } from "./setup.js";
import type { Stage } from "./stage.js";
import { LONGEST_BOUNDED } from "./weights.js";

function checkReference({ sending, receiving, setup }: Stage, detector: string): void {
  if (sending.users.some(({ streams }) => streams > 1)) throw new KedgeError(`${detector} takes one stream per user.`);
  if (detector === "bound" && sending.ofdm) throw new KedgeError("bound takes a single carrier.");
  if (!sending.ofdm && setup.channel.delaySpread)
    throw new KedgeError(`${detector} takes a delay spread only with OFDM.`);
  if (detector === "bound" && receiving.users.some(({ coding }) => coding.code.length > LONGEST_BOUNDED)) {
    throw new KedgeError(`bound takes codes of up to ${LONGEST_BOUNDED} bits.`);
  }
}

function checkStations({ stations, users, level, knownChannel }: Setup, receiver: ReceiverSetup): void {
  const { stations: chosen = [], detector } = receiver;
  if (!stations) {
    const stray = ["stations", ...Object.keys(cooperationSettings)].find((name) => name in receiver);
    if (stray) throw new SettingError([stray], "This needs a list of stations in the scenario.");
    return;
  }
  if (level !== "symbols" || knownChannel) throw new KedgeError("Stations take level: symbols, and no knownChannel.");
  if (isReference(detector)) throw new KedgeError(`${detector} takes a single station.`);
  if (stations.some(({ powers }) => powers.length !== users.length)) {
    throw new KedgeError(`Each station needs ${users.length} powers, one for each entry of users.`);
  }
  if (chosen.some((number) => number > stations.length) || new Set(chosen).size < chosen.length) {
    throw new SettingError(["stations"], `These must be different numbers from 1 to ${stations.length}.`);
  }
}

/** Throws if the receiver can't take this stage's users or stations. */
export function checkReceiver(stage: Stage, receiver: ReceiverSetup): void {
  const { detector } = receiver;
  checkReceivable(stage.receiving, detector);
  if (stage.setup.knownChannel) detectorForKnownChannel(detector);
  if (isReference(detector)) checkReference(stage, detector);
  checkStations(stage.setup, receiver);
}
