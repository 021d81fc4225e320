import { ComplexMatrix } from "../kernels/matrix.js";
import type { Chunk } from "./stream.js";

/** The samples of one or more chunks, end to end. */
export function joinChunks(chunks: readonly Chunk[]): ComplexMatrix {
  const length = chunks.reduce((sum, { samples }) => sum + samples.columns, 0);
  const joined = ComplexMatrix.lasting(chunks[0].samples.rows, length);
  let filled = 0;
  for (const { samples } of chunks) {
    joined.slice(filled, samples.columns).copyFrom(samples);
    filled += samples.columns;
  }
  return joined;
}
