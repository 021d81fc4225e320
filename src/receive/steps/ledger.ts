import type { SoftBits } from "../../detect/soft-bits.js";
import type { DecoderSettings } from "../../fec/code.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import type { User } from "../../link/link.js";
import { mapSigns } from "../../link/modulation.js";
import { type Attempt, attempt } from "../codeword.js";
import type { Track } from "../track.js";

/**
 * Every wrong message that meets the CRC has one chance in 2^bits to pass, so a codeword is given up after this many.
 * That bounds the false accepts for each codeword that fails at 6.1·10⁻⁵ with CRC-16 and 1.9·10⁻⁶ with CRC-24.
 */
const MOST_CRC_TRIES = { 16: 4, 24: 32 };

/** Expected symbols come from a short decoding: a long one that fails ends up sure of nonsense. */
const FEEDBACK_ITERATIONS = 8;

/** One user's codewords in one burst, through all the tries at them. */
export class Ledger {
  readonly user: User;
  /** For each codeword, the try that delivered it, or else the likeliest. */
  readonly attempts: Attempt[] = [];
  /** The track of the try that delivered last, or else the likeliest's. */
  track: Track | undefined;
  delivered = 0;
  private readonly done: boolean[] = [];
  private readonly refused: Uint8Array[][] = [];
  private bestEvidence = -Infinity;

  constructor(user: User) {
    this.user = user;
  }

  get complete(): boolean {
    return this.delivered === this.user.coding.codewords;
  }

  /**
   * Decodes the codewords that are still missing, and returns how many of them that delivered.
   * @param evidence How likely these LLRs are to be this user's at all.
   */
  try(soft: SoftBits, track: Track, step: string, settings: DecoderSettings, evidence = 0): number {
    const { coding } = this.user;
    const before = this.delivered;
    const likeliest = !(evidence < this.bestEvidence);
    for (let index = 0; index < coding.codewords; index++) {
      if (this.done[index] || this.refused[index]?.length >= MOST_CRC_TRIES[coding.crcBits]) continue;
      const tried = attempt(coding, index, soft, step, settings);
      const { valid, message } = tried.decoding;
      this.done[index] = valid && coding.verifies(message);
      if (this.done[index]) this.delivered++;
      else if (valid) this.refuse(index, message);
      if (this.done[index] || likeliest) this.attempts[index] = tried;
    }
    if (this.delivered > before || (likeliest && before === 0)) this.track = track;
    if (likeliest) this.bestEvidence = evidence;
    return this.delivered - before;
  }

  /** The burst's data symbols as the messages so far would have sent them. */
  decidedSymbols(): ComplexMatrix {
    const { coding } = this.user;
    return coding.symbols(this.attempts.map(({ decoding }) => decoding.message.subarray(0, coding.payloadBytes)));
  }

  /** The burst's data symbols as far as they can be told: exact where delivered, and from these LLRs elsewhere. */
  expectedSymbols(soft: SoftBits, { decoder }: DecoderSettings): ComplexMatrix {
    const { coding } = this.user;
    const { order } = coding.signature;
    const signs = new Float32Array(coding.codewords * order.length);
    for (let index = 0; index < coding.codewords; index++) {
      const brief = { decoder, decoderIterations: FEEDBACK_ITERATIONS };
      const { beliefs } = (this.done[index] ? this.attempts[index] : attempt(coding, index, soft, "", brief)).decoding;
      for (let place = 0; place < order.length; place++) {
        const belief = beliefs.get(0, order[place]) * coding.coverSign(index, place);
        signs[index * order.length + place] = this.done[index] ? Math.sign(belief) : Math.tanh(belief / 2);
      }
    }
    return mapSigns(signs, coding.modulation);
  }

  private refuse(index: number, message: Uint8Array): void {
    this.refused[index] ??= [];
    if (!this.refused[index].some((earlier) => Buffer.compare(earlier, message) === 0))
      this.refused[index].push(message);
  }
}
