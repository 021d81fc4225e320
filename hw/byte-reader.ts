import { createReadStream } from "node:fs";
import { fileError } from "../src/config/errors.js";

/** A file, or standard input for `-`, in pieces of `size` bytes. The last may be shorter. */
export async function* readPieces(path: string, size: number): AsyncGenerator<Uint8Array> {
  let piece = Buffer.allocUnsafe(size);
  let filled = 0;
  try {
    for await (const bytes of (path === "-" ? process.stdin : createReadStream(path)) as AsyncIterable<Buffer>) {
      for (let used = 0; used < bytes.length; ) {
        const copied = bytes.copy(piece, filled, used);
        used += copied;
        filled += copied;
        if (filled < size) break;
        yield piece;
        piece = Buffer.allocUnsafe(size);
        filled = 0;
      }
    }
  } catch (error) {
    throw fileError("read", path === "-" ? "standard input" : path, error);
  }
  if (filled > 0) yield piece.subarray(0, filled);
}
