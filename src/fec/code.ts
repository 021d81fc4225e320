import type { Matrix } from "../kernels/matrix.js";

export const DECODERS = ["min-sum", "layered-sum-product", "flooding-sum-product"] as const;

export interface DecoderSettings {
  /** Which LDPC decoder runs. Other codes have one decoder each. */
  readonly decoder: (typeof DECODERS)[number];
  readonly decoderIterations: number;
}

export interface Decoding {
  /** The K message bits, packed most significant first. A best guess when `valid` is false. */
  readonly message: Uint8Array;
  /** The decoder ended on a codeword. */
  readonly valid: boolean;
  readonly iterations: number;
  /** The codeword's bits as LLRs after decoding. */
  readonly beliefs: Matrix;
}

/**
 * A code relaxed to small local constraints: all that a code-anchored detector needs from it. Variables 0 to N − 1 are
 * the codeword's bits, and hidden ones, which are never sent, follow them.
 */
export interface Constraints {
  /** For each parity check on the codeword's bits alone, the bits that it sums. */
  readonly checks: readonly (readonly number[])[];
  readonly hiddenVariables?: number;
  /** The parity checks that take in a hidden variable. */
  readonly hiddenChecks?: readonly (readonly number[])[];
}

/** A binary code of N bits that carries K. Bit arrays hold one bit in each byte; LLRs are log P(0)/P(1). */
export interface Code {
  readonly length: number;
  readonly dimension: number;
  /** Where the message goes, in rising order. */
  readonly messagePositions: readonly number[];
  readonly constraints?: Constraints;
  encode(message: Uint8Array): Uint8Array;
  decode(llrs: Matrix, settings: DecoderSettings): Decoding;
}
