import type { Matrix } from "../kernels/matrix.js";
import { CheckGroups, minSum } from "../kernels/parity.js";
import { packDecisions } from "./bits.js";
import type { Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import type { ParityCheckMatrix } from "./parity-check.js";
import { SumProduct } from "./sum-product.js";
import { SystematicEncoder } from "./systematic-encoder.js";

/** Min-sum overstates each message; scaling by this takes most of that back. */
const NORMALISATION = 0.8125;
/** Posteriors come from a short decoding: a long one that fails ends up sure of nonsense. */
const POSTERIOR_ITERATIONS = 8;

export class LdpcCode implements Code {
  readonly length: number;
  readonly dimension: number;
  readonly messagePositions: readonly number[];
  readonly constraints: Constraints;
  readonly alwaysValid = false;
  readonly matrix: ParityCheckMatrix;
  private readonly groups: CheckGroups;
  private readonly encoder: SystematicEncoder;
  private readonly sumProduct: SumProduct;

  constructor(matrix: ParityCheckMatrix) {
    this.matrix = matrix;
    this.encoder = new SystematicEncoder(matrix);
    this.sumProduct = new SumProduct(matrix);
    this.length = matrix.length;
    this.messagePositions = this.encoder.messagePositions;
    this.dimension = this.messagePositions.length;
    this.groups = new CheckGroups(matrix.checks, matrix.length);
    this.constraints = { checks: matrix.checks };
  }

  encode(message: Uint8Array): Uint8Array {
    return this.encoder.encode(message);
  }

  decode(llrs: Matrix, { decoder, decoderIterations: limit }: DecoderSettings): Decoding {
    const { beliefs, iterations } =
      decoder === "min-sum"
        ? minSum(this.groups, llrs, NORMALISATION, limit)
        : this.sumProduct.run(llrs, decoder === "layered-sum-product", limit);
    const valid = iterations >= 0;
    return {
      message: packDecisions(beliefs, this.messagePositions),
      valid,
      iterations: valid ? iterations : limit,
      beliefs,
    };
  }

  posterior(llrs: Matrix, { decoder, decoderIterations }: DecoderSettings): Matrix {
    return this.decode(llrs, { decoder, decoderIterations: Math.min(decoderIterations, POSTERIOR_ITERATIONS) }).beliefs;
  }
}
