// A batch of frames as a job. Jobs and their results are plain data, so they can be run in any thread or on any machine.

import { createHash } from "node:crypto";
import { filesAmong } from "../config/named-files.js";
import { withScratch } from "../kernels/memory.js";
import type { Counts } from "./counts.js";
import { BATCH_FRAMES, Frames } from "./frames.js";
import type { ReceiverSetup, Setup } from "./setup.js";
import { Stage } from "./stage.js";
import { runStations } from "./stations.js";
import { Trial } from "./trial.js";

export interface Job {
  readonly setup: Setup;
  /** Every file that the setup names. */
  readonly files: readonly (readonly [name: string, bytes: Uint8Array])[];
  /** They all get the same frames. */
  readonly receivers: readonly ReceiverSetup[];
  readonly batch: number;
}

/** A name for all that decides a job's frames. */
function fingerprint({ setup, files }: Job): string {
  const hash = createHash("sha256").update(JSON.stringify(setup));
  for (const [, bytes] of files) hash.update(bytes);
  return hash.digest("hex").slice(0, 32);
}

/** Jobs come point by point, so only the latest stage is kept. */
let latest: { name: string; stage: Stage } | undefined;

function stageOf(job: Job): Stage {
  const name = fingerprint(job);
  if (latest?.name !== name) latest = { name, stage: new Stage(job.setup, filesAmong(job.files)) };
  return latest.stage;
}

/** Returns the counts of each receiver. */
export function runBatch(stage: Stage, receivers: readonly ReceiverSetup[], batch: number): Counts[] {
  if (stage.setup.stations) return runStations(stage, receivers, batch);
  const frames = new Frames(stage, batch);
  const trials = receivers.map((receiver) => new Trial(stage, frames, receiver));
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

export function runJob(job: Job): Counts[] {
  return runBatch(stageOf(job), job.receivers, job.batch);
}
