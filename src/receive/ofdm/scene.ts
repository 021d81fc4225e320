import { energy } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import { softDecisions } from "../../kernels/symbols.js";
import type { User } from "../../link/link.js";
import type { Burst } from "../frame-sync.js";
import { parityEvidence } from "../parity-evidence.js";
import type { Reception } from "../reception.js";
import type { StageSettings } from "../settings.js";
import { Ledger } from "../steps/ledger.js";
import { type Belief, believe, type Heard, hear, refit, retimed } from "./model.js";
import type { Plan } from "./plan.js";
import { clamp } from "./ramp.js";
import { type Approach, type Sender, sendersOf, separatePilots } from "./senders.js";

/** Senders are refitted to their own decisions this often, unless the noise is under this share of a step squared. */
const BLIND_ROUNDS = 2;
const CLEAN = 0.25;

/** A sender as it is heard, before it is known whose it is. */
export interface Lead {
  readonly belief: Belief;
  readonly heard: Heard;
}

/** A lead that is taken to be one user's. */
export interface Claim extends Lead {
  readonly ledger: Ledger<Sender>;
}

/** Every lead with every user of its pilot. */
export function pairsOf(leads: readonly Lead[], ledgers: readonly Ledger<Sender>[]): Claim[] {
  return leads.flatMap((lead) =>
    ledgers.filter(({ user }) => user.pilot === lead.belief.sender.pilot).map((ledger) => ({ ...lead, ledger })),
  );
}

/** The claims whose lead, and whose stream of a user, no earlier one has taken. */
export function oneToOne(claims: readonly Claim[]): Claim[] {
  const clash = (a: Claim, b: Claim) =>
    a.belief === b.belief || (a.ledger === b.ledger && a.belief.sender.stream === b.belief.sender.stream);
  const kept: Claim[] = [];
  for (const claim of claims) if (!kept.some((other) => clash(claim, other))) kept.push(claim);
  return kept;
}

export const streamsOf = (ledgers: readonly Ledger<Sender>[]): number =>
  ledgers.reduce((sum, { user }) => sum + user.streams, 0);

/** One OFDM burst, and the ledgers of its users. */
export class OfdmScene {
  readonly plan: Plan;
  readonly settings: StageSettings;
  readonly ledgers: readonly Ledger<Sender>[];
  readonly grid: ComplexMatrix;
  private readonly burst: Burst;
  /** Hertz for one turn in an OFDM symbol. */
  private readonly hertz: number;

  constructor(plan: Plan, burst: Burst, grid: ComplexMatrix, settings: StageSettings) {
    this.plan = plan;
    this.burst = burst;
    this.grid = grid;
    this.settings = settings;
    this.ledgers = plan.link.users.map((user) => new Ledger(user));
    this.hertz = burst.symbolRate / plan.layout.symbolSamples;
  }

  /** The senders of those of these users' pilots that are heard in a grid. For a shared pilot it is a mix. */
  byPilots(grid: ComplexMatrix, ledgers: readonly Ledger<Sender>[]): Sender[] {
    const { link, layout } = this.plan;
    const { carrierOffset = 0 } = this.burst;
    // The frequencies that the pilots tell apart lie around sync's offset, but no further out than the link allows.
    const spare = Math.max(0, link.waveform.maxCarrierOffset - this.hertz / layout.times[1] / 2);
    const centre = (clamp(carrierOffset, spare) - carrierOffset) / this.hertz;
    const pilots = new Set(ledgers.map(({ user }) => user.pilot));
    return [...pilots].flatMap((pilot) => sendersOf(this.plan, grid.slice(0, link.pilotSymbols), pilot, centre));
  }

  /**
   * The senders of these users' pilots among `count` sources that are separated blindly.
   * A pilot that is not found so, or that has several streams, keeps its own `mixes`.
   */
  bySeparation(
    grid: ComplexMatrix,
    ledgers: readonly Ledger<Sender>[],
    mixes: readonly Sender[],
    count: number,
    approach: Approach,
  ): Sender[] {
    const single = ledgers.filter(({ user }) => user.streams === 1);
    const found = separatePilots(this.plan, grid, Math.min(count, grid.rows), approach).flatMap((cells) =>
      this.byPilots(cells, single)
        .sort((a, b) => b.clarity - a.clarity)
        .slice(0, 1),
    );
    return [...found, ...mixes.filter((mix) => !found.some(({ pilot }) => pilot === mix.pilot))];
  }

  /** Hears senders in a grid, and refits them to their own soft decisions, which needs no code. */
  sharpen(grid: ComplexMatrix, senders: readonly Sender[], rounds = BLIND_ROUNDS): Lead[] {
    const { plan } = this;
    const { modulation } = plan.link;
    let beliefs = senders.map((sender) => believe(plan, sender));
    for (let round = 0; beliefs.length > 0; round++) {
      const heard = hear(plan, grid, beliefs);
      if (round === rounds || heard.every(({ soft }) => soft.variance < CLEAN * modulation.unit ** 2))
        return beliefs.map((belief, index) => ({ belief, heard: heard[index] }));
      const decided = heard.map((own, index) => {
        const decisions = softDecisions(own.soft.symbols, modulation, own.soft.variance);
        return retimed(plan, believe(plan, beliefs[index].sender, decisions), own);
      });
      beliefs = refit(plan, grid, decided).map(({ sender }) => believe(plan, sender));
    }
    return [];
  }

  /** Gives each stream at most one sender of its pilot: the pairs that fit a code best first, and then the strongest. */
  match(leads: readonly Lead[], ledgers: readonly Ledger<Sender>[]): Claim[] {
    const pairs = pairsOf(leads, ledgers).map((pair) => ({
      ...pair,
      evidence: parityEvidence(pair.ledger.user.coding, pair.heard.soft.llrs) || 0,
    }));
    pairs.sort((a, b) => b.evidence - a.evidence || energy(b.belief.sender.channel) - energy(a.belief.sender.channel));
    return oneToOne(pairs);
  }

  receptionOf(user: User, sender: Sender | undefined): Reception {
    const { sample, carrierOffset = 0 } = this.burst;
    if (!sender) return { user, sample: Math.round(sample), miss: "no-pilot" };
    return {
      user,
      sample: Math.max(0, Math.round(sample + sender.delay - this.plan.layout.prefix / 2)),
      carrierOffset: carrierOffset + sender.frequency * this.hertz,
    };
  }
}
