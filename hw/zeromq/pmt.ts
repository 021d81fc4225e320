// GNU Radio's serialised polymorphic types: a type byte, then big-endian contents.
const TRUE = 0x00;
const FALSE = 0x01;
const SYMBOL = 0x02;
const INT32 = 0x03;
const DOUBLE = 0x04;
const COMPLEX = 0x05;
const NULL = 0x06;
const PAIR = 0x07;
const VECTOR = 0x08;
const DICTIONARY = 0x09;
const UNIFORM_VECTOR = 0x0a;
const UINT64 = 0x0b;
const TUPLE = 0x0c;
const INT64 = 0x0d;

/** The bytes in an item of each kind of uniform vector: u8, s8, u16, s16, u32, s32, u64, s64, f32, f64, c32, c64. */
const ITEM_BYTES = [1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16];
const DEEPEST = 64;

/** A bigint is a uint64. What Kedge has no use for is read as null. */
export type Pmt = null | boolean | string | number | bigint | readonly Pmt[];

/** Reads values one after another. Bytes that aren't one throw a `RangeError`. */
export class PmtReader {
  /** The index of the next byte. */
  at: number;
  private readonly bytes: Buffer;

  constructor(bytes: Buffer, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  /** Passes over some bytes, and gives the index of the first. */
  skip(count: number): number {
    if (this.at + count > this.bytes.length) throw new RangeError("The message ends within a tag");
    this.at += count;
    return this.at - count;
  }

  read(depth = 0): Pmt {
    const { bytes } = this;
    if (depth > DEEPEST) throw new RangeError("A tag is nested too deeply");
    const type = bytes[this.skip(1)];
    switch (type) {
      case TRUE:
      case FALSE:
        return type === TRUE;
      case NULL:
        return null;
      case SYMBOL:
        return bytes.toString("utf8", this.skip(bytes.readUInt16BE(this.skip(2))), this.at);
      case INT32:
        return bytes.readInt32BE(this.skip(4));
      case INT64:
        return Number(bytes.readBigInt64BE(this.skip(8)));
      case UINT64:
        return bytes.readBigUInt64BE(this.skip(8));
      case DOUBLE:
        return bytes.readDoubleBE(this.skip(8));
      case COMPLEX:
        this.skip(16);
        return null;
      case VECTOR:
      case TUPLE: {
        const items: Pmt[] = [];
        for (let left = bytes.readUInt32BE(this.skip(4)); left > 0; left--) items.push(this.read(depth + 1));
        return items;
      }
      case PAIR:
      case DICTIONARY:
        // Both are chains of pairs, which may be long without being deep.
        this.read(depth + 1);
        for (; bytes[this.at] === PAIR || bytes[this.at] === DICTIONARY; this.read(depth + 1)) this.skip(1);
        this.read(depth + 1);
        return null;
      case UNIFORM_VECTOR: {
        const size = ITEM_BYTES[bytes[this.skip(1)]];
        if (size === undefined) throw new RangeError("A tag holds a vector of an unknown type");
        const length = bytes.readUInt32BE(this.skip(4));
        const padding = bytes[this.skip(1)];
        this.skip(padding + length * size);
        return null;
      }
      default:
        throw new RangeError(`A tag holds a value of the unknown type ${type}`);
    }
  }
}

export function writePmt(value: Pmt): Buffer {
  const typed = (type: number, size: number, fill: (bytes: Buffer) => void) => {
    const bytes = Buffer.alloc(1 + size, type);
    fill(bytes.subarray(1));
    return bytes;
  };
  if (value === null) return Buffer.of(NULL);
  if (typeof value === "boolean") return Buffer.of(value ? TRUE : FALSE);
  if (typeof value === "number") return typed(DOUBLE, 8, (bytes) => bytes.writeDoubleBE(value));
  if (typeof value === "bigint") return typed(UINT64, 8, (bytes) => bytes.writeBigUInt64BE(value));
  if (typeof value === "string") {
    const text = Buffer.from(value);
    return Buffer.concat([typed(SYMBOL, 2, (bytes) => bytes.writeUInt16BE(text.length)), text]);
  }
  return Buffer.concat([typed(TUPLE, 4, (bytes) => bytes.writeUInt32BE(value.length)), ...value.map(writePmt)]);
}
