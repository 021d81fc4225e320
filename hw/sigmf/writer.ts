import { closeSync, existsSync, openSync, renameSync, writeFileSync } from "node:fs";
import { fileError, KedgeError } from "../../src/config/errors.js";
import type { Chunk, SampleEvent } from "../../src/dsp/stream.js";
import { packFloats } from "../datatypes.js";
import { sigmfPaths } from "./paths.js";

const SIGMF_VERSION = "1.2.5";

export interface SigmfOptions {
  readonly description?: string | undefined;
  /** Replace a recording that is already there. */
  readonly force?: boolean;
}

/** Throws if writing here would replace a file without leave. */
export function checkWritable(path: string, { force }: SigmfOptions): void {
  const existing = force ? undefined : Object.values(sigmfPaths(path)).find(existsSync);
  if (existing) throw new KedgeError(`${existing} already exists. Choose another name, or use --force to replace it.`);
}

/** Writes `cf32_le`. The metadata goes out before the samples that it describes, so what is on disk always opens. */
export class SigmfWriter {
  private readonly paths: { meta: string; data: string };
  private readonly options: SigmfOptions;
  private readonly captures = [{ "core:sample_start": 0, "core:global_index": 0 }];
  private file: number | undefined;
  private written = 0;
  private lost = 0;
  private metadataIsStale = true;

  constructor(path: string, options: SigmfOptions = {}) {
    checkWritable(path, options);
    this.paths = sigmfPaths(path);
    this.options = options;
  }

  write(event: SampleEvent): void {
    if (event.kind === "gap") {
      this.lost += event.lost;
      if (this.captures.at(-1)?.["core:sample_start"] === this.written) this.captures.pop();
      this.captures.push({ "core:sample_start": this.written, "core:global_index": this.written + this.lost });
      this.metadataIsStale = true;
      return;
    }
    try {
      this.file ??= openSync(this.paths.data, this.options.force ? "w" : "wx");
      if (this.metadataIsStale) this.writeMetadata(event);
      writeFileSync(this.file, packFloats(event.samples));
    } catch (error) {
      throw fileError("write", this.paths.data, error);
    }
    this.written += event.samples.columns;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private writeMetadata({ sampleRate, samples }: Chunk): void {
    const global = {
      "core:version": SIGMF_VERSION,
      "core:datatype": "cf32_le",
      "core:sample_rate": sampleRate,
      "core:num_channels": samples.rows,
      "core:recorder": "kedge",
      "core:description": this.options.description,
    };
    const draft = `${this.paths.meta}.${process.pid}.tmp`;
    writeFileSync(draft, `${JSON.stringify({ global, captures: this.captures, annotations: [] }, null, 2)}\n`);
    renameSync(draft, this.paths.meta);
    this.metadataIsStale = false;
  }
}
