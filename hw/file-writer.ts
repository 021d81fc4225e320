import { createWriteStream } from "node:fs";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { fileError } from "../src/config/errors.js";
import { checkFree } from "../src/config/files.js";
import { ByteBuilder } from "./byte-builder.js";
import { isPipe } from "./extent.js";

/** Output is handed on once this many bytes have gathered, or the first of them has waited this many milliseconds. */
const BATCH = 32_768;
const GATHER_MS = 5;

/** Throws if writing here would replace a file without leave. Writing to a pipe or a device replaces nothing. */
export function checkOutput(path: string, force: boolean): void {
  if (!isPipe(path)) checkFree(path, force);
}

/** Writes many small pieces to a file or to standard output for `-`, in few system calls. */
export class FileWriter {
  private readonly path: string;
  private readonly stream: Writable;
  private readonly onReaderGone: () => void;
  private readonly batch = new ByteBuilder();
  private timer: NodeJS.Timeout | undefined;
  private failure: unknown;

  /** @param onReaderGone Called when a pipe's other end has closed, as `head` does. That is no error. */
  constructor(path: string, force: boolean, onReaderGone: () => void) {
    this.path = path;
    this.stream =
      path === "-" ? process.stdout : createWriteStream(path, { flags: force || isPipe(path) ? "w" : "wx" });
    this.onReaderGone = onReaderGone;
    this.stream.on("error", (error) => this.note(error));
  }

  /** Returns a promise when the caller should wait before writing more. */
  write(piece: Uint8Array): Promise<void> | undefined {
    return this.compose((batch) => batch.append(piece));
  }

  /** The same, for a piece that is put together in place. */
  compose(addTo: (batch: ByteBuilder) => void): Promise<void> | undefined {
    this.throwIfFailed();
    addTo(this.batch);
    this.timer ??= setTimeout(() => this.flush(), GATHER_MS);
    return this.batch.length >= BATCH || this.stream.writableNeedDrain ? this.flush() : undefined;
  }

  async close(): Promise<void> {
    await this.flush();
    if (this.path !== "-") await finished(this.stream.end()).catch((error) => this.note(error));
    this.throwIfFailed();
  }

  private flush(): Promise<void> {
    const batch = this.batch.take();
    clearTimeout(this.timer);
    this.timer = undefined;
    return new Promise((resolve) => {
      if (this.stream.writableEnded) return resolve();
      this.stream.write(batch, (error) => resolve(error ? this.note(error) : undefined));
    });
  }

  private note(error: NodeJS.ErrnoException): undefined {
    if (error.code === "EPIPE") this.onReaderGone();
    this.failure ??= error;
  }

  private throwIfFailed(): void {
    if (!this.failure || (this.failure as NodeJS.ErrnoException).code === "EPIPE") return;
    throw fileError("write", this.path === "-" ? "to standard output" : this.path, this.failure);
  }
}
