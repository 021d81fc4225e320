/** A sparse parity-check matrix: for each check, the bits that it sums. */
export interface ParityCheckMatrix {
  readonly length: number;
  readonly checks: readonly (readonly number[])[];
}

/** The longest code that Kedge takes. Finding a matrix's rank grows with the cube of its length. */
export const LONGEST_CODE = 32_768;
