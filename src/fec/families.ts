// The code families, and how a link file asks for each.

import { z } from "zod";
import { KedgeError, messageOf } from "../config/errors.js";
import { decodeText } from "../config/files.js";
import type { ReadFile } from "../config/named-files.js";
import { parseAlist } from "./alist.js";
import type { Code } from "./code.js";
import { ConvolutionalCode } from "./convolutional.js";
import { DenseCode } from "./dense.js";
import { LdpcCode } from "./ldpc.js";
import { parseRows } from "./matrix-text.js";
import { LONGEST_CODE, type ParityCheckMatrix } from "./parity-check.js";
import { PolarCode } from "./polar.js";
import { byPolarisationWeight, parseReliabilities, reedMullerPositions } from "./polar-construction.js";
import { progressiveEdgeGrowth } from "./progressive-edge-growth.js";
import { parseQc } from "./qc.js";
import { quadraticInterleaver, usualCoefficients } from "./quadratic-interleaver.js";
import { memoryOf } from "./trellis.js";
import { TurboCode, tailBits } from "./turbo.js";

/** Progressive edge growth takes time with the square of the length: some seconds at this one. */
const LONGEST_GROWN_CODE = 8192;

const ldpc = z.strictObject({
  kind: z.literal("ldpc"),
  file: z.string().min(1).optional(),
  n: z.int().min(8).max(LONGEST_GROWN_CODE).optional(),
  k: z.int().min(1).optional(),
  columnWeight: z.int().min(2).max(16).optional(),
  seed: z.int().min(0).optional(),
});

const polar = z.strictObject({
  kind: z.literal("polar"),
  n: z.int().min(8).max(LONGEST_CODE),
  k: z.int().min(1),
  reliabilities: z.string().min(1).optional(),
});

const reedMuller = z.strictObject({
  kind: z.literal("reed-muller"),
  order: z.int().min(0),
  m: z.int().min(3).max(Math.log2(LONGEST_CODE)),
});

const dense = z.strictObject({ kind: z.literal("dense"), file: z.string().min(1) });

/** A generator is written in octal, as the tables have it, and has up to nine bits. */
const OCTAL = "This must be a generator in octal digits, from 1 to 777.";
const octal = z
  .union([z.int(), z.string()], { error: OCTAL })
  .refine((digits) => /^0*[1-7][0-7]{0,2}$/.test(String(digits)), { error: OCTAL });

const convolutional = z.strictObject({
  kind: z.literal("convolutional"),
  k: z.int().min(1).max(LONGEST_CODE),
  generators: z.array(octal).min(2).max(4).optional(),
});

const turbo = z.strictObject({
  kind: z.literal("turbo"),
  k: z.int().min(8).max(LONGEST_CODE),
  n: z.int().max(LONGEST_CODE).optional(),
  feedback: octal.optional(),
  generator: octal.optional(),
  interleaver: z.array(z.int().min(0).max(LONGEST_CODE)).length(2).optional(),
});

export const codeSchema = z.discriminatedUnion("kind", [ldpc, polar, reedMuller, dense, convolutional, turbo]);
export type CodeDescription = z.output<typeof codeSchema>;

const fromOctal = (digits: number | string): number => Number.parseInt(String(digits), 8);

function parseFile<Parsed>(file: string, readFile: ReadFile, what: string, parse: (text: string) => Parsed): Parsed {
  const text = decodeText(readFile(file));
  try {
    return parse(text);
  } catch (error) {
    throw new KedgeError(`${file} is not ${what} that can be used: ${messageOf(error)}.`);
  }
}

function readMatrix(file: string, readFile: ReadFile): ParityCheckMatrix {
  const parse = /\.qc$/i.test(file) ? parseQc : (text: string) => parseRows(text) ?? parseAlist(text);
  return parseFile(file, readFile, "a matrix", parse);
}

function checkLength(length: number): void {
  if (length > LONGEST_CODE) throw new KedgeError(`That makes ${length} bits, and the limit is ${LONGEST_CODE}.`);
}

function ldpcMatrix(description: z.output<typeof ldpc>, readFile: ReadFile): ParityCheckMatrix {
  const { file, n, k, columnWeight = 3, seed = 0 } = description;
  if (file !== undefined && Object.keys(description).length === 2) return readMatrix(file, readFile);
  if (file !== undefined || n === undefined || k === undefined) {
    throw new KedgeError("An LDPC code needs either a file, or n and k (with columnWeight and seed if you like).");
  }
  if (n - k < columnWeight) throw new KedgeError(`n − k must be at least the column weight, ${columnWeight}.`);
  return progressiveEdgeGrowth(n, n - k, columnWeight, seed);
}

function polarCode({ n, k, reliabilities }: z.output<typeof polar>, readFile: ReadFile): Code {
  if (n & (n - 1)) throw new KedgeError(`A polar code's n must be a power of two, not ${n}.`);
  if (k > n) throw new KedgeError(`k is ${k}, which is more than n, ${n}.`);
  const order = reliabilities
    ? parseFile(reliabilities, readFile, "a reliability order", (text) => parseReliabilities(text, n))
    : byPolarisationWeight(n);
  return new PolarCode(n, order.slice(-k));
}

function reedMullerCode({ order, m }: z.output<typeof reedMuller>): Code {
  if (order > m) throw new KedgeError(`The order is ${order}, which is more than m, ${m}.`);
  return new PolarCode(2 ** m, reedMullerPositions(order, m));
}

function convolutionalCode({ k, generators = [133, 171] }: z.output<typeof convolutional>): Code {
  const taps = generators.map(fromOctal);
  if (memoryOf(taps) === 0) throw new KedgeError("At least one generator must be over 1, or the code has no memory.");
  checkLength((k + memoryOf(taps)) * taps.length);
  return new ConvolutionalCode(k, taps);
}

function turboCode(description: z.output<typeof turbo>): Code {
  const { k, n, interleaver = usualCoefficients(k) } = description;
  const [feedback, generator] = [description.feedback ?? 13, description.generator ?? 15].map(fromOctal);
  if (feedback === 1 || memoryOf([feedback]) < memoryOf([generator])) {
    throw new KedgeError("The feedback must be over 1, and have as many bits as the generator or more.");
  }
  const least = k + tailBits(feedback, generator);
  const length = n ?? least + 2 * k;
  if (length < least || length > least + 2 * k) {
    throw new KedgeError(`With this k, n must be from ${least} to ${least + 2 * k}, not ${length}.`);
  }
  checkLength(length);
  const order = quadraticInterleaver(k, interleaver);
  return new TurboCode({ feedback, generator, interleaver: order, parityBits: length - least });
}

export function buildCode(description: CodeDescription, readFile: ReadFile): Code {
  switch (description.kind) {
    case "ldpc":
      return new LdpcCode(ldpcMatrix(description, readFile));
    case "polar":
      return polarCode(description, readFile);
    case "reed-muller":
      return reedMullerCode(description);
    case "dense":
      return new DenseCode(readMatrix(description.file, readFile));
    case "convolutional":
      return convolutionalCode(description);
    case "turbo":
      return turboCode(description);
  }
}
