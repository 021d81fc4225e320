import type { Matrix } from "../kernels/matrix.js";
import type { Trellis } from "./trellis.js";

export const DECODERS = ["min-sum", "layered-sum-product", "flooding-sum-product"] as const;
export const TRELLIS_DECODERS = ["viterbi", "bcjr"] as const;

export interface DecoderSettings {
  /** Which LDPC decoder runs. */
  readonly decoder: (typeof DECODERS)[number];
  readonly decoderIterations: number;
  /** How many words a list decoder keeps. Unset, it keeps one. */
  readonly listSize?: number;
  /** Which decoder a convolutional code gets. Unset, it is Viterbi's. */
  readonly trellisDecoder?: (typeof TRELLIS_DECODERS)[number];
}

export interface Decoding {
  /** The K message bits, packed most significant first. A best guess when `valid` is false. */
  readonly message: Uint8Array;
  /** The decoder ended on a codeword. */
  readonly valid: boolean;
  readonly iterations: number;
  /** The codeword's bits as LLRs after decoding. If it is valid, their signs are the codeword. */
  readonly beliefs: Matrix;
}

/** Asked of a list decoder's words, likeliest first, until it takes one. */
export type Accept = (candidate: Decoding) => boolean;

/**
 * A code relaxed to small local constraints: all that a code-anchored detector needs from it. Variables 0 to N − 1 are
 * the codeword's bits, and hidden ones, which are never sent, follow them.
 */
export interface Constraints {
  /** The code's own light parity checks on the codeword's bits: for each, the bits that it sums. */
  readonly checks: readonly (readonly number[])[];
  readonly hiddenVariables?: number;
  /** The parity checks of a graph with hidden variables. */
  readonly hiddenChecks?: readonly (readonly number[])[];
  /** A unit flow runs through each, and the variables are its outputs. */
  readonly trellises?: readonly Trellis[];
}

/** A binary code of N bits that carries K. Bit arrays hold one bit in each byte; LLRs are log P(0)/P(1). */
export interface Code {
  readonly length: number;
  readonly dimension: number;
  /** Where the message goes, in rising order. */
  readonly messagePositions: readonly number[];
  readonly constraints: Constraints;
  /** Its decoder ends on a codeword whatever it is given, so only the CRC can tell that it failed. */
  readonly alwaysValid: boolean;
  encode(message: Uint8Array): Uint8Array;
  /** A list decoder returns the first word that is accepted, or else its likeliest. Others ignore `accept`. */
  decode(llrs: Matrix, settings: DecoderSettings, accept?: Accept): Decoding;
  /** Each bit's LLR given the code, for a receiver that iterates. It is no surer than it should be when decoding fails. */
  posterior(llrs: Matrix, settings: DecoderSettings): Matrix;
}
