import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

type KernelName =
  | "addCorrelationPower"
  | "cholesky"
  | "clear"
  | "columnEnergies"
  | "combine"
  | "compare"
  | "copyRows"
  | "correct"
  | "countReaching"
  | "cube"
  | "decisionSums"
  | "demap"
  | "dotRows"
  | "eigenvalues"
  | "eigenvector"
  | "everyOther"
  | "fir"
  | "firstAbove"
  | "foldedFir"
  | "foldProducts"
  | "innerProduct"
  | "invertEach"
  | "minSum"
  | "moments"
  | "multiply"
  | "multiplyEach"
  | "multiplyOnSubcarriers"
  | "permute"
  | "resample"
  | "realForm"
  | "rotate"
  | "searchAll"
  | "softDecisions"
  | "solveOnSubcarriers"
  | "stepAbsolute"
  | "stepBox"
  | "stepParityChecks"
  | "substitute"
  | "sweepRows"
  | "takeBins"
  | "transformBeams"
  | "unpack";

/** 512 MiB of address space. It never grows, so views of it stay valid, and only the pages in use take up memory. */
const PAGES = 8192;

export const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });

const module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels.wasm")));

const { exports } = new WebAssembly.Instance(module, { env: { memory } });

/**
 * The raw kernels of ./assembly. Only the wrappers in this folder call them. V8 keeps a module's own exports in a hash
 * table, and calls a plain object's directly.
 */
export const wasm = Object.fromEntries(Object.entries(exports)) as Record<
  KernelName,
  (...parameters: number[]) => number
>;
