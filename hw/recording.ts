import { closeSync, openSync, readSync } from "node:fs";
import { fileError } from "../src/config/errors.js";
import { chunkOf, type Gap, type SampleEvent } from "../src/dsp/stream.js";
import { ComplexMatrix } from "../src/kernels/matrix.js";
import { withScratch } from "../src/kernels/memory.js";
import { type Packing, unpack } from "../src/kernels/samples.js";
import { bytesPerSample } from "./datatypes.js";

/** Samples in a chunk, over all channels: few enough to stay in a core's cache through the receiver's first stages. */
const CHUNK_VALUES = 16_384;

/** A file of interleaved samples. */
export interface Dataset {
  readonly path: string;
  readonly packing: Packing;
  readonly channels: number;
}

/** Samples on disk. The channels of its datasets, side by side, are the antennas. */
export interface Recording {
  readonly datasets: readonly Dataset[];
  readonly channels: number;
  readonly sampleRate: number;
  /** Per channel. */
  readonly samples: number;
  /** In rising order. */
  readonly gaps: readonly Gap[];
  /** What is wrong with it, short of making it unreadable. */
  readonly warnings: readonly string[];
}

class DatasetReader {
  private readonly dataset: Dataset;
  private readonly bytes: Uint8Array;
  private file: number | undefined;

  constructor(dataset: Dataset, longestChunk: number) {
    this.dataset = dataset;
    this.bytes = new Uint8Array(longestChunk * dataset.channels * bytesPerSample(dataset.packing));
  }

  /** Fills `out` with the samples from index `start` on. */
  read(start: number, out: ComplexMatrix): void {
    const { path, packing, channels } = this.dataset;
    const step = channels * bytesPerSample(packing);
    const bytes = this.bytes.subarray(0, out.columns * step);
    try {
      this.file ??= openSync(path, "r");
      for (let done = 0; done < bytes.length; ) {
        const count = readSync(this.file, bytes, done, bytes.length - done, start * step + done);
        if (count === 0) throw new Error("it got shorter while it was being read");
        done += count;
      }
    } catch (error) {
      throw fileError("read", path, error);
    }
    unpack(bytes, packing, out);
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
  }
}

/** Streams a recording in constant memory. */
export function* readRecording({ datasets, channels, sampleRate, samples, gaps }: Recording): Generator<SampleEvent> {
  const longest = Math.max(1024, CHUNK_VALUES >> Math.floor(Math.log2(channels)));
  const readers = datasets.map((dataset) => new DatasetReader(dataset, longest));
  const readChunk = (start: number, count: number) =>
    withScratch(() => {
      const chunk = ComplexMatrix.blank(channels, count);
      let row = 0;
      for (const [index, dataset] of datasets.entries()) {
        readers[index].read(start, chunk.band(row, dataset.channels));
        row += dataset.channels;
      }
      return chunkOf(chunk.keep(), start, sampleRate);
    });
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
