import type { SoftBits } from "../../detect/soft-bits.js";
import type { DecoderSettings } from "../../fec/code.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { User } from "../../link/link.js";
import { mapSigns } from "../../link/modulation.js";
import type { Attempt } from "../codeword.js";
import { CrcBudget } from "../crc-budget.js";
import type { Guess, Lead } from "./view.js";

/** With more than this share of its codewords delivered, a user's sender is beyond doubt. */
const FOUND = 0.75;

/** One user's codewords in one burst, through all the tries at them. */
export class Ledger {
  readonly user: User;
  /** For each codeword, the try that delivered it, or else the likeliest. */
  readonly attempts: Attempt[] = [];
  /** The lead that delivered last, or else the likeliest. */
  lead: Lead | undefined;
  delivered = 0;
  private readonly done: boolean[] = [];
  private readonly budgets: CrcBudget[] = [];
  private sent: ComplexMatrix | undefined;
  private bestEvidence = -Infinity;

  constructor(user: User) {
    this.user = user;
  }

  get complete(): boolean {
    return this.delivered === this.user.coding.codewords;
  }

  get found(): boolean {
    return this.delivered > FOUND * this.user.coding.codewords;
  }

  /** Whether a codeword is missing and has not been given up. */
  wants(codeword: number): boolean {
    return !this.done[codeword] && this.budgets[codeword]?.left !== 0;
  }

  /** Whether any is. */
  get hopeful(): boolean {
    for (let index = 0; index < this.user.coding.codewords; index++) if (this.wants(index)) return true;
    return false;
  }

  /**
   * Decodes the codewords that are still missing, and returns how many of them that delivered.
   * @param evidence How likely these LLRs are to be this user's at all.
   */
  try(soft: SoftBits, track: unknown, step: string, settings: DecoderSettings, evidence = 0): number {
    const { user } = this;
    const { coding, pilot } = user;
    const before = this.delivered;
    const likeliest = !(evidence < this.bestEvidence);
    for (let index = 0; index < coding.codewords; index++) {
      if (!this.wants(index)) continue;
      this.budgets[index] ??= new CrcBudget(coding);
      const { decoding, accepted } = this.budgets[index].decode(coding.unscramble(soft.llrs, index), settings, true);
      this.done[index] = accepted;
      if (accepted) this.delivered++;
      if (accepted || likeliest) this.attempts[index] = { detector: step, decoding, soft };
    }
    if (this.delivered > before || (likeliest && before === 0)) this.lead = { pilot, user, track, soft };
    if (likeliest) this.bestEvidence = evidence;
    return this.delivered - before;
  }

  /** What a lead of this user's sent: exactly where that is delivered, and elsewhere as the decoder makes it out. */
  guess(lead: Lead, settings: DecoderSettings): Guess {
    if (!this.complete) return { lead, symbols: this.expectedSymbols(lead.soft, settings), basis: "decoder" };
    this.sent ??= this.expectedSymbols(lead.soft, settings);
    return { lead, symbols: this.sent, basis: "messages" };
  }

  /** The same with the messages so far taken for right, whatever their CRCs say. */
  decide(lead: Lead): Guess {
    const { coding } = this.user;
    const payloads = this.attempts.map(({ decoding }) => decoding.message.subarray(0, coding.payloadBytes));
    return { lead, symbols: coding.symbols(payloads), basis: "messages" };
  }

  private expectedSymbols(soft: SoftBits, settings: DecoderSettings): ComplexMatrix {
    const { coding } = this.user;
    const { order } = coding.signature;
    const signs = new Float32Array(coding.codewords * order.length);
    for (let index = 0; index < coding.codewords; index++) {
      const beliefs = this.done[index]
        ? this.attempts[index].decoding.beliefs
        : coding.code.posterior(coding.unscramble(soft.llrs, index), settings);
      for (let place = 0; place < order.length; place++) {
        const belief = beliefs.get(0, order[place]) * coding.coverSign(index, place);
        signs[index * order.length + place] = this.done[index] ? Math.sign(belief) : Math.tanh(belief / 2);
      }
    }
    return mapSigns(signs, coding.modulation);
  }
}
