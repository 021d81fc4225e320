// The receivers that try more than once, on an OFDM burst.

import { energy } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import { parityEvidence } from "../parity-evidence.js";
import type { ReceiverName } from "../receivers.js";
import type { Ledger } from "../steps/ledger.js";
import { Subspace } from "../subspace.js";
import { believe, hear, refit, retimed, without } from "./model.js";
import { type Claim, type OfdmScene, oneToOne, pairsOf, streamsOf } from "./scene.js";
import type { Sender } from "./senders.js";

/** Rounds of refitting to the decoder's symbols: at most, and in a row with no codeword to show for them. */
const MOST_ROUNDS = 10;
const IDLE_ROUNDS = 3;
/** Parity evidence, in standard deviations, from which a sender is worth decoding as a user's. */
const POSSIBLE = 1.5;
/** Each search for senders: its approach, and how many sources it allows for that are not listed. */
const SEARCHES = [
  { start: 0.5, strangers: 0 },
  { start: 0.85, narrow: true, strangers: 0 },
  { start: 0.15, strangers: 1 },
  { start: 0.25, narrow: true, strangers: 0 },
  { start: 0.35, strangers: 2 },
];
/** A stranger has this many times the noise's power in its direction, and this share of the whole burst's. */
const STRANGER_OVER_NOISE = 4;
const STRANGER_SHARE = 0.1;

type Ledgers = readonly Ledger<Sender>[];

/** Decodes a sender as a user's, and returns how many codewords that delivered. */
function offer({ settings }: OfdmScene, { ledger, belief, heard }: Claim, step: string): number {
  // Each of a user's streams comes with the bits of them all.
  if (ledger.complete || belief.sender.stream > 0) return 0;
  const evidence = ledger.delivered > 0 ? Infinity : parityEvidence(ledger.user.coding, heard.soft.llrs);
  if (evidence < POSSIBLE && ledger.attempts.length > 0) return 0;
  return ledger.try(heard.soft, belief.sender, step, settings, evidence);
}

/** The claims with the decoders' symbols, and with channels and ramps fitted to those. */
function informed({ plan, grid, settings }: OfdmScene, claims: readonly Claim[]): Claim[] {
  const beliefs = claims.map(({ ledger, belief, heard }) => {
    if (belief.doubt === 0 && ledger.complete) return retimed(plan, belief, heard);
    const data = ledger.expectedSymbols(heard.soft, settings);
    return retimed(plan, believe(plan, belief.sender, data, ledger.complete), heard);
  });
  return refit(plan, grid, beliefs).map((belief, index) => ({ ...claims[index], belief }));
}

/** Decodes, refits and hears again, for as long as that delivers codewords. */
function pursue(scene: OfdmScene, start: readonly Claim[], cancel: boolean): Claim[] {
  const { plan, grid } = scene;
  let claims = [...start];
  for (let [round, idle] = [0, 0]; round < MOST_ROUNDS && idle < IDLE_ROUNDS; round++) {
    if (!claims.some(({ ledger }) => ledger.hopeful)) break;
    claims = informed(scene, claims);
    const beliefs = claims.map(({ belief }) => (cancel ? belief : believe(plan, belief.sender)));
    claims = hear(plan, grid, beliefs).map((heard, index) => ({ ...claims[index], heard }));
    const delivered = claims.reduce((sum, claim) => sum + offer(scene, claim, cancel ? "sic" : "signature"), 0);
    idle = delivered > 0 ? 0 : idle + 1;
  }
  return claims;
}

/** Whether what is left of a burst holds something strong, under which a pilot could go unheard. */
function holdsStranger({ plan, grid }: OfdmScene, rest: ComplexMatrix): boolean {
  const { pilotSymbols } = plan.link;
  const { powers, noiseVariance } = new Subspace(rest.slice(0, pilotSymbols));
  const all = energy(grid.slice(0, pilotSymbols)) / pilotSymbols;
  return powers[0] > Math.max(STRANGER_OVER_NOISE * noiseVariance, STRANGER_SHARE * all);
}

