// A burst as a job, and its codewords as the answer.
import { z } from "zod";
import { MOST_ANTENNAS } from "../../channel/settings.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";
import type { Codeword } from "../../receive/codeword.js";
import type { Burst } from "../../receive/frame-sync.js";
import { bytesOf, bytesSchema, floatsOf, pack } from "../wire.js";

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

/** Silence can make a reading infinite, or not a number. */
const reading = z.custom<number>((value) => typeof value === "number").optional();
const ownBytes = bytesSchema.transform((bytes) => new Uint8Array(bytes)).optional();

export const codewordsSchema: z.ZodType<Codeword[]> = z.array(
  z.object({
    user: z.string(),
    sample: z.number(),
    codeword: z.int().min(0),
    ok: z.boolean(),
    payload: ownBytes,
    guess: ownBytes,
    miss: z.enum(["no-pilot", "cut-short", "dropped"]).optional(),
    detector: z.string().max(100).optional(),
    sinr: reading,
    carrierOffset: reading,
    iterations: reading,
    constellation: bytesSchema
      .refine(({ length }) => length % 8 === 0)
      .transform(floatsOf)
      .optional(),
  }),
);

export function packCodewords(codewords: readonly Codeword[]): Uint8Array {
  return pack(
    codewords.map((one) => (one.constellation ? { ...one, constellation: bytesOf(one.constellation) } : one)),
  );
}
