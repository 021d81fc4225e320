import { z } from "zod";
import { longestChunk } from "../hw/recording.js";
import { MOST_ANTENNAS } from "../src/channel/settings.js";
import { KedgeError } from "../src/config/errors.js";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import { chunkOf } from "../src/dsp/stream.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { ComplexMatrix } from "../src/kernels/matrix.js";

/** All of the samples, or piece after piece. */
export type Samples = ComplexMatrix | Iterable<ComplexMatrix> | AsyncIterable<ComplexMatrix>;

const NOT_SAMPLES =
  "This must be a ComplexMatrix, or an iterable of them. ComplexMatrix.from and fromInterleaved make one.";

function isSamples(value: unknown): boolean {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return false;
  return value instanceof ComplexMatrix || Symbol.iterator in value || Symbol.asyncIterator in value;
}

function checkPiece(piece: unknown, antennas: number | undefined): void {
  if (!(piece instanceof ComplexMatrix)) throw new KedgeError(`samples: ${NOT_SAMPLES}`);
  if (piece.rows < 1 || piece.rows > MOST_ANTENNAS)
    throw new KedgeError(
      `The samples need a row for each antenna, from 1 to ${MOST_ANTENNAS}, not ${piece.rows} rows.`,
    );
  if (piece.rows !== (antennas ?? piece.rows))
    throw new KedgeError(`The first piece of the samples has ${antennas} rows, and a later one ${piece.rows}.`);
}

export const memorySource = defineSource({
  name: "memory-source",
  description: "Sends samples that a script holds or makes. Each piece is copied before the next is asked for",
  output: ports.samples,
  settings: z.strictObject({
    samples: setting(
      z.custom<Samples>(isSamples, { error: NOT_SAMPLES }),
      "From code only: a `ComplexMatrix` with a row for each antenna, or an iterable of them, asynchronous or not",
    ),
    rate: setting(quantity(z.number().gt(0)), "The sample rate", "samples per second"),
  }),
  async *open({ samples, rate }, context) {
    let antennas: number | undefined;
    let start = 0;
    for await (const piece of samples instanceof ComplexMatrix ? [samples] : samples) {
      checkPiece(piece, antennas);
      antennas = piece.rows;
      const longest = longestChunk(antennas);
      for (let first = 0; first < piece.columns; first += longest) {
        const count = Math.min(longest, piece.columns - first);
        context.count("samples", count);
        yield chunkOf(piece.slice(first, count).keep(), start + first, rate);
      }
      start += piece.columns;
    }
  },
});
