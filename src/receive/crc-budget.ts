import type { Code, DecoderSettings, Decoding } from "../fec/code.js";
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
function isPlausible(code: Code, llrs: Matrix, { beliefs }: Decoding): boolean {
  let bits = code.length;
  for (let i = 0; i < code.length; i++) {
    const agreement = Math.max(-SURE, Math.sign(beliefs.get(0, i)) * llrs.get(0, i));
    bits -= Math.log2(1 + Math.exp(-agreement));
  }
  return bits > code.dimension / 2;
}

/** The messages that one codeword's CRC has been shown, by every try and every word of a list. */
export class CrcBudget {
  /** How many more wrong messages it may be shown. */
  left: number;
  private readonly coding: Coding;
  private readonly refused: Uint8Array[] = [];

  constructor(coding: Coding) {
    this.coding = coding;
    this.left = MOST_CRC_TRIES[coding.crcBits];
  }

  /**
   * Decodes, and shows the CRC the decoder's words until it accepts one. A word that it was not shown is not valid.
   * Some of the budget must be left.
   * @param thrifty Keep some of the budget for later tries, and spend none on a word that the LLRs don't bear out.
   */
  decode(llrs: Matrix, settings: DecoderSettings, thrifty = false): { decoding: Decoding; accepted: boolean } {
    const { code } = this.coding;
    if (!code.alwaysValid) {
      const decoding = code.decode(llrs, settings);
      return { decoding, accepted: decoding.valid && this.accepts(decoding) };
    }
    const spare = thrifty ? this.left - Math.ceil(SHARE_OF_A_TRY * this.left) : 0;
    let accepted = false;
    const accept = (candidate: Decoding): boolean => {
      accepted ||= this.left > spare && (!thrifty || isPlausible(code, llrs, candidate)) && this.accepts(candidate);
      return accepted;
    };
    // A single try is better spent on the list's likeliest word than on the quick one that comes before it.
    const decoding = code.decode(llrs, settings, this.left - spare > 1 ? accept : undefined);
    const shown = accept(decoding) || this.hasRefused(decoding);
    return { decoding: shown ? decoding : { ...decoding, valid: false }, accepted };
  }

  private accepts(candidate: Decoding): boolean {
    if (this.coding.verifies(candidate.message)) return true;
    if (!this.hasRefused(candidate)) {
      this.refused.push(candidate.message);
      this.left--;
    }
    return false;
  }

  private hasRefused({ message }: Decoding): boolean {
    return this.refused.some((earlier) => Buffer.compare(earlier, message) === 0);
  }
}
