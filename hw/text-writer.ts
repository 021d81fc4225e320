import { createWriteStream } from "node:fs";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { fileError } from "../src/config/errors.js";

/** Text is handed on once this much has gathered, or at the next turn of the event loop. */
const BATCH = 32_768;

/** Writes many small strings to a file, or to standard output for `-`, in few system calls. */
export class TextWriter {
  private readonly path: string;
  private readonly stream: Writable;
  private readonly onReaderGone: () => void;
  private batch = "";
  private failure: unknown;

  /** @param onReaderGone Called when a pipe's other end has closed, as `head` does. That is no error. */
  constructor(path: string, force: boolean, onReaderGone: () => void) {
    this.path = path;
    this.stream = path === "-" ? process.stdout : createWriteStream(path, { flags: force ? "w" : "wx" });
    this.onReaderGone = onReaderGone;
    this.stream.on("error", (error) => this.note(error));
  }

  /** Returns a promise when the caller should wait before writing more. */
  write(text: string): Promise<void> | undefined {
    this.throwIfFailed();
    if (this.batch === "") setImmediate(() => this.flush());
    this.batch += text;
    return this.batch.length >= BATCH || this.stream.writableNeedDrain ? this.flush() : undefined;
  }

  async close(): Promise<void> {
    await this.flush();
    if (this.path !== "-") await finished(this.stream.end()).catch((error) => this.note(error));
    this.throwIfFailed();
  }

  private flush(): Promise<void> {
    const { batch } = this;
    this.batch = "";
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
