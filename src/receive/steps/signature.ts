// The signature receiver: pull the senders of a pilot apart blindly, and let each user's code say which one is its own.
import { softDecisions } from "../../kernels/symbols.js";
import { lockOn } from "../lock.js";
import { parityEvidence } from "../parity-evidence.js";
import { otherSendersOf, type Sender, sendersOf } from "../senders.js";
import { type Lead, leadFrom, refine } from "./lead.js";
import type { Ledger } from "./ledger.js";
import type { Scene, Step } from "./scene.js";

const STEP_NAME = "signature";
/** Parity evidence, in standard deviations, from which a lead is worth decoding: at first sight, and as a last resort. */
const LIKELY = 2.5;
const POSSIBLE = 0.5;
/** Rounds of refitting the beam: to its own decisions, and to the decoder's. */
const BLIND_ROUNDS = 3;
const QUICK_ROUNDS = 1;
const DECODER_ROUNDS = 6;

/** Decodes a lead as one user's, and refits its beam to the decoder's soft symbols for as long as that may help. */
function pursue(scene: Scene, start: Lead, ledger: Ledger, rounds: number, least: number): void {
  const { geometry, samples, settings } = scene;
  let lead = start;
  for (let round = 0; ; round++) {
    const evidence = parityEvidence(ledger.user.coding, lead.soft.llrs);
    if (evidence < least) return;
    const delivered = ledger.try(lead.soft, lead.track, STEP_NAME, settings, evidence);
    if (ledger.complete || (round >= rounds && delivered === 0)) return;
    lead = refine(geometry, samples, lead, ledger.expectedSymbols(lead.soft, settings), true, settings.phaseWander);
  }
}

/** Offers a lead to the waiting users of its pilot. Returns whether one of them turned out to be its sender. */
function offer(scene: Scene, lead: Lead, rounds: number, least: number): boolean {
  return scene.waiting(lead.pilot).some((ledger) => {
    pursue(scene, lead, ledger, rounds, least);
    return ledger.complete;
  });
}

function leadOn({ geometry, settings }: Scene, { beam, fix }: Sender, pilot: number): Lead {
  return leadFrom(geometry, lockOn(geometry, beam, pilot, fix), pilot, settings.phaseWander);
}

/** Refits a beam to its own soft decisions, which needs no code and draws it towards one sender. */
function sharpen({ geometry, samples, settings }: Scene, start: Lead): Lead {
  let lead = start;
  for (let round = 0; round < BLIND_ROUNDS; round++) {
    const decisions = softDecisions(lead.soft.symbols, geometry.link.modulation, lead.soft.variance);
    lead = refine(geometry, samples, lead, decisions, false, settings.phaseWander);
  }
  return lead;
}

/** The pilots that someone waits on, and that were heard or are too short to tell among so many users. */
function openPilots(scene: Scene): number[] {
  const crowded = 3 * scene.beams.rows > scene.geometry.link.pilotSymbols;
  return [...scene.fixes.keys()].filter(
    (pilot) => (crowded || scene.fixes[pilot].heard) && scene.waiting(pilot).length > 0,
  );
}

/** A step that takes each pilot's senders as they come out of a search, until its users are all found. */
function searchWith(search: (scene: Scene, pilot: number) => Iterable<Sender>): Step {
  return (scene) => {
    for (const pilot of openPilots(scene)) {
      for (const sender of search(scene, pilot)) {
        const lead = leadOn(scene, sender, pilot);
        if (!offer(scene, lead, QUICK_ROUNDS, LIKELY)) scene.leads.push(lead);
        if (scene.waiting(pilot).length === 0) break;
      }
    }
  };
}

export const separateSenders = searchWith(({ geometry, beams }, pilot) => sendersOf(geometry, beams, pilot));

export const guessSenders = searchWith(({ geometry, beams, fixes, leads }, pilot) => {
  const known = leads.filter((lead) => lead.pilot === pilot).map(({ beam }) => beam);
  return otherSendersOf(geometry, beams, pilot, fixes[pilot], known);
});

/** Goes back to the leads that no one claimed, and works on each. */
export const refineLeads: Step = (scene) => {
  scene.leads = scene.leads.flatMap((lead) => {
    if (scene.waiting(lead.pilot).length === 0) return [];
    const sharpened = sharpen(scene, lead);
    return offer(scene, sharpened, DECODER_ROUNDS, POSSIBLE) ? [] : [sharpened];
  });
};
