// Several recordings as one, with their channels side by side.
import { MOST_ANTENNAS } from "../src/channel/settings.js";
import { KedgeError } from "../src/config/errors.js";
import { counted } from "../src/config/table.js";
import type { Gap } from "../src/dsp/stream.js";
import { bytesPerSample } from "./datatypes.js";
import type { Dataset, Recording, Segment } from "./recording.js";

/** Samples with no gap among them. `time` counts lost samples too, and `starts` has an index for each recording. */
interface Run {
  readonly time: number;
  readonly count: number;
  readonly starts: readonly number[];
}

const nameOf = ({ datasets }: Recording) => datasets[0].file.name;

export function checkChannels(channels: number): void {
  if (channels > MOST_ANTENNAS) throw new KedgeError(`That makes ${channels} channels; the limit is ${MOST_ANTENNAS}.`);
}

function stack(recordings: readonly Recording[]) {
  const [first] = recordings;
  const odd = recordings.find(({ sampleRate }) => Math.abs(sampleRate / first.sampleRate - 1) > 1e-9);
  if (odd) {
    const rates = `${nameOf(first)} has ${first.sampleRate} samples a second and ${nameOf(odd)} has ${odd.sampleRate}`;
    throw new KedgeError(`${rates}. They must have the same rate.`);
  }
  const channels = recordings.reduce((sum, recording) => sum + recording.channels, 0);
  checkChannels(channels);
  return { channels, sampleRate: first.sampleRate, warnings: recordings.flatMap(({ warnings }) => warnings) };
}

function runsOf({ gaps, samples }: Recording, firstTime: number): Run[] {
  const runs: Run[] = [];
  let start = 0;
  let time = firstTime;
  for (const gap of [...gaps, { start: samples, lost: 0 }]) {
    const count = Math.min(gap.start, samples) - start;
    if (count > 0) runs.push({ time, count, starts: [start] });
    start += count;
    time += count + gap.lost;
  }
  return runs;
}

function overlap(left: readonly Run[], right: readonly Run[]): Run[] {
  const runs: Run[] = [];
  for (let i = 0, j = 0; i < left.length && j < right.length; ) {
    const pair = [left[i], right[j]];
    const time = Math.max(...pair.map((run) => run.time));
    const [leftEnd, rightEnd] = pair.map((run) => run.time + run.count);
    const starts = pair.flatMap((run) => run.starts.map((start) => start + time - run.time));
    if (Math.min(leftEnd, rightEnd) > time) runs.push({ time, count: Math.min(leftEnd, rightEnd) - time, starts });
    if (leftEnd < rightEnd) i++;
    else j++;
  }
  return runs;
}

/** The dataset of recording `index`, with only these runs of it. */
function select(dataset: Dataset, runs: readonly Run[], index: number): Dataset {
  const step = dataset.channels * bytesPerSample(dataset.datatype);
  const segments: Segment[] = [];
  let start = 0;
  let next = 0;
  for (const run of runs) {
    const end = run.starts[index] + run.count;
    for (let at = run.starts[index]; at < end; ) {
      while (dataset.segments[next].start + dataset.segments[next].count <= at) next++;
      const old = dataset.segments[next];
      const skipped = at - old.start;
      const count = Math.min(old.count - skipped, end - at);
      segments.push({ start, ownStart: old.ownStart + skipped, count, position: old.position + skipped * step });
      start += count;
      at += count;
    }
  }
  return { ...dataset, segments };
}

/** Antennas that were recorded apart. Only the instants that all of them have are kept, so they stay aligned. */
export function asArray(recordings: readonly Recording[]): Recording {
  if (recordings.length === 1) return recordings[0];
  const { warnings, ...shape } = stack(recordings);
  const common = (firstTime: (recording: Recording) => number) =>
    recordings.map((recording) => runsOf(recording, firstTime(recording))).reduce(overlap);
  const counting = recordings.every(({ firstIndex }) => firstIndex !== undefined);
  const byCount = counting ? common(({ firstIndex = 0 }) => firstIndex) : [];
  // Counts that never meet are not of one clock.
  const runs = byCount.length > 0 ? byCount : common(() => 0);

  const gaps: Gap[] = [];
  let samples = 0;
  for (const [index, { time, count }] of runs.entries()) {
    const last = runs[index - 1];
    if (last) gaps.push({ kind: "gap", start: samples, lost: time - last.time - last.count });
    samples += count;
  }
  const longest = recordings.reduce((a, b) => (b.samples > a.samples ? b : a));
  if (longest.samples > samples) {
    const extra = counted(longest.samples - samples, "sample");
    warnings.push(`Left out ${extra} of ${nameOf(longest)} that another antenna's file lacks.`);
  }
  const datasets = recordings.flatMap((recording, index) =>
    recording.datasets.map((dataset) => select(dataset, runs, index)),
  );
  return { ...shape, datasets, samples, gaps, warnings };
}

/** Transmitters that start together. Each falls silent when its recording ends. */
export function asTransmitters(recordings: readonly Recording[]): Recording {
  if (recordings.length === 1) return recordings[0];
  const broken = recordings.find(({ gaps }) => gaps.length > 0);
  if (broken) throw new KedgeError(`${nameOf(broken)} has gaps, so it can't be sent in step with other recordings.`);
  const samples = Math.max(...recordings.map((recording) => recording.samples));
  return { ...stack(recordings), datasets: recordings.flatMap(({ datasets }) => datasets), samples, gaps: [] };
}
