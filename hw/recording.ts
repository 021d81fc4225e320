import { type Chunk, chunkOf, type Gap, type SampleEvent } from "../src/dsp/stream.js";
import { Lender } from "../src/kernels/lender.js";
import type { ComplexMatrix } from "../src/kernels/matrix.js";
import { blankBytes } from "../src/kernels/memory.js";
import { bytesPerSample, type Datatype, unpackSamples } from "./datatypes.js";
import { type Extent, ExtentReader } from "./extent.js";
import type { Metadata } from "./sigmf/metadata.js";

/** Samples in a chunk, over all channels. A pipe's are few, as it may be live. A file's spread each chunk's cost. */
const CHUNK_VALUES = 16_384;
const FILE_CHUNK_VALUES = 65_536;

/** Samples that lie one after another in a file. */
export interface Segment {
  /** The index of the first in the recording, and among the file's own samples. */
  readonly start: number;
  readonly ownStart: number;
  readonly count: number;
  /** In bytes, within the file's extent. */
  readonly position: number;
}

/** A file of interleaved samples. */
export interface Dataset {
  readonly file: Extent;
  readonly datatype: Datatype;
  readonly channels: number;
  /** In rising order, each starting where the last ends. Past them the dataset is silent. */
  readonly segments: readonly Segment[];
  /** What the file's SHA-512 should be, in lower-case hex. */
  readonly sha512?: string | undefined;
  readonly metadata?: Metadata;
}

/** Samples on disk. The channels of its datasets, side by side, are the antennas. */
export interface Recording {
  /** @internal */
  readonly datasets: readonly Dataset[];
  readonly channels: number;
  readonly sampleRate: number;
  /** Per channel. */
  readonly samples: number;
  /** In rising order. */
  readonly gaps: readonly Gap[];
  /** @internal The radio's own count at the first sample, when that is known. */
  readonly firstIndex?: number | undefined;
  /** What is wrong with it, short of making it unreadable. */
  readonly warnings: readonly string[];
}

/** The paths of a recording's samples and metadata. */
export function filesOf(recording: Recording | undefined): string[] {
  return recording?.datasets.flatMap(({ file, metadata }) => [file.path, metadata?.file.path ?? file.path]) ?? [];
}

export function longestChunk(channels: number, values = CHUNK_VALUES): number {
  return Math.max(1024, values >> Math.floor(Math.log2(channels)));
}

export function cutOffWarning(name: string, bytes: number): string {
  return `${name} ends in the middle of a sample; ${bytes === 1 ? "1 byte is" : `${bytes} bytes are`} left out.`;
}

/** Reads a dataset from start to end. */
class DatasetReader {
  private readonly dataset: Dataset;
  private readonly file: ExtentReader;
  private readonly step: number;
  private segment = 0;

  constructor(dataset: Dataset) {
    this.dataset = dataset;
    this.file = new ExtentReader(dataset.file);
    this.step = dataset.channels * bytesPerSample(dataset.datatype);
  }

  /** Fills `out` with the samples from index `first` on. */
  read(first: number, out: ComplexMatrix): void {
    const { step } = this;
    const bytes = blankBytes(out.columns * step);
    const { segments, datatype } = this.dataset;
    let done = 0;
    while (done < out.columns && this.segment < segments.length) {
      const { start, count, position } = segments[this.segment];
      const skipped = first + done - start;
      const taken = Math.min(count - skipped, out.columns - done);
      this.file.read(position + skipped * step, bytes.subarray(done * step, (done + taken) * step));
      done += taken;
      if (skipped + taken === count) this.segment++;
    }
    if (done > 0) unpackSamples(bytes.subarray(0, done * step), datatype, out.slice(0, done));
    if (done < out.columns) for (let row = 0; row < out.parts.rows; row++) out.parts.values(row).fill(0, done);
  }

  close(): void {
    this.file.close();
  }
}

/** Streams a recording in constant memory. */
export function readRecording(recording: Recording): Generator<SampleEvent>;
/** @internal With `lending`, each chunk's samples need last only until the next is asked for. */
export function readRecording(recording: Recording, lending: boolean): Generator<SampleEvent>;
export function* readRecording(recording: Recording, lending = false): Generator<SampleEvent> {
  const { datasets, channels, sampleRate, samples, gaps } = recording;
  const lender = new Lender(lending);
  const longest = longestChunk(channels, FILE_CHUNK_VALUES);
  const readers = datasets.map((dataset) => new DatasetReader(dataset));
  function readChunk(start: number, count: number): Chunk {
    lender.recall();
    const chunk = lender.make(channels, count, (all) => {
      let row = 0;
      for (const [index, dataset] of datasets.entries()) {
        readers[index].read(start, all.band(row, dataset.channels));
        row += dataset.channels;
      }
    });
    return chunkOf(chunk, start, sampleRate);
  }
  try {
    let start = 0;
    for (const gap of [...gaps, undefined]) {
      const end = Math.min(gap?.start ?? samples, samples);
      for (; start < end; start = Math.min(start + longest, end))
        yield readChunk(start, Math.min(longest, end - start));
      if (gap && gap.start <= samples) yield gap;
    }
  } finally {
    for (const reader of readers) reader.close();
  }
}
