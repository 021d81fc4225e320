// The code families, and how a link file asks for each.
import { z } from "zod";
import { KedgeError, messageOf } from "../config/errors.js";
import { decodeText } from "../config/files.js";
import { parseAlist } from "./alist.js";
import type { Code } from "./code.js";
import { LdpcCode } from "./ldpc.js";
import { LONGEST_CODE, type ParityCheckMatrix } from "./parity-check.js";
import { PolarCode } from "./polar.js";
import { progressiveEdgeGrowth } from "./progressive-edge-growth.js";
import { parseQc } from "./qc.js";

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
});

export const codeSchema = z.discriminatedUnion("kind", [ldpc, polar]);
export type CodeDescription = z.output<typeof codeSchema>;

type ReadFile = (name: string) => Uint8Array;

function ldpcMatrix(description: z.output<typeof ldpc>, readFile: ReadFile): ParityCheckMatrix {
  const { file, n, k, columnWeight = 3, seed = 0 } = description;
  if (file !== undefined && Object.keys(description).length === 2) {
    const text = decodeText(readFile(file));
    try {
      return /\.qc$/i.test(file) ? parseQc(text) : parseAlist(text);
    } catch (error) {
      throw new KedgeError(`${file} is not a matrix that can be used: ${messageOf(error)}.`);
    }
  }
  if (file !== undefined || n === undefined || k === undefined) {
    throw new KedgeError("An LDPC code needs either a file, or n and k (with columnWeight and seed if you like).");
  }
  if (n - k < columnWeight) throw new KedgeError(`n − k must be at least the column weight, ${columnWeight}.`);
  return progressiveEdgeGrowth(n, n - k, columnWeight, seed);
}

function polarCode({ n, k }: z.output<typeof polar>): Code {
  if (n & (n - 1)) throw new KedgeError(`A polar code's n must be a power of two, not ${n}.`);
  if (k > n) throw new KedgeError(`k is ${k}, which is more than n, ${n}.`);
  return new PolarCode(n, k);
}

export function buildCode(description: CodeDescription, readFile: ReadFile): Code {
  switch (description.kind) {
    case "ldpc":
      return new LdpcCode(ldpcMatrix(description, readFile));
    case "polar":
      return polarCode(description);
  }
}
