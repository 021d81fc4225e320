import { Matrix } from "../kernels/matrix.js";
import { beliefsIn, packBits } from "./bits.js";
import type { Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import { memoryOf, Trellis } from "./trellis.js";

/** A feedforward convolutional code, ended by zeros. Each step sends one bit for each generator, in their order. */
export class ConvolutionalCode implements Code {
  readonly length: number;
  readonly dimension: number;
  /** Among the encoder's inputs. */
  readonly messagePositions: readonly number[];
  readonly constraints: Constraints;
  readonly alwaysValid = true;
  private readonly trellis: Trellis;
  /** The same trellis with one more output, which is its input. */
  private systematic: Trellis | undefined;

  constructor(dimension: number, generators: readonly number[]) {
    this.length = (dimension + memoryOf(generators)) * generators.length;
    this.dimension = dimension;
    this.messagePositions = [...Array(dimension).keys()];
    this.trellis = new Trellis(generators, [...Array(this.length).keys()]);
    this.constraints = { checks: [], trellises: [this.trellis] };
  }

  encode(message: Uint8Array): Uint8Array {
    return this.trellis.walk((step) => message[step], new Uint8Array(this.length));
  }

  decode(llrs: Matrix, { trellisDecoder }: DecoderSettings): Decoding {
    const inputs = trellisDecoder === "bcjr" ? this.decideEachInput(llrs) : this.trellis.likeliestInputs(llrs.values());
    const message = packBits(inputs, this.messagePositions);
    return { message, valid: true, iterations: 1, beliefs: beliefsIn(this.encode(inputs), llrs) };
  }

  posterior(llrs: Matrix): Matrix {
    return Matrix.from([this.trellis.odds(llrs.values()).map(Math.log)]);
  }

  /** Each input's likeliest value on its own, which makes the fewest bit errors. */
  private decideEachInput(llrs: Matrix): Uint8Array {
    const { generators, memory, steps } = this.trellis;
    const outputs = generators.length + 1;
    this.systematic ??= new Trellis([...generators, 1 << memory], [...Array(steps * outputs).keys()]);
    const heard = new Float64Array(steps * outputs);
    for (let i = 0; i < this.length; i++) heard[i + Math.floor(i / generators.length)] = llrs.get(0, i);
    const odds = this.systematic.odds(heard);
    return Uint8Array.from(this.messagePositions, (step) => Number(odds[(step + 1) * outputs - 1] < 1));
  }
}
