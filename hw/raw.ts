// Samples with no metadata, from files or pipes.
import { setMaxListeners } from "node:events";
import { extname } from "node:path";
import { KedgeError, suggest } from "../src/config/errors.js";
import { chunkOf, type SampleEvent } from "../src/dsp/stream.js";
import { ComplexMatrix } from "../src/kernels/matrix.js";
import { withScratch } from "../src/kernels/memory.js";
import { readPieces } from "./byte-reader.js";
import { bytesPerSample, DATATYPES, type Datatype, datatypeOf, unpackSamples } from "./datatypes.js";
import { wholeFile } from "./extent.js";
import { cutOffWarning, longestChunk, type Recording } from "./recording.js";

/** The names that GNU Radio, SoapySDR and UHD use, which are also files' extensions. */
const FORMATS = new Map(
  Object.entries({
    cf32: "cf32_le",
    cfile: "cf32_le",
    fc32: "cf32_le",
    cf64: "cf64_le",
    fc64: "cf64_le",
    cs16: "ci16_le",
    sc16: "ci16_le",
    cs8: "ci8",
    sc8: "ci8",
    cu8: "cu8",
  }),
);

export interface RawOptions {
  readonly format?: string | undefined;
  readonly rate?: number | undefined;
  /** Interleaved in each file. */
  readonly channels?: number | undefined;
}

export const nameOfInput = (path: string) => (path === "-" ? "standard input" : path);

export function rawDatatype(path: string, format: string | undefined): Datatype {
  const known = FORMATS.get((format ?? extname(path).slice(1)).toLowerCase());
  if (known) return datatypeOf(known);
  if (format === undefined) {
    const advice = "Give it with --format: cf32, cs16, cs8, cu8 or a SigMF datatype.";
    throw new KedgeError(`Nothing says what format the samples of ${nameOfInput(path)} have. ${advice}`);
  }
  if (/^[cr][fiu]\d/i.test(format)) return datatypeOf(format);
  throw new KedgeError(`There is no format "${format}". ${suggest(format, [...FORMATS.keys(), ...DATATYPES])}`);
}

export function rawRate(path: string, rate: number | undefined): number {
  if (rate !== undefined) return rate;
  throw new KedgeError(`Nothing says what sample rate ${nameOfInput(path)} has. Give it with --rate.`);
}

export function openRaw(path: string, { format, rate, channels = 1 }: RawOptions): Recording {
  const file = wholeFile(path);
  const datatype = rawDatatype(path, format);
  const step = channels * bytesPerSample(datatype);
  const samples = Math.floor(file.size / step);
  const segments = samples > 0 ? [{ start: 0, ownStart: 0, count: samples, position: 0 }] : [];
  const warnings = file.size % step === 0 ? [] : [cutOffWarning(path, file.size % step)];
  const datasets = [{ file, datatype, channels, segments }];
  return { datasets, channels, sampleRate: rawRate(path, rate), samples, gaps: [], warnings };
}

/** Reads pipes, or standard input for `-`, in step and side by side, until one of them ends. */
export async function* readPipes(
  paths: readonly string[],
  { format, rate, channels = 1 }: RawOptions,
  warn: (warning: string) => void,
  stop: AbortSignal,
): AsyncGenerator<SampleEvent> {
  const sampleRate = rawRate(paths[0], rate);
  const longest = longestChunk(channels * paths.length);
  setMaxListeners(0, stop);
  const pipes = paths.map((path) => {
    const datatype = rawDatatype(path, format);
    const step = channels * bytesPerSample(datatype);
    return { name: nameOfInput(path), datatype, step, pieces: readPieces(path, longest * step, stop) };
  });
  try {
    for (let start = 0, count = longest; count === longest; start += count) {
      const read: Uint8Array[] = await Promise.all(
        pipes.map(async ({ pieces }) => (await pieces.next()).value ?? new Uint8Array()),
      );
      if (stop.aborted) return;
      count = Math.min(...pipes.map(({ step }, index) => Math.floor(read[index].length / step)));
      for (const [index, { name, step }] of pipes.entries()) {
        const spare = read[index].length - count * step;
        if (spare >= step) warn(`Left out the rest of ${name}, as another antenna's input has ended.`);
        else if (spare > 0) warn(cutOffWarning(name, spare));
      }
      if (count === 0) return;
      yield withScratch(() => {
        const chunk = ComplexMatrix.blank(channels * pipes.length, count);
        for (const [index, { datatype, step }] of pipes.entries())
          unpackSamples(read[index].subarray(0, count * step), datatype, chunk.band(index * channels, channels));
        return chunkOf(chunk.keep(), start, sampleRate);
      });
    }
  } finally {
    for (const { pieces } of pipes) void pieces.return(undefined);
  }
}
