// A batch of frames as a job. Jobs and their results are plain data, so they can be run in any thread or on any machine.
import { createHash } from "node:crypto";
import { withScratch } from "../kernels/memory.js";
import type { Counts } from "./counts.js";
import { BATCH_FRAMES, Frames } from "./frames.js";
import type { ReceiverSetup, Setup } from "./setup.js";
import { Stage } from "./stage.js";
import { runStations } from "./stations.js";
import { Trial } from "./trial.js";

export interface Job {
  readonly version: 1;
  readonly setup: Setup;
  /** Every file that the setup names. */
  readonly files: readonly (readonly [name: string, bytes: Uint8Array])[];
  /** They all get the same frames. */
  readonly receivers: readonly ReceiverSetup[];
  readonly batch: number;
}

/** A name for all that decides a job's frames, and for whatever else is given. */
export function fingerprint({ setup, files }: Pick<Job, "setup" | "files">, ...more: unknown[]): string {
  const hash = createHash("sha256").update(JSON.stringify([setup, ...more]));
  for (const [, bytes] of files) hash.update(bytes);
  return hash.digest("hex").slice(0, 32);
}

/** Jobs come point by point, so only the latest stage is kept. */
let latest: { name: string; stage: Stage } | undefined;

function stageOf(job: Job): Stage {
  const name = fingerprint(job);
  const files = new Map(job.files);
  if (latest?.name !== name) latest = { name, stage: new Stage(job.setup, (file) => files.get(file) as Uint8Array) };
  return latest.stage;
}

/** Returns the counts of each receiver. */
export function runJob(job: Job): Counts[] {
  const stage = stageOf(job);
  if (job.setup.stations) return runStations(stage, job.receivers, job.batch);
  const frames = new Frames(stage, job.batch);
  const trials = job.receivers.map((receiver) => new Trial(stage, frames, receiver));
  const [onSamples, onSymbols] = [true, false].map((wanted) => trials.filter((trial) => trial.takesSamples === wanted));
  for (let index = 0; index < BATCH_FRAMES && onSymbols.length > 0; index++) {
    withScratch(() => {
      const frame = frames.symbols(index);
      for (const trial of onSymbols) withScratch(() => trial.takeSymbols(frame));
    });
  }
  if (onSamples.length > 0) {
    for (const chunk of frames.samples()) for (const trial of onSamples) trial.takeSamples(chunk);
    for (const trial of onSamples) trial.takeSamples();
  }
  return trials.map(({ counts }) => counts);
}