/** Finds senders for some users in what is left of a burst, and decodes each once. */
function search(scene: OfdmScene, rest: ComplexMatrix, ledgers: Ledgers, mixes: Sender[], index: number): Claim[] {
  const { strangers, ...approach } = SEARCHES[index];
  const drowned = strangers > 0 && holdsStranger(scene, rest);
  const heard = ledgers.filter(({ user }) => drowned || mixes.some(({ pilot }) => pilot === user.pilot));
  if (heard.length === 0) return [];
  const count = streamsOf(heard) + strangers;
  const blind = count > mixes.length && rest.rows > 1;
  const leads = scene.sharpen(rest, blind ? scene.bySeparation(rest, heard, mixes, count, approach) : mixes);
  const step = blind ? "signature" : "pilot-beam";
  const tries = scene.match(leads, heard).map((claim) => ({ ...claim, delivered: offer(scene, claim, step) }));
  // Two senders may have changed places part of the way across the band, and not every code has checks to match by.
  for (const pair of pairsOf(leads, heard)) {
    const { ledger, belief } = pair;
    if (isFound(ledger) || tries.some((tried) => tried.ledger === ledger && tried.belief === belief)) continue;
    tries.push({ ...pair, delivered: ledger.try(pair.heard.soft, belief.sender, step, scene.settings, -Infinity) });
  }
  return oneToOne(tries.sort((a, b) => b.delivered - a.delivered));
}

/** With most of its codewords delivered, a user's sender is beyond doubt. */
function isFound({ delivered, user }: Ledger<Sender>): boolean {
  return delivered > 0.75 * user.coding.codewords;
}

/** Searches, and pursues what it finds. Then it takes out the users that were found, and searches again for the rest. */
function inRounds(cancel: boolean) {
  return (scene: OfdmScene, hurried: boolean): void => {
    let found: Claim[] = [];
    for (let index = 0; index < SEARCHES.length; index++) {
      const missing = scene.ledgers.filter((ledger) => !found.some((claim) => claim.ledger === ledger));
      if (!missing.some((ledger) => ledger.hopeful)) return;
      if (found.length > 0) found = informed(scene, found);
      const rest = without(
        scene.plan,
        scene.grid,
        found.map(({ belief }) => belief),
      );
      const mixes = scene.byPilots(rest, missing);
      if (mixes.length === 0 && !holdsStranger(scene, rest)) return;
      const claims = search(scene, rest, missing, mixes, index);
      if (hurried) return;
      found = pursue(scene, [...found, ...claims], cancel).filter(({ ledger }) => isFound(ledger));
    }
  };
}

function byPilotAlone(scene: OfdmScene): void {
  const leads = scene.sharpen(scene.grid, scene.byPilots(scene.grid, scene.ledgers), 0);
  for (const claim of pairsOf(leads, scene.ledgers)) offer(scene, claim, "pilot-beam");
}

/** The textbook order: the strongest first, and each is cancelled whether or not it was decoded right. */
function byPower(scene: OfdmScene): void {
  const { plan } = scene;
  let [rest, waiting] = [scene.grid, scene.ledgers];
  while (waiting.length > 0) {
    const leads = scene.sharpen(rest, scene.byPilots(rest, waiting), 0);
    const power = ({ belief }: Claim) => energy(belief.sender.channel);
    const claims = scene.match(leads, waiting).sort((a, b) => power(b) - power(a));
    const strongest = claims.filter(({ ledger }) => ledger === claims[0].ledger);
    if (strongest.length === 0) return;
    for (const claim of strongest) offer(scene, claim, "power-sic");
    const data = strongest[0].ledger.decidedSymbols();
    const decided = strongest.map(({ belief, heard }) =>
      retimed(plan, believe(plan, belief.sender, data, true), heard),
    );
    rest = without(plan, rest, refit(plan, rest, decided));
    waiting = waiting.filter((ledger) => ledger !== strongest[0].ledger);
  }
}

export const OFDM_RECEIVERS: Record<ReceiverName, (scene: OfdmScene, hurried: boolean) => void> = {
  auto: inRounds(true),
  "pilot-beam": byPilotAlone,
  signature: inRounds(false),
  sic: inRounds(true),
  "power-sic": byPower,
};
