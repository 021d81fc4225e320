// What passes between the main thread and a burst worker. Samples go through shared memory; the rest is small.
import type { LinkDescription } from "../link/schema.js";
import type { Burst } from "../receive/frame-sync.js";
import type { BurstSettings } from "../receive/settings.js";
import type { PackedCodewords } from "./packed-codewords.js";

export interface WorkerSetup {
  readonly link: LinkDescription;
  readonly files: Map<string, Uint8Array>;
  readonly settings: BurstSettings;
}

/** A burst whose samples lie in a request's memory, as a matrix of parts from `offset` on. */
interface Job {
  readonly burst: Burst;
  readonly rows: number;
  readonly columns: number;
  readonly offset: number;
  readonly hurried: boolean;
}

export interface Request {
  readonly memory: Float32Array;
  readonly jobs: Job[];
}

/** For the requests that follow. */
export interface Change {
  readonly settings: BurstSettings;
}

export interface Reply {
  /** For each job. */
  readonly codewords: PackedCodewords;
  readonly busyMs: number;
}
