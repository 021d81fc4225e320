import { constants, createReadStream, openSync, statSync } from "node:fs";
import { Socket } from "node:net";
import { addAbortSignal, type Readable } from "node:stream";
import { fileError } from "../src/config/errors.js";

function openStream(path: string): Readable {
  if (path === "-") return process.stdin;
  if (process.platform === "win32" || !statSync(path).isFIFO()) return createReadStream(path);
  // Read as a file, a named pipe that has stalled would block a thread, and the process could not exit.
  return new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false });
}

/** A file, or standard input for `-`, in pieces of `size` bytes. The last may be shorter. */
export async function* readPieces(path: string, size: number, stop?: AbortSignal): AsyncGenerator<Uint8Array> {
  let piece = Buffer.allocUnsafe(size);
  let filled = 0;
  try {
    const stream = openStream(path);
    for await (const bytes of (stop ? addAbortSignal(stop, stream) : stream) as AsyncIterable<Buffer>) {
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
    if (stop?.aborted) return;
    throw fileError("read", path === "-" ? "standard input" : path, error);
  }
  if (filled > 0) yield piece.subarray(0, filled);
}
