// A burst as a job, and its codewords as the answer.

import { z } from "zod";
import { MOST_ANTENNAS } from "../../channel/settings.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";
import type { Codeword } from "../../receive/codeword.js";
import type { Burst } from "../../receive/frame-sync.js";
import type { Miss } from "../../receive/reception.js";
import { packCodewords, unpackCodewords } from "../../threads/packed-codewords.js";
import { bytesOf, bytesSchema, floatsOf } from "../wire.js";

export const filesSchema = z.array(z.tuple([z.string(), bytesSchema]));

export const burstSchema = z
  .object({
    sample: z.number(),
    symbolRate: z.number().gt(0),
    carrierOffset: z.number().optional(),
    share: z.number(),
    threshold: z.number(),
    synchronised: z.boolean().optional(),
    hurried: z.boolean(),
    antennas: z
      .int()
      .min(1)
      .max(4 * MOST_ANTENNAS),
    /** float32: for each antenna, its real parts and then its imaginary parts. */
    samples: bytesSchema,
  })
  .refine(({ antennas, samples }) => samples.length % (8 * antennas) === 0)
  .transform(({ antennas, samples, ...burst }) => {
    const columns = samples.length / 8 / antennas;
    return { ...burst, samples: new ComplexMatrix(new Matrix(2 * antennas, columns, columns, floatsOf(samples), 0)) };
  });

/** The body of a job. It borrows the samples, so that they are copied only once, into the message. */
export function burstBody(
  { arrival: _, ...burst }: Burst,
  samples: ComplexMatrix,
  hurried: boolean,
): z.input<typeof burstSchema> {
  const { rows, columns, stride, data, offset } = samples.parts;
  const floats =
    stride === columns
      ? data.subarray(offset, offset + rows * columns)
      : new Matrix(rows, columns, columns, new Float32Array(rows * columns), 0).copyFrom(samples.parts).data;
  return { ...burst, hurried, antennas: samples.rows, samples: bytesOf(floats) };
}

const wholeItemsOf = (size: number) => bytesSchema.refine(({ length }) => length % size === 0);
const MISSES: readonly (Miss | undefined)[] = [undefined, "no-pilot", "cut-short", "dropped"];

function isSound({ user, sample, codeword, ok, payload, miss }: Codeword): boolean {
  const isPlaced = user !== undefined && Number.isFinite(sample) && Number.isInteger(codeword) && codeword >= 0;
  return isPlaced && ok === (payload !== undefined) && MISSES.includes(miss);
}

/** The flat arrays in which threads pass codewords too. */
export const codewordsSchema: z.ZodType<Codeword[]> = z
  .object({
    count: z.int().min(0),
    fields: wholeItemsOf(Float64Array.BYTES_PER_ELEMENT),
    texts: z.array(z.string().max(200)),
    bytes: bytesSchema,
    points: wholeItemsOf(Float32Array.BYTES_PER_ELEMENT),
  })
  .refine(({ count, fields }) => count * Float64Array.BYTES_PER_ELEMENT <= fields.length)
  .transform(({ count, fields, texts, bytes, points }) => {
    const numbers = new Float64Array(new Uint8Array(fields).buffer);
    const packed = { counts: [count], fields: numbers, texts, bytes: new Uint8Array(bytes), points: floatsOf(points) };
    return unpackCodewords(packed)[0];
  })
  .refine((codewords) => codewords.every(isSound));

export function codewordsBody(codewords: Codeword[]): unknown {
  const { fields, texts, bytes, points } = packCodewords([codewords]);
  return { count: codewords.length, fields: bytesOf(fields), texts, bytes, points: bytesOf(points) };
}
