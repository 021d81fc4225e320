import { KedgeError } from "../config/errors.js";
import type { Matrix } from "../kernels/matrix.js";
import { rowOf } from "./bit-rows.js";
import { beliefsIn, packBits } from "./bits.js";
import type { Accept, Code, Constraints, DecoderSettings, Decoding } from "./code.js";
import { LdpcCode } from "./ldpc.js";
import { lighten, splitChecks } from "./light-checks.js";
import { orderedStatistics } from "./ordered-statistics.js";
import type { ParityCheckMatrix } from "./parity-check.js";

/** Each word takes a Gaussian elimination, whose work grows with the cube of the length. */
const LONGEST_DENSE_CODE = 1024;

/** Any short linear code, such as a BCH code, from a parity-check matrix that is too dense for belief propagation. */
export class DenseCode implements Code {
  readonly length: number;
  readonly dimension: number;
  readonly messagePositions: readonly number[];
  readonly constraints: Constraints;
  readonly alwaysValid = true;
  /** The same code by its lightest checks. */
  private readonly sparse: LdpcCode;
  private readonly rows: readonly Int32Array[];

  constructor(matrix: ParityCheckMatrix) {
    if (matrix.length > LONGEST_DENSE_CODE) {
      throw new KedgeError(
        `A dense code has at most ${LONGEST_DENSE_CODE} bits, not ${matrix.length}. Try kind: ldpc.`,
      );
    }
    this.sparse = new LdpcCode(lighten(matrix));
    this.length = matrix.length;
    this.dimension = this.sparse.dimension;
    this.messagePositions = this.sparse.messagePositions;
    this.constraints = splitChecks(this.sparse.matrix);
    this.rows = matrix.checks.map((check) => rowOf(check, matrix.length));
  }

  encode(message: Uint8Array): Uint8Array {
    return this.sparse.encode(message);
  }

  decode(llrs: Matrix, { listSize = 1 }: DecoderSettings, accept?: Accept): Decoding {
    const clean = this.sparse.decode(llrs, { decoder: "min-sum", decoderIterations: 0 });
    if (clean.valid && (!accept || accept(clean))) return clean;
    const candidates = orderedStatistics(this.rows, llrs.values(), listSize).map((codeword) => ({
      message: packBits(codeword, this.messagePositions),
      valid: true,
      iterations: 1,
      beliefs: beliefsIn(codeword, llrs),
    }));
    return (accept && candidates.find(accept)) ?? candidates[0];
  }

  posterior(llrs: Matrix): Matrix {
    return this.sparse.posterior(llrs, { decoder: "layered-sum-product", decoderIterations: 1 });
  }
}
