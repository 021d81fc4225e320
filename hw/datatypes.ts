import { KedgeError, suggest } from "../src/config/errors.js";
import type { ComplexMatrix } from "../src/kernels/matrix.js";
import { unpack } from "../src/kernels/samples.js";

/** How each of a complex sample's I and Q is stored. */
export interface Datatype {
  /** As SigMF spells it. */
  readonly name: string;
  readonly kind: "f" | "i" | "u";
  readonly bits: 8 | 16 | 32 | 64;
  readonly bigEndian: boolean;
}

const WIDE_TYPES = ["cf32", "cf64", "ci16", "ci32", "cu16", "cu32"];
export const DATATYPES = [...WIDE_TYPES.flatMap((type) => [`${type}_le`, `${type}_be`]), "ci8", "cu8"];

/** From a SigMF datatype. With no byte order it is little-endian. */
export function datatypeOf(text: string): Datatype {
  const [, field, kind, bits, order = "_le"] = /^([cr])([fiu])(\d+)(_le|_be)?$/.exec(text.trim().toLowerCase()) ?? [];
  const name = `c${kind}${bits}${bits === "8" ? "" : order}`;
  if (!DATATYPES.includes(name))
    throw new KedgeError(`Kedge can't read ${JSON.stringify(text.slice(0, 60))}. ${suggest(text, DATATYPES)}`);
  if (field === "r") throw new KedgeError(`${text} is real-valued, and Kedge needs complex (IQ) samples.`);
  return { name, kind, bits: Number(bits), bigEndian: name.endsWith("_be") } as Datatype;
}

export function bytesPerSample({ bits }: Datatype): number {
  return bits / 4;
}

/** The kernels take nothing wider than float32, so doubles and 32-bit integers go through it. */
function narrow({ buffer, byteOffset, length }: Uint8Array, { kind, bits, bigEndian }: Datatype): Uint8Array {
  const view = new DataView(buffer, byteOffset, length);
  const floats = new Float32Array((8 * length) / bits);
  for (let i = 0; i < floats.length; i++) {
    if (kind === "f") floats[i] = view.getFloat64(8 * i, !bigEndian);
    else if (kind === "i") floats[i] = view.getInt32(4 * i, !bigEndian) / 2 ** 31;
    else floats[i] = (view.getUint32(4 * i, !bigEndian) + 0.5) / 2 ** 31 - 1;
  }
  return new Uint8Array(floats.buffer);
}

/** Splits interleaved samples into the rows of `out`, with integers scaled to ±1. It may reorder `bytes`. */
export function unpackSamples(bytes: Uint8Array, datatype: Datatype, out: ComplexMatrix): void {
  const { kind, bits, bigEndian } = datatype;
  if (bits === 64 || (bits === 32 && kind !== "f")) {
    unpack(narrow(bytes, datatype), { bits: 32, unsigned: false }, out);
    return;
  }
  if (bigEndian) Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)[bits === 16 ? "swap16" : "swap32"]();
  unpack(bytes, { bits, unsigned: kind === "u" }, out);
}
