// Which indices of u carry the message, in a polar or a Reed-Muller code.
import { KedgeError } from "../config/errors.js";
import { countOnes } from "./bits.js";
import { numberLines } from "./matrix-text.js";

/** The polarisation weight of an index: the sum of 2^(j/4) over its set bits j. */
function weightOf(index: number): number {
  let weight = 0;
  for (let bit = 0; index >> bit > 0; bit++) weight += ((index >> bit) & 1) * 2 ** (bit / 4);
  return weight;
}

/** The indices of u from the least reliable to the most, by the built-in construction. */
export function byPolarisationWeight(length: number): number[] {
  const weights = Array.from({ length }, (_, index) => weightOf(index));
  return [...weights.keys()].sort((a, b) => weights[a] - weights[b]);
}

/** The same from a file that lists them, alone or each after its rank. Indices beyond the length are passed over. */
export function parseReliabilities(text: string, length: number): number[] {
  const lines = numberLines(text);
  const ranked = lines.length > 2 && lines.every((line, row) => line.length === 2 && line[0] === lines[0][0] + row);
  const listed = ranked ? lines.map(([, index]) => index) : lines.flat();
  const order = listed.filter((index) => index >= 0 && index < length);
  const seen = new Set(order);
  if (seen.size < order.length) throw new KedgeError("it lists an index twice");
  const missing = [...Array(length).keys()].find((index) => !seen.has(index));
  if (missing !== undefined)
    throw new KedgeError(`it must list every index from 0 to ${length - 1}, and lacks ${missing}`);
  return order;
}

/** RM(order, m) keeps the rows of F^⊗m whose weight is at least 2^(m − order). */
export function reedMullerPositions(order: number, m: number): number[] {
  return [...Array(2 ** m).keys()].filter((index) => countOnes(index) >= m - order);
}
