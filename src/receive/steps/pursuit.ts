// Working on a group of leads: guess what each sent, refit them to that, and hear them again.
import { softDecisions } from "../../kernels/symbols.js";
import type { Modulation } from "../../link/modulation.js";
import { type Claim, claimsOn, clash, evidenceFor, oneToOne } from "./claims.js";
import type { Scene } from "./scene.js";
import type { Group, Guess, Lead, View } from "./view.js";

const STEP_NAME = "signature";
/** Decisions teach nothing more once the noise is under this share of the squared half distance between points. */
const CLEAN = 0.25;

export interface Effort {
  /** The parity evidence, in standard deviations, from which a lead is worth decoding. */
  readonly evidence: number;
  /** Rounds in a row that may deliver nothing. Each further lead in a group earns one more. */
  readonly patience: number;
}

function blindGuess<Track>(lead: Lead<Track>, modulation: Modulation): Guess<Track> {
  return { lead, symbols: softDecisions(lead.soft.symbols, modulation, lead.soft.variance), basis: "decisions" };
}

/** Refits a group to its own soft decisions, which needs no code and draws each lead towards one sender. */
export function sharpen<Track>(
  view: View<Track>,
  start: Group<Track>,
  modulation: Modulation,
  rounds: number,
): Group<Track> {
  const isNoisy = ({ soft }: Lead) => soft.variance > CLEAN * modulation.unit ** 2;
  let group = start;
  for (let round = 0; round < rounds && group.some(isNoisy); round++)
    group = view.refit(group.map((lead) => blindGuess(lead, modulation)));
  return group;
}

/**
 * Decodes leads as their claimants', and refits the group to the decoders' soft symbols for as long as that may help.
 * Returns the claims that delivered.
 */
function pursue(scene: Scene, start: Group, claims: readonly Claim[], effort: Effort): Set<Claim> {
  const { view, settings, hurried } = scene;
  const { modulation } = claims[0].user.coding;
  // To refit a whole group is costly.
  const patience = hurried && start.length > 1 ? 0 : effort.patience + start.length - 1;
  const proven = new Set<Claim>();
  let group = start;
  let lastUseful = 0;
  for (let round = 0; ; round++) {
    let promising = false;
    for (const claim of claims) {
      const [lead, ledger] = [group[claim.place], scene.ledgerOf(claim.user)];
      if (!ledger.hopeful) continue;
      const evidence = proven.has(claim) ? Infinity : round === 0 ? claim.evidence : evidenceFor(claim.user, lead);
      if (evidence < effort.evidence) continue;
      if (ledger.try(lead.soft, lead.track, STEP_NAME, settings, evidence) > 0) {
        proven.add(claim);
        lastUseful = round;
      }
      promising ||= ledger.hopeful;
    }
    if (!promising || round - lastUseful >= patience) return proven;
    group = view.refit(
      group.map((lead, place) => {
        const claim = claims.find((claim) => claim.place === place);
        return claim ? scene.ledgerOf(claim.user).guess(lead, settings) : blindGuess(lead, modulation);
      }),
    );
  }
}

/** Offers a group to the waiting users, in the likeliest pairs first. Returns whether each lead completed one. */
export function offer(scene: Scene, group: Group, effort: Effort): boolean {
  let open = claimsOn(group, scene.quest.waiting());
  let settled: Claim[] = [];
  while (open.some(({ evidence, user }) => !(evidence < effort.evidence) && scene.ledgerOf(user).hopeful)) {
    const claims = oneToOne([...settled, ...open]);
    const proven = pursue(scene, group, claims, effort);
    const isSure = (claim: Claim) => proven.has(claim) || settled.includes(claim) || group[claim.place].user;
    settled = claims.filter((claim) => isSure(claim) && scene.ledgerOf(claim.user).found);
    open = open.filter((claim) => !claims.includes(claim) && !settled.some((other) => clash(claim, other)));
  }
  return settled.length === group.length && settled.every(({ user }) => scene.ledgerOf(user).complete);
}
