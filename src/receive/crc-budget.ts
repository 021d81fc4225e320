import type { DecoderSettings, Decoding } from "../fec/code.js";
import type { Matrix } from "../kernels/matrix.js";
import type { Coding } from "../link/coding.js";

/**
 * Every wrong message that meets the CRC has one chance in 2^bits to pass, so a codeword is given up after this many.
 * That bounds the false accepts for each codeword that fails at 6.1·10⁻⁵ with CRC-16 and 1.9·10⁻⁶ with CRC-24.
 */
const MOST_CRC_TRIES = { 16: 4, 24: 32 };

/** When more tries may follow, one uses at most this share of what is left. */
const SHARE_OF_A_TRY = 1 / 4;
/** A larger LLR counts for no more. */
const SURE = 6;

/**
 * Whether LLRs could be this codeword's at all. It takes K bits of information to single out a codeword, and they must
 * give at least half of that. Another user's signal, or noise, gives far less.
 */
function isPlausible({ code }: Coding, llrs: Matrix, { beliefs }: Decoding): boolean {
  let bits = code.length;
  for (let i = 0; i < code.length; i++) {
    const agreement = Math.max(-SURE, Math.sign(beliefs.get(0, i)) * llrs.get(0, i));
    bits -= Math.log2(1 + Math.exp(-agreement));
  }
  return bits > code.dimension / 2;
}

/** The messages that one codeword's CRC has been shown, by every try and every word of a list. */
export class CrcBudget {
  private readonly coding: Coding;
  private readonly refused: Uint8Array[] = [];

  constructor(coding: Coding) {
    this.coding = coding;
  }

  /** How many more wrong messages it may be shown. */
  get left(): number {
    return MOST_CRC_TRIES[this.coding.crcBits] - this.refused.length;
  }

  /**
   * Decodes, and shows the CRC the decoder's words until it accepts one. A word that it was not shown is not valid.
   * @param thrifty Keep some of the budget for later tries, and spend none on a word that the LLRs don't bear out.
   */
  decode(llrs: Matrix, settings: DecoderSettings, thrifty = false): { decoding: Decoding; accepted: boolean } {
    const { coding } = this;
    const spare = thrifty ? this.left - Math.ceil(SHARE_OF_A_TRY * this.left) : 0;
    let taken: Decoding | undefined;
    const accept = (candidate: Decoding): boolean => {
      if (!candidate.valid || this.left <= spare || this.hasRefused(candidate)) return false;
      if (thrifty && coding.code.alwaysValid && !isPlausible(coding, llrs, candidate)) return false;
      if (coding.verifies(candidate.message)) taken = candidate;
      else this.refused.push(candidate.message);
      return taken === candidate;
    };
    // A single try is better spent on the list's likeliest word than on the quick one that comes before it.
    const decoding = coding.code.decode(llrs, settings, this.left - spare > 1 ? accept : undefined);
    const accepted = taken === decoding || accept(decoding);
    const unseen = decoding.valid && !accepted && !this.hasRefused(decoding);
    return { decoding: unseen ? { ...decoding, valid: false } : decoding, accepted };
  }

  private hasRefused({ message }: Decoding): boolean {
    return this.refused.some((earlier) => Buffer.compare(earlier, message) === 0);
  }
}
