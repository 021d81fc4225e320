import { KedgeError, suggest } from "../src/config/errors.js";
import type { ComplexMatrix } from "../src/kernels/matrix.js";
import type { Packing } from "../src/kernels/samples.js";

const PACKINGS: Record<string, Packing> = {
  cf32_le: { bits: 32, unsigned: false },
  ci16_le: { bits: 16, unsigned: false },
  ci8: { bits: 8, unsigned: false },
  cu8: { bits: 8, unsigned: true },
};

/** How a SigMF datatype stores its samples. */
export function packingOf(datatype: string): Packing {
  if (Object.hasOwn(PACKINGS, datatype)) return PACKINGS[datatype];
  if (datatype.startsWith("r"))
    throw new KedgeError(`${datatype} is real-valued, and Kedge needs complex (IQ) samples.`);
  throw new KedgeError(`Kedge can't read ${datatype}. ${suggest(datatype, Object.keys(PACKINGS))}`);
}

export function bytesPerSample({ bits }: Packing): number {
  return bits / 4;
}

/** The rows' samples, interleaved, as `cf32_le`. */
export function packFloats({ parts }: ComplexMatrix): Uint8Array {
  const floats = new Float32Array(parts.rows * parts.columns);
  for (let row = 0; row < parts.rows; row++) {
    const values = parts.values(row);
    for (let t = 0; t < values.length; t++) floats[t * parts.rows + row] = values[t];
  }
  return new Uint8Array(floats.buffer);
}
