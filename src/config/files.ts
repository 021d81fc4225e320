import { readFileSync, statSync } from "node:fs";
import { fileError, KedgeError } from "./errors.js";

/** Settings, matrices and metadata are read whole, so a sample file given by mistake must be refused first. */
const LARGEST_FILE = 64 * 2 ** 20;

export function readSmallFile(path: string): Uint8Array {
  try {
    if (statSync(path).size <= LARGEST_FILE) return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw new KedgeError(`${path} is over ${LARGEST_FILE / 2 ** 20} MiB, too large for a file of settings or metadata.`);
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** Text from UTF-8 or UTF-16, with or without a byte-order mark, with every kind of line end made a newline. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

export function readText(path: string): string {
  return decodeText(readSmallFile(path));
}
