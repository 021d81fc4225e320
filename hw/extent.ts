import { closeSync, existsSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { fileError, KedgeError } from "../src/config/errors.js";
import { checkSmall } from "../src/config/files.js";

/** A run of bytes on disk: a whole file, or a member of an archive. */
export interface Extent {
  /** What messages call it. */
  readonly name: string;
  readonly path: string;
  readonly offset: number;
  readonly size: number;
}

/** @internal Its type is Node's, which a user's program may not have. */
export function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** A pipe can be read only once, and its length is unknown. */
export function isPipe(path: string): boolean {
  if (path === "-") return true;
  const stats = existsSync(path) ? statOf(path) : undefined;
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

export function wholeFile(path: string): Extent {
  const stats = statOf(path);
  if (!stats.isFile())
    throw new KedgeError(`Cannot read ${path}: it is ${stats.isDirectory() ? "a folder" : "not a regular file"}.`);
  return { name: path, path, offset: 0, size: stats.size };
}

export class ExtentReader {
  private readonly extent: Extent;
  private file: number | undefined;

  constructor(extent: Extent) {
    this.extent = extent;
  }

  /** Fills `bytes` from `position` within the extent. */
  read<Bytes extends Uint8Array>(position: number, bytes: Bytes): Bytes {
    const { name, path, offset } = this.extent;
    try {
      this.file ??= openSync(path, "r");
      for (let done = 0; done < bytes.length; ) {
        const count = readSync(this.file, bytes, done, bytes.length - done, offset + position + done);
        if (count === 0) throw new Error("it got shorter while it was being read");
        done += count;
      }
    } catch (error) {
      throw fileError("read", name, error);
    }
    return bytes;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }
}

export function readSmallExtent(extent: Extent): Uint8Array {
  checkSmall(extent.name, extent.size);
  const reader = new ExtentReader(extent);
  try {
    return reader.read(0, new Uint8Array(extent.size));
  } finally {
    reader.close();
  }
}
