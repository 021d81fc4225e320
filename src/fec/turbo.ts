import type { Matrix } from "../kernels/matrix.js";
import { countOnes, packDecisions } from "./bits.js";
import type { Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import { memoryOf, PUNCTURED, Trellis } from "./trellis.js";

/** A word that has not settled by then hardly ever does. */
const MOST_ITERATIONS = 12;
const POSTERIOR_ITERATIONS = 2;
/** The two decoders can agree in passing, so they stop early only when every message bit is this sure. */
const SETTLED = 4;
/** What a decoder is told of a bit, and what it tells, is limited to this: well within what BCJR tells apart. */
const LARGEST_MESSAGE = 30;

const limited = (llr: number): number => Math.max(-LARGEST_MESSAGE, Math.min(llr, LARGEST_MESSAGE));

export interface TurboDesign {
  readonly feedback: number;
  readonly generator: number;
  /** At step i the second encoder takes message bit interleaver[i]. */
  readonly interleaver: readonly number[];
  /** How many of the 2k parity bits are sent. */
  readonly parityBits: number;
}

/** The bits that end both trellises: a systematic and a parity bit for each step. */
export const tailBits = (feedback: number, generator: number): number => 4 * memoryOf([feedback, generator]);

/** Two recursive systematic encoders in parallel. It sends the message, then each one's parity bits and tail. */
export class TurboCode implements Code {
  readonly length: number;
  readonly dimension: number;
  readonly messagePositions: readonly number[];
  readonly constraints: Constraints;
  readonly alwaysValid = false;
  private readonly trellises: readonly Trellis[];

  constructor({ feedback, generator, interleaver, parityBits }: TurboDesign) {
    const size = interleaver.length;
    this.dimension = size;
    this.messagePositions = [...interleaver.keys()];
    let next = size;
    this.trellises = [this.messagePositions, interleaver].map((order, encoder) => {
      const kept = (parityBits + 1 - encoder) >> 1;
      const isSent = (step: number) => ((step + 1 - encoder) * kept) % size < kept;
      const body = order.flatMap((bit, step) => [bit, isSent(step) ? next++ : PUNCTURED]);
      const tail = Array.from({ length: tailBits(feedback, generator) / 2 }, () => next++);
      return new Trellis([feedback, generator], [...body, ...tail]);
    });
    this.length = next;
    this.constraints = { checks: [], trellises: this.trellises };
  }

  encode(message: Uint8Array): Uint8Array {
    const codeword = new Uint8Array(this.length);
    for (const trellis of this.trellises) {
      const { variables, generators } = trellis;
      trellis.walk((step, state) => message[variables[2 * step]] ^ (countOnes(state & generators[0]) & 1), codeword);
    }
    return codeword;
  }

  decode(llrs: Matrix, { decoderIterations }: Pick<DecoderSettings, "decoderIterations">): Decoding {
    const beliefs = llrs.clone();
    const extrinsics = this.trellises.map(({ variables }) => new Float64Array(variables.length));
    let [iterations, valid, settled] = [0, false, false];
    while (!settled && iterations < Math.min(decoderIterations, MOST_ITERATIONS)) {
      for (const [index, trellis] of this.trellises.entries()) exchange(trellis, beliefs.values(), extrinsics[index]);
      const message = beliefs.slice(0, this.dimension).values();
      const codeword = this.encode(Uint8Array.from(message, (belief) => Number(belief < 0)));
      valid = codeword.every((bit, i) => bit === Number(beliefs.get(0, i) < 0));
      settled = valid && message.every((belief) => Math.abs(belief) > SETTLED);
      iterations++;
    }
    return { message: packDecisions(beliefs, this.messagePositions), valid, iterations, beliefs };
  }

  posterior(llrs: Matrix): Matrix {
    return this.decode(llrs, { decoderIterations: POSTERIOR_ITERATIONS }).beliefs;
  }
}

/** Replaces what one trellis has added to the beliefs with what it makes of all the rest. */
function exchange(trellis: Trellis, beliefs: Float32Array, extrinsic: Float64Array): void {
  const { variables } = trellis;
  const incoming = extrinsic.map((own, i) => (variables[i] === PUNCTURED ? 0 : limited(beliefs[variables[i]] - own)));
  const odds = trellis.odds(incoming);
  for (let i = 0; i < variables.length; i++) {
    if (variables[i] === PUNCTURED) continue;
    const learned = limited(Math.log(odds[i]) - incoming[i]);
    beliefs[variables[i]] += learned - extrinsic[i];
    extrinsic[i] = learned;
  }
}
