import { closeSync, existsSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileError, KedgeError } from "../../src/config/errors.js";
import { checkFree, replaceFile } from "../../src/config/files.js";
import type { Chunk, SampleEvent } from "../../src/dsp/stream.js";
import { CF32_BYTES, toCf32 } from "../cf32.js";
import { sigmfPaths } from "./paths.js";

export const SIGMF_VERSION = "1.2.5";
/** Metadata is rewritten whole, so past this many captures it is brought up to date only once a second. */
const PROMPT_CAPTURES = 256;

export interface SigmfOptions {
  readonly description?: string | undefined;
  /** The centre frequency, in hertz. */
  readonly frequency?: number | undefined;
  /** What made the recording. */
  readonly hardware?: string | undefined;
  /** When the first sample was taken: an ISO 8601 time, or `now` for when it arrives. */
  readonly startTime?: string | undefined;
  /** Replace a recording that is already there. */
  readonly force?: boolean;
}

/** An ISO 8601 time as SigMF wants it, in UTC. One that is already so keeps all of its digits. */
export function utcTime(time: string): string | undefined {
  if (!/^\d{4}-\d\d-\d\d/.test(time) || Number.isNaN(Date.parse(time))) return undefined;
  return /T\d\d:\d\d:\d\d(\.\d+)?Z$/.test(time) ? time : new Date(time).toISOString();
}

/** Throws if writing here would replace a file without leave. */
export function checkWritable(path: string, { force, startTime = "now" }: SigmfOptions): void {
  for (const file of Object.values(sigmfPaths(path))) checkFree(file, force);
  if (!existsSync(dirname(path))) throw new KedgeError(`Cannot write ${path}: there is no folder ${dirname(path)}.`);
  if (startTime !== "now" && !utcTime(startTime))
    throw new KedgeError(`The start time must be now, or like 2025-01-31T12:00:00Z, not "${startTime}".`);
}

/** Writes `cf32_le`. The metadata goes out before the samples that it describes, so what is on disk always opens. */
export class SigmfWriter {
  private readonly paths: { meta: string; data: string };
  private readonly options: SigmfOptions;
  private readonly captures = [{ start: 0, lost: 0 }];
  private opened: { file: number; channels: number; sampleRate: number; time: string | undefined } | undefined;
  private bytes: Uint8Array | undefined;
  private written = 0;
  private metadataIsStale = true;
  private metadataWrittenAt = 0;

  constructor(path: string, options: SigmfOptions = {}) {
    checkWritable(path, options);
    this.paths = sigmfPaths(path);
    this.options = options;
  }

  /** @internal How many samples are in the file. */
  get samples(): number {
    return this.written;
  }

  write(event: SampleEvent): void {
    const { captures } = this;
    if (event.kind === "gap") {
      const last = captures[captures.length - 1];
      if (last.start === this.written) captures.pop();
      captures.push({ start: this.written, lost: last.lost + event.lost });
      this.metadataIsStale = true;
      return;
    }
    const { samples, sampleRate } = event;
    this.opened ??= { file: this.openData(), channels: samples.rows, sampleRate, time: this.startTime(event) };
    if (captures.length <= PROMPT_CAPTURES || performance.now() > this.metadataWrittenAt + 1000) this.writeMetadata();
    this.bytes = toCf32(samples, this.bytes);
    try {
      writeFileSync(this.opened.file, this.bytes);
    } catch (error) {
      this.dropPartialChunk(this.opened);
      throw fileError("write", this.paths.data, error);
    }
    this.written += samples.columns;
  }

  close(): void {
    if (!this.opened) return;
    try {
      this.writeMetadata();
    } finally {
      closeSync(this.opened.file);
      this.opened = undefined;
    }
  }

  private startTime({ samples, sampleRate }: Chunk): string | undefined {
    const { startTime = "" } = this.options;
    if (startTime !== "now") return utcTime(startTime);
    return new Date(Date.now() - (1000 * samples.columns) / sampleRate).toISOString();
  }

  private openData(): number {
    try {
      return openSync(this.paths.data, this.options.force ? "w" : "wx");
    } catch (error) {
      throw fileError("write", this.paths.data, error);
    }
  }

  private dropPartialChunk({ file, channels }: { file: number; channels: number }): void {
    try {
      ftruncateSync(file, CF32_BYTES * channels * this.written);
    } catch {
      // A reader leaves a cut-off sample out, and the failed write is the error to report.
    }
  }

  private writeMetadata(): void {
    if (!this.opened || !this.metadataIsStale) return;
    const { channels, sampleRate, time } = this.opened;
    const { description, hardware, frequency } = this.options;
    const global = {
      "core:version": SIGMF_VERSION,
      "core:datatype": "cf32_le",
      "core:sample_rate": sampleRate,
      "core:num_channels": channels,
      "core:recorder": "kedge",
      "core:description": description,
      "core:hw": hardware,
    };
    const captures = this.captures.map(({ start, lost }) => ({
      "core:sample_start": start,
      "core:global_index": start + lost,
      "core:frequency": frequency,
      "core:datetime": start === 0 ? time : undefined,
    }));
    replaceFile(this.paths.meta, `${JSON.stringify({ global, captures, annotations: [] }, null, 2)}\n`);
    this.metadataIsStale = false;
    this.metadataWrittenAt = performance.now();
  }
}
