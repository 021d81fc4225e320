import { createReadStream } from "node:fs";
import { fileError } from "../src/config/errors.js";

/** A file, or standard input for `-`, in pieces of `size` bytes. The last may be shorter. */
export async function* readPieces(path: string, size: number): AsyncGenerator<Uint8Array> {
  let held = Buffer.alloc(0);
  try {
    for await (const bytes of path === "-" ? process.stdin : createReadStream(path)) {
      held = Buffer.concat([held, bytes]);
      for (; held.length >= size; held = held.subarray(size)) yield held.subarray(0, size);
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  if (held.length > 0) yield held;
}
