import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { fileError, KedgeError } from "./errors.js";

/** Settings, matrices and metadata are read whole, so a sample file given by mistake must be refused first. */
const LARGEST_FILE = 64 * 2 ** 20;

export function checkSmall(name: string, size: number, limit = LARGEST_FILE): void {
  if (size <= limit) return;
  throw new KedgeError(`${name} is over ${limit / 2 ** 20} MiB, too large for a file of settings or metadata.`);
}

export function readSmallFile(path: string, limit = LARGEST_FILE): Uint8Array {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    checkSmall(path, fstatSync(file).size, limit);
    // A pipe or a device has no size, and may have no end.
    const pieces: Uint8Array[] = [];
    const buffer = Buffer.alloc(65_536);
    for (let size = 0, count = readSync(file, buffer); count > 0; count = readSync(file, buffer)) {
      size += count;
      checkSmall(path, size, limit);
      pieces.push(Buffer.from(buffer.subarray(0, count)));
    }
    return Buffer.concat(pieces);
  } catch (error) {
    throw error instanceof KedgeError ? error : fileError("read", path, error);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Throws if writing here would replace a file without leave. */
export function checkFree(path: string, force: boolean | undefined): void {
  if (force || !existsSync(path)) return;
  throw new KedgeError(`${path} already exists. Choose another name, or use --force to replace it.`);
}

export function isSameFile(first: string, second: string): boolean {
  if (!existsSync(first) || !existsSync(second)) return false;
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true }));
  return a.dev === b.dev && a.ino === b.ino;
}

/** Whatever happens meanwhile, the file holds either all of the old text or all of the new. */
export function replaceFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw fileError("write", path, error);
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

/** What `decodeText` puts in place of bytes that are in some other encoding. */
export const UNREADABLE = "\ufffd";

/** Text from UTF-8 or UTF-16, with or without a byte-order mark, with every kind of line end made a newline. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
}

export function readText(path: string, limit = LARGEST_FILE): string {
  return decodeText(readSmallFile(path, limit));
}
