// With Pass Tags on, GNU Radio's blocks put a header before the samples. It is little-endian and has no length field:
// u16 0x5FF0, u8 version, u64 offset, u64 count, then for each tag a u64 offset and its key, value and source as PMTs.

import { KedgeError, messageOf } from "../../src/config/errors.js";
import { counted } from "../../src/config/table.js";
import { CF32_BYTES } from "../cf32.js";
import { type Pmt, PmtReader, writePmt } from "./pmt.js";

const SIGNATURE = Buffer.of(0xf0, 0x5f, 1);
const FIXED_BYTES = 19;

export interface Tag {
  readonly offset: number;
  readonly key: Pmt;
  readonly value: Pmt;
}

export interface Header {
  /** The number of the message's first sample. */
  readonly offset: number;
  readonly tags: readonly Tag[];
}

export function writeHeader({ offset, tags }: Header): Buffer {
  const word = (value: number) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer);
  const fields = tags.flatMap((tag) => [word(tag.offset), ...[tag.key, tag.value, "kedge"].map(writePmt)]);
  return Buffer.concat([SIGNATURE, word(offset), word(tags.length), ...fields]);
}

function readHeader(bytes: Buffer): { header: Header; samples: Buffer } {
  const reader = new PmtReader(bytes, SIGNATURE.length);
  const word = () => Number(bytes.readBigUInt64LE(reader.skip(8)));
  const offset = word();
  const tags: Tag[] = [];
  for (let left = word(); left > 0; left--) {
    tags.push({ offset: word(), key: reader.read(), value: reader.read() });
    reader.read();
  }
  return { header: { offset, tags }, samples: bytes.subarray(reader.at) };
}

/** A sample may happen to start with the signature, but hardly with a whole header. */
function hasHeader(bytes: Buffer): boolean {
  try {
    return startsWithSignature(bytes) && readHeader(bytes).samples.length % CF32_BYTES === 0;
  } catch {
    return false;
  }
}

function startsWithSignature(bytes: Buffer): boolean {
  return bytes.length >= FIXED_BYTES && SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length));
}

function split(bytes: Buffer, tags: boolean): { header?: Header; samples: Buffer } {
  if (!tags) {
    if (!hasHeader(bytes)) return { samples: bytes };
    throw new KedgeError("The sender passes tags, and this end expects none. Set tags: true, or its Pass Tags to No.");
  }
  if (!startsWithSignature(bytes))
    throw new KedgeError(
      "This end expects tags, and the sender passes none. Set tags: false, or its Pass Tags to Yes.",
    );
  try {
    return readHeader(bytes);
  } catch (error) {
    throw new KedgeError(`${messageOf(error)}, so the samples after it can't be found. Turn tags off at both ends.`);
  }
}

/** Splits a message into its header, if both ends agree on one, and its interleaved complex floats. */
export function readMessage(bytes: Buffer, tags: boolean, channels: number): { header?: Header; samples: Buffer } {
  const message = split(bytes, tags);
  const { length } = message.samples;
  if (length % (CF32_BYTES * channels) === 0) return message;
  throw new KedgeError(
    `A message of ${counted(length, "byte")} can't hold complex floats for ${counted(channels, "channel")}. ` +
      `The sender's type must be complex, and its vector length ${channels}.`,
  );
}
