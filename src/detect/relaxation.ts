// A block of codewords and their constellation, relaxed to local constraints on signed variables s = 1 − 2f.
//
// One axis of a Gray-mapped symbol is a sum of signed digits: 4s₀ − 2s₀s₁ + s₀s₁s₂ for 64-QAM. Each product is a hidden
// variable, tied to its two factors by a parity check. Those checks form a tree, so they allow exactly the outputs and
// bits that a point on the simplex over the constellation gives.
import type { Constraints } from "../fec/code.js";
import { TrellisFlow } from "../fec/trellis-flow.js";
import type { ConstraintFamily } from "../kernels/constraint-copies.js";
import { CheckGroups } from "../kernels/parity.js";
import type { Coding } from "../link/coding.js";

export interface Relaxation {
  readonly variables: number;
  readonly families: readonly ConstraintFamily[];
  /** digits[level][2t + axis] is the variable of that digit of symbol t, before the cover. */
  readonly digits: readonly (readonly number[])[];
}

/** The fewest codewords that fill whole symbols on every stream. They are solved together. A burst has `count` blocks. */
export function blockOf(coding: Coding): { codewords: number; symbols: number; count: number } {
  const { code, modulation, streams } = coding;
  let codewords = 1;
  while ((codewords * code.length) % (streams * modulation.bitsPerSymbol) !== 0) codewords++;
  return {
    codewords,
    symbols: (codewords * code.length) / modulation.bitsPerSymbol,
    count: coding.codewords / codewords,
  };
}

/** Where in a block the bit is sent that sets this level of an axis. */
export function placeOf({ modulation }: Coding, output: number, level: number): number {
  return (output >> 1) * modulation.bitsPerSymbol + 2 * level + (output & 1);
}

/** Each codeword of the block has a run of variables, its hidden ones included. The constellation's come last. */
export function relax(coding: Coding, constraints: Constraints): Relaxation {
  const { code, modulation, signature } = coding;
  const { codewords, symbols } = blockOf(coding);
  const run = code.length + (constraints.hiddenVariables ?? 0);
  const starts = Array.from({ length: codewords }, (_, codeword) => codeword * run);
  const ownChecks = [...constraints.checks, ...(constraints.hiddenChecks ?? [])];
  const checks = starts.flatMap((start) => ownChecks.map((check) => check.map((variable) => start + variable)));

  let variables = codewords * run;
  const digits: number[][] = [];
  for (let level = 0; level < modulation.bitsPerAxis; level++) {
    digits[level] = Array.from({ length: 2 * symbols }, (_, output) => {
      const place = placeOf(coding, output, level);
      const bit = starts[Math.floor(place / code.length)] + signature.order[place % code.length];
      if (level === 0) return bit;
      checks.push([digits[level - 1][output], bit, variables]);
      return variables++;
    });
  }
  // Every kind of constraint is listed here. The box needs no listing.
  const trellises = starts.flatMap((start) => constraints.trellises?.map((trellis) => trellis.shifted(start)) ?? []);
  const families = [new CheckGroups(checks, variables), ...trellises.map((trellis) => new TrellisFlow(trellis))];
  return { variables, families, digits };
}
