import type { Matrix } from "../kernels/matrix.js";
import { beliefsIn, packBits } from "./bits.js";
import type { Accept, Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import { ListDecoder } from "./list-decoder.js";
import { polarConstraints } from "./polar-graph.js";
import { softCancellation } from "./soft-cancellation.js";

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
