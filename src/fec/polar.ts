import { KedgeError } from "../config/errors.js";
import type { Matrix } from "../kernels/matrix.js";
import { numberLines } from "./alist.js";
import { beliefsIn, countOnes, packBits } from "./bits.js";
import type { Accept, Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import { ListDecoder } from "./list-decoder.js";
import { polarConstraints } from "./polar-graph.js";
import { softCancellation } from "./soft-cancellation.js";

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

/** Multiplies by F^⊗n in place. It is its own inverse. */
function transform(bits: Uint8Array): Uint8Array {
  for (let half = 1; half < bits.length; half *= 2) {
    for (let first = 0; first < bits.length; first += 2 * half) {
      for (let i = first; i < first + half; i++) bits[i] ^= bits[i + half];
    }
  }
  return bits;
}

/** A polar or Reed-Muller code: u·F^⊗n with F = [1 0; 1 1] and no bit reversal, where u is zero but for the message. */
export class PolarCode implements Code {
  readonly length: number;
  readonly dimension: number;
  readonly messagePositions: readonly number[];
  readonly alwaysValid = true;
  /** How many of the first i indices of u carry the message. */
  private readonly carried: Int32Array;
  private readonly decoders: ListDecoder[] = [];
  private graph: Constraints | undefined;

  constructor(length: number, messagePositions: readonly number[]) {
    this.length = length;
    this.dimension = messagePositions.length;
    this.messagePositions = [...messagePositions].sort((a, b) => a - b);
    this.carried = new Int32Array(length + 1);
    for (const position of messagePositions) this.carried[position + 1] = 1;
    for (let i = 0; i < length; i++) this.carried[i + 1] += this.carried[i];
  }

  get constraints(): Constraints {
    this.graph ??= polarConstraints(this.length, this.messagePositions);
    return this.graph;
  }

  encode(message: Uint8Array): Uint8Array {
    const bits = new Uint8Array(this.length);
    for (let i = 0; i < this.dimension; i++) bits[this.messagePositions[i]] = message[i];
    return transform(bits);
  }

  /** Plain successive cancellation goes first: most words need no list, and it costs far less. */
  decode(llrs: Matrix, { listSize = 1 }: DecoderSettings, accept?: Accept): Decoding {
    let likeliest: Decoding | undefined;
    for (const size of accept && listSize > 1 ? [1, listSize] : [listSize]) {
      this.decoders[size] ??= new ListDecoder(this.carried, size);
      for (const [rank, codeword] of this.decoders[size].run(llrs.values()).entries()) {
        const message = packBits(transform(codeword.slice()), this.messagePositions);
        const candidate = { message, valid: true, iterations: 1, beliefs: beliefsIn(codeword, llrs) };
        if (!accept || accept(candidate)) return candidate;
        if (rank === 0) likeliest = candidate;
      }
    }
    return likeliest as Decoding;
  }

  posterior(llrs: Matrix): Matrix {
    return softCancellation(this.carried, llrs);
  }
}
